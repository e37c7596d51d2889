package tiles

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"plat/internal/fault"
	"plat/internal/geometry/derive"
	"plat/internal/props"
	"plat/tiles/internal/grid"
	"plat/tiles/internal/mercator"
	"plat/tiles/internal/thin"
)

// level is one degree of generalisation, in units: features smaller than cell
// are thinned, and coordinates are snapped to step. A cell of 0 thins only the
// layers that are not sparse.
type level struct {
	cell, step int32
	// gather keeps the geometry of the points and lines that lose their cells.
	gather bool
}

// levels rise gently, so that neighbouring tiles look alike. At the last, a layer has a few dozen features.
var levels = [...]level{
	{0, 1, false}, {0, 4, false}, {0, 8, false}, {16, 8, false},
	{32, 4, true}, {64, 4, true}, {64, 8, true}, {128, 8, true},
	{32, 4, false}, {32, 8, false}, {64, 8, false}, {64, 16, false},
	{128, 32, false}, {256, 64, false}, {512, 64, false}, {1024, 64, false}, {4096, 64, false},
}

// longValue is the size in bytes from which a property is left out of a tile
// that such values make too large; that harms the map less than thinning would.
const longValue = 256

// maxRawBytes is the size before gzip at which an attempt is given up as too large, to bound its memory.
const maxRawBytes = 16 << 20

var errOverflow = errors.New("the tile is too large to finish")

// encoding is one attempt at a vector tile.
type encoding struct {
	level
	properties props.Names
	// valueLimit is the size from which values are left out.
	valueLimit int
	// plain is set if the tile is to be sent without gzip.
	plain bool
	// lastSize is what the attempt before came to.
	lastSize int
}

// vector encodes the tile at the first level that fits.
func (r *renderer) vector(request *Request) (*Tile, error) {
	e := encoding{properties: props.Choose(request.Properties), valueLimit: math.MaxInt}
	e.plain = request.Format == Vector
	r.encoder.compute(request.Properties)
	i := 0
	for {
		e.level = levels[i]
		size, mostlyLong, err := r.attempt(&e)
		e.lastSize = size
		switch {
		case err != nil:
			return nil, err
		case size == 0:
			return &Tile{}, nil
		case size <= MaxBytes:
			data := r.packer.packed
			if e.plain {
				data = r.raw
			}
			return &Tile{Data: bytes.Clone(data), Thinned: r.describe(e.step, e.valueLimit)}, nil
		case mostlyLong:
			e.valueLimit = longValue
		case i < len(levels)-1:
			i = r.levelAfter(i, size)
		case e.valueLimit > 0:
			e.valueLimit = 0
		default:
			return nil, fault.New(fault.ErrTooLarge,
				"the tile has over %d bytes even with no properties; ask for fewer layers", MaxBytes)
		}
	}
}

// levelAfter returns the level to try when level i gave too large a size.
func (r *renderer) levelAfter(i, size int) int {
	cell := int32(math.MaxInt32)
	for _, l := range r.layers {
		cell = min(cell, l.cell)
	}
	tryGrid := gridCanHelp(size, r.chosen())
	last := len(levels) - 1
	for next := i + 1; next < last; next++ {
		if levels[next].gather && !r.mayGather() {
			continue
		}
		thinsMore := levels[next].cell > cell || levels[i].gather && !levels[next].gather
		otherGrid := levels[next].step != levels[i].step
		if thinsMore || tryGrid && otherGrid {
			return next
		}
	}
	return last
}

// mayGather reports whether gathering is wanted, and might make the tile fit.
// A count or a derived geometry is for one feature, and so cannot be shared.
func (r *renderer) mayGather() bool {
	if r.terms.Counted || r.terms.Form != derive.AsStored {
		return false
	}
	// A feature's place takes a few bytes however it is shared.
	const leastBytes = 2
	if leastBytes*r.chosen() > MaxBytes {
		return false
	}
	return slices.ContainsFunc(r.layers, func(l *layer) bool { return l.MayGather() })
}

