package tiles

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"plat/internal/fault"
	"plat/internal/props"
	"plat/internal/store/page"
	"plat/tiles/internal/grid"
	"plat/tiles/internal/mercator"
	"plat/tiles/internal/thin"
)

// level is one degree of generalisation, in units: features smaller than cell
// are thinned, and coordinates are snapped to step. A cell of 0 thins only the
// layers that are not sparse.
type level struct {
	cell, step int32
}

// levels rise gently, so that neighbouring tiles look alike. At the last, a layer has a few dozen features.
var levels = [...]level{
	{0, 1}, {0, 4}, {0, 8},
	{16, 8}, {32, 4}, {32, 8}, {64, 8}, {64, 16},
	{128, 32}, {256, 64}, {512, 64}, {1024, 64}, {4096, 64},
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
}

// vector encodes the tile at the first level that fits.
func (r *renderer) vector(request *Request) (*Tile, error) {
	e := encoding{properties: props.Choose(request.Properties), valueLimit: math.MaxInt, plain: request.Format == Vector}
	i := 0
	for {
		e.level = levels[i]
		size, mostlyLong, err := r.attempt(&e)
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
		thinsMore := levels[next].cell > cell
		otherGrid := levels[next].step != levels[i].step
		if thinsMore || tryGrid && otherGrid {
			return next
		}
	}
	return last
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
		if l.cell >= e.cell {
			continue
		}
		l.cell = e.cell
		l.choices, err = l.Coarsen(r.frames, e.cell)
		if err != nil {
			return 0, false, err
		}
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
	add := func(record page.Record, dimension int, paths *grid.Paths) error {
		r.encoder.Add(record.ID(), record.Properties(), dimension, paths)
		if len(r.raw)+r.encoder.Bytes() > maxRawBytes {
			return errOverflow
		}
		return nil
	}
	for _, l := range r.layers {
		r.encoder.Reset()
		err := r.draw(l, e.step, stride, add)
		if errors.Is(err, errOverflow) {
			return maxRawBytes, 2*longBytes > maxRawBytes, nil
		}
		if err != nil {
			return 0, false, err
		}
		r.raw = r.encoder.AppendTo(r.raw, l.name)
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
