package page

import (
	"encoding/binary"
	"math"
	"sync"

	"github.com/klauspost/compress/s2"

	"plat/internal/geometry/geo"
)

// hasZFlag is added to a geometry's kind in the stored form.
const hasZFlag = 0x80

// encoder holds the sections of a page while they grow. docs/format.md describes them.
type encoder struct {
	layout, text, packed, out []byte
	xy                        []geo.Point
	parts                     int
	positions                 positionEncoder
}

var encoders = sync.Pool{New: func() any { return new(encoder) }}

// Encode appends the stored form of up to MaxRows items to dst.
func Encode(dst []byte, items []Item) []byte {
	e := encoders.Get().(*encoder)
	defer encoders.Put(e)
	e.layout = e.layout[:0]
	e.text = e.text[:0]
	e.xy = e.xy[:0]
	e.parts = 0
	for i := range items {
		item := &items[i]
		e.count(len(item.ID))
		e.count(len(item.Properties))
		e.text = append(e.text, item.ID...)
		e.text = append(e.text, item.Properties...)
		e.geometry(&item.Geometry)
	}
	textBytes := len(e.text)
	e.text = append(e.text, e.layout...)
	e.packed = s2.Encode(e.packed[:cap(e.packed)], e.text)
	e.out = e.out[:0]
	for _, n := range [...]int{len(items), len(e.xy), e.parts, textBytes, len(e.packed)} {
		e.out = binary.AppendUvarint(e.out, uint64(n))
	}
	e.out = append(e.out, e.packed...)
	e.out = e.positions.encode(e.out, e.xy)
	return append(dst, e.out...)
}

func (e *encoder) count(n int) { e.layout = binary.AppendUvarint(e.layout, uint64(n)) }

func (e *encoder) geometry(g *geo.Geometry) {
	if g.Kind == geo.KindPoint && len(g.XY) == 1 && g.Z == nil && len(g.Ends)+len(g.Polygons) == 0 {
		// The same as below, at a step.
		e.layout = append(e.layout, byte(geo.KindPoint), 1, 0, 0)
		e.xy = append(e.xy, g.XY[0])
		return
	}
	kind := int(g.Kind)
	if g.Z != nil {
		kind |= hasZFlag
	}
	e.count(kind)
	if g.Kind == geo.KindCollection {
		e.count(len(g.Members))
		for i := range g.Members {
			e.geometry(&g.Members[i])
		}
		return
	}
	e.count(len(g.XY))
	for _, ends := range [...][]int32{g.Ends, g.Polygons} {
		e.count(len(ends))
		for _, end := range ends {
			e.count(int(end))
		}
		e.parts += len(ends)
	}
	for _, z := range g.Z {
		e.layout = binary.LittleEndian.AppendUint64(e.layout, math.Float64bits(z))
	}
	e.xy = append(e.xy, g.XY...)
}