// gridCanHelp reports whether a coarser grid alone might make so many features of this total size fit.
func gridCanHelp(size, count int) bool {
	// Features of a few vertices lose under two fifths of their bytes to any grid,
	// and larger ones seldom shrink past the least.
	const smallFeature, leastFeature = 48, 20
	if size*3/5 <= MaxBytes {
		return true
	}
	return size > smallFeature*count && leastFeature*count <= MaxBytes
}

// chosen counts the features to draw, in all layers.
func (r *renderer) chosen() (count int) {
	for _, l := range r.layers {
		count += len(l.choices)
	}
	return count
}

// sampleSize is about how many features are encoded to foresee a tile's size.
const sampleSize = 768

// attempt leaves the tile in the renderer if it fits. If a sample shows that it will not, the size is an estimate.
func (r *renderer) attempt(e *encoding) (size int, mostlyLong bool, err error) {
	for _, l := range r.layers {
		if l.cell >= e.cell && l.gathered == e.gather {
			continue
		}
		l.cell = e.cell
		l.gathered = e.gather
		l.choices, err = l.Coarsen(r.frames, e.cell, e.gather)
		if err != nil {
			return 0, false, err
		}
	}
	if e.gather && !slices.ContainsFunc(r.layers, (*layer).hasGroups) {
		return e.lastSize, false, nil
	}
	if stride := r.chosen() / sampleSize; stride >= 8 {
		size, mostlyLong, err = r.encode(e, stride)
		// A sample comes out a little high, since it has less to share than the whole.
		if err != nil || size*stride > MaxBytes*21/20 {
			return size * stride, mostlyLong, err
		}
	}
	return r.encode(e, 1)
}

// encode encodes one in every stride features.
// It returns their gzipped size, and whether long values are most of them.
func (r *renderer) encode(e *encoding, stride int) (size int, mostlyLong bool, err error) {
	longBytes, detailedBytes := 0, 0
	r.raw = r.raw[:0]
	r.encoder.Keep = func(name []byte, value props.Value) bool {
		if len(value) >= e.valueLimit {
			return false
		}
		if !e.properties.Has(name) {
			return false
		}
		if len(value) >= longValue {
			longBytes += len(value)
		}
		return true
	}
	add := func(p *piece, paths *grid.Paths) error {
		r.encoder.add(p, paths)
		if len(r.raw)+r.encoder.Bytes() > maxRawBytes {
			return errOverflow
		}
		return nil
	}
	for _, l := range r.layers {
		r.encoder.reset()
		err := r.draw(l, manner{step: e.step, stride: stride, spread: true}, add)
		if errors.Is(err, errOverflow) {
			return maxRawBytes, 2*longBytes > maxRawBytes, nil
		}
		if err != nil {
			return 0, false, err
		}
		r.raw = r.encoder.appendTo(r.raw, l.name)
		detailedBytes += r.encoder.DetailedBytes()
	}
	sureToFit := stride == 1 && len(r.raw) < MaxBytes*99/100
	if len(r.raw) == 0 || e.plain && sureToFit {
		return len(r.raw), false, nil
	}
	return r.packer.pack(r.raw, detailedBytes), 2*longBytes > len(r.raw), nil
}

// describe says, in pixels, how the tile was generalised.
func (r *renderer) describe(step int32, valueLimit int) string {
	var cell int32
	for _, l := range r.layers {
		hasStandIns := l.cell > 0 && slices.ContainsFunc(l.choices, func(c thin.Choice) bool { return c.StandIn })
		if hasStandIns || l.cell > mercator.Pixel {
			cell = max(cell, l.cell)
		}
	}
	if cell == 0 && step == 1 && valueLimit == math.MaxInt {
		return ""
	}
	text := fmt.Sprintf("cell=%d, grid=%v", cell/mercator.Pixel, float64(step)/mercator.Pixel)
	if valueLimit < math.MaxInt {
		text += fmt.Sprintf(", values-under=%d", valueLimit)
	}
	return text
}
