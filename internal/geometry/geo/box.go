package geo

import (
	"math"

	"plat/internal/sortable"
)

// Box is a closed, axis-aligned rectangle. It never wraps the antimeridian.
type Box struct {
	MinX, MinY, MaxX, MaxY float64
}

// EmptyBox returns the box that holds nothing: the identity of Union.
func EmptyBox() Box {
	return Box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
}

// BoxOf returns the smallest box around the points.
func BoxOf(points []Point) Box {
	minX, minY := int64(sortable.Inf), int64(sortable.Inf)
	maxX, maxY := int64(sortable.NegInf), int64(sortable.NegInf)
	for _, p := range points {
		x, y := sortable.FromFloat(p.X), sortable.FromFloat(p.Y)
		minX, minY = min(minX, x), min(minY, y)
		maxX, maxY = max(maxX, x), max(maxY, y)
	}
	return Box{sortable.ToFloat(minX), sortable.ToFloat(minY), sortable.ToFloat(maxX), sortable.ToFloat(maxY)}
}

// IsEmpty reports whether the box holds no point.
func (b Box) IsEmpty() bool { return b.MinX > b.MaxX || b.MinY > b.MaxY }

// Union returns the smallest box around both.
func (b Box) Union(o Box) Box {
	return Box{min(b.MinX, o.MinX), min(b.MinY, o.MinY), max(b.MaxX, o.MaxX), max(b.MaxY, o.MaxY)}
}

// Clip returns the part of b within o, which is empty if they are apart.
func (b Box) Clip(o Box) Box {
	return Box{max(b.MinX, o.MinX), max(b.MinY, o.MinY), min(b.MaxX, o.MaxX), min(b.MaxY, o.MaxY)}
}

// Intersects reports whether the boxes share a point; touching counts.
func (b Box) Intersects(o Box) bool {
	return b.MinX <= o.MaxX && o.MinX <= b.MaxX && b.MinY <= o.MaxY && o.MinY <= b.MaxY
}

// Covers reports whether no point of o lies outside b.
func (b Box) Covers(o Box) bool {
	return b.MinX <= o.MinX && o.MaxX <= b.MaxX && b.MinY <= o.MinY && o.MaxY <= b.MaxY
}

// Holds reports whether p lies in b or on its edge.
func (b Box) Holds(p Point) bool {
	return b.MinX <= p.X && p.X <= b.MaxX && b.MinY <= p.Y && p.Y <= b.MaxY
}

// Geometry returns the box as a polygon, or as the line or point it collapses to.
func (b Box) Geometry() Geometry {
	low, high := Point{b.MinX, b.MinY}, Point{b.MaxX, b.MaxY}
	switch {
	case low == high:
		return Geometry{Kind: KindPoint, XY: []Point{low}}
	case low.X == high.X || low.Y == high.Y:
		return Geometry{Kind: KindLineString, XY: []Point{low, high}, Ends: []int32{2}}
	}
	ring := []Point{low, {high.X, low.Y}, high, {low.X, high.Y}, low}
	return Geometry{Kind: KindPolygon, XY: ring, Ends: []int32{5}, Polygons: []int32{1}}
}

// SegmentBox returns the box around two points.
func SegmentBox(a, b Point) Box {
	box := Box{a.X, a.Y, b.X, b.Y}
	if b.X < a.X {
		box.MinX, box.MaxX = b.X, a.X
	}
	if b.Y < a.Y {
		box.MinY, box.MaxY = b.Y, a.Y
	}
	return box
}

// Touches reports whether the box around the segment from p to q intersects b.
func (b *Box) Touches(p, q Point) bool {
	return (p.X >= b.MinX || q.X >= b.MinX) && (p.X <= b.MaxX || q.X <= b.MaxX) &&
		(p.Y >= b.MinY || q.Y >= b.MinY) && (p.Y <= b.MaxY || q.Y <= b.MaxY)
}

// Centre returns the middle of the box.
func (b Box) Centre() Point { return Point{(b.MinX + b.MaxX) / 2, (b.MinY + b.MaxY) / 2} }

// HalfPerimeter is a size for boxes that stays useful when they are flat.
func (b Box) HalfPerimeter() float64 { return b.MaxX - b.MinX + b.MaxY - b.MinY }
