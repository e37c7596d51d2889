package shapefile

import (
	"iter"
	"math"

	"plat/internal/geometry/geo"
)

const (
	formatVersion = 1000
	// withZ is what heights add to a shape type.
	withZ = 10
)

// typeWithin returns the shape type for g itself, or for a member of it. A collection's points go together.
func typeWithin(g, member *geo.Geometry) uint32 {
	switch {
	case member.Kind.Dimension() == 2:
		return polygon
	case member.Kind.Dimension() == 1:
		return polyline
	case g.Kind == geo.KindPoint:
		return point
	}
	return multiPoint
}

// partOfType returns as much of g as has a shape type, as one geometry: g itself, or else room.
func partOfType(g *geo.Geometry, base uint32, room *geo.Geometry) *geo.Geometry {
	if g.Kind != geo.KindCollection && typeWithin(g, g) == base {
		return g
	}
	room.Reset(geo.KindNone)
	g.Each(func(member *geo.Geometry) {
		if typeWithin(g, member) != base {
			return
		}
		for _, end := range member.Ends {
			room.Ends = append(room.Ends, int32(len(room.XY))+end)
		}
		for i, p := range member.XY {
			room.Add(p, member.Height(i))
		}
	})
	return room
}

func (l *outputLayer) shapeType() uint32 {
	if l.hasZ {
		return l.base + withZ
	}
	return l.base
}

func appendFloats(dst []byte, values ...float64) []byte {
	for _, v := range values {
		dst = le.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}

// appendHeader appends the start of a .shp or .shx of that many bytes.
func (l *outputLayer) appendHeader(dst []byte, size int64) []byte {
	var header [fileHeader]byte
	be.PutUint32(header[0:], fileCode)
	be.PutUint32(header[24:], uint32(size/2))
	le.PutUint32(header[28:], formatVersion)
	le.PutUint32(header[32:], l.shapeType())
	if !l.box.IsEmpty() {
		copy(header[36:], appendFloats(nil, l.box.MinX, l.box.MinY, l.box.MaxX, l.box.MaxY))
	}
	if l.low <= l.high {
		copy(header[68:], appendFloats(nil, l.low, l.high))
	}
	return append(dst, header[:]...)
}

// contentSize is how much appendContent appends.
func (l *outputLayer) contentSize(g *geo.Geometry) int64 {
	points := int64(len(g.XY))
	if points == 0 {
		return 4
	}
	size := 4 + 16*points
	if l.hasZ {
		size += 8 * points
	}
	if l.base == point {
		return size
	}
	size += 32 + 4 // The box and the number of points.
	if l.hasZ {
		size += 16
	}
	if l.base != multiPoint {
		size += 4 + 4*int64(len(g.Ends))
	}
	return size
}

// appendContent appends a shape. It has no M values, which are optional.
func (l *outputLayer) appendContent(dst []byte, g *geo.Geometry) []byte {
	if len(g.XY) == 0 {
		return le.AppendUint32(dst, nullShape)
	}
	dst = le.AppendUint32(dst, l.shapeType())
	if l.base != point {
		dst = l.appendCounts(dst, g)
	}
	for i := range l.order(g) {
		dst = appendFloats(dst, g.XY[i].X, g.XY[i].Y)
	}
	if !l.hasZ {
		return dst
	}
	if l.base != point {
		low, high := heightRange(g)
		dst = appendFloats(dst, low, high)
	}
	for i := range l.order(g) {
		dst = appendFloats(dst, heightOrZero(g, i))
	}
	return dst
}

// appendCounts appends the box, the numbers of parts and points, and where each part starts.
func (l *outputLayer) appendCounts(dst []byte, g *geo.Geometry) []byte {
	box := geo.BoxOf(g.XY)
	dst = appendFloats(dst, box.MinX, box.MinY, box.MaxX, box.MaxY)
	if l.base != multiPoint {
		dst = le.AppendUint32(dst, uint32(len(g.Ends)))
	}
	dst = le.AppendUint32(dst, uint32(len(g.XY)))
	for i := range g.Ends {
		start, _ := g.PathRange(i)
		dst = le.AppendUint32(dst, uint32(start))
	}
	return dst
}

// order yields the indexes of g's positions as they are written. Stored rings are wound as RFC 7946 has it,
// and a shapefile's the other way.
func (l *outputLayer) order(g *geo.Geometry) iter.Seq[int] {
	return func(yield func(int) bool) {
		ring := 0
		for i := range g.XY {
			from := i
			if l.base == polygon {
				if i == int(g.Ends[ring]) {
					ring++
				}
				start, end := g.PathRange(ring)
				from = start + end - 1 - i
			}
			if !yield(from) {
				return
			}
		}
	}
}

func heightOrZero(g *geo.Geometry, i int) float64 {
	if z := g.Height(i); !math.IsNaN(z) {
		return z
	}
	return 0
}

func heightRange(g *geo.Geometry) (low, high float64) {
	low = math.Inf(1)
	high = math.Inf(-1)
	for i := range g.XY {
		z := heightOrZero(g, i)
		low = min(low, z)
		high = max(high, z)
	}
	return low, high
}
