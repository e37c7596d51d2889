package crs

import (
	"math"
	"slices"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
)

// planeReach trims a box, in metres. What it leaves out is off the map, or far from where the map is used.
const planeReach = 1e8

// Box returns the part of the globe that a box in the system covers, as a lon/lat geometry. The box may
// reach past the map. On a map that repeats east and west, it crosses the seam if MinX is above MaxX.
func (t *Tracer) Box(box geo.Box) (geo.Geometry, error) {
	s := t.system
	if box.MinY > box.MaxY || (box.MinX > box.MaxX && s.width == 0) {
		return geo.Geometry{}, fault.Invalid("it must have the lower corner first, in the axis order of %s", s.Name)
	}
	box = s.boxOnPlane(box)
	corners := []geo.Point{
		{X: box.MinX, Y: box.MinY}, {X: box.MaxX, Y: box.MinY}, {X: box.MaxX, Y: box.MaxY}, {X: box.MinX, Y: box.MaxY},
		{X: box.MinX, Y: box.MinY},
	}
	flat := box.MinX == box.MaxX || box.MinY == box.MaxY
	if flat {
		corners = []geo.Point{corners[0], corners[2]}
	}
	t.onMap = false
	path := t.follow(corners)
	if t.err != nil {
		return geo.Geometry{}, t.err
	}
	if !t.onMap && !holds(box, geo.Point{}) {
		return geo.Geometry{}, fault.Invalid("it is off the map of %s", s.Name)
	}

	var g geo.Geometry
	switch {
	case flat && corners[0] == corners[1]:
		g = geo.Geometry{Kind: geo.KindPoint, XY: path[:1]}
	case flat:
		g = geo.Geometry{Kind: geo.KindLineString, XY: path}
		g.EndPath()
	default:
		g = s.enclosed(path, box)
	}
	if _, err := mend.Structure(&g); err != nil {
		return geo.Geometry{}, err
	}
	if _, err := mend.WrapAndWind(t.context, &g); err != nil {
		return geo.Geometry{}, err
	}
	return t.joined(&g)
}

func holds(box geo.Box, p geo.Point) bool { return box.Covers(geo.SegmentBox(p, p)) }

func (s *System) boxOnPlane(box geo.Box) geo.Box {
	low := s.toPlane(geo.Point{X: box.MinX, Y: box.MinY})
	high := s.toPlane(geo.Point{X: box.MaxX, Y: box.MaxY})
	if s.width == 0 {
		trim := func(p geo.Point) geo.Point {
			return geo.Point{X: clamp(p.X, planeReach), Y: clamp(p.Y, planeReach)}
		}
		return geo.SegmentBox(trim(low), trim(high))
	}
	span := high.X - low.X
	if span < 0 {
		span = s.width + math.Mod(span, s.width)
	}
	west := math.Remainder(low.X, s.width)
	east := west + span
	switch {
	case !(span < s.width): // NaN, from infinite edges, is the whole width too.
		west = -s.width / 2
		east = s.width / 2
	case west == low.X && low.X <= high.X:
		east = high.X // Exactly.
	}
	// Mercator's poles are within three widths of its equator.
	return geo.Box{MinX: west, MinY: clamp(low.Y, 3*s.width), MaxX: east, MaxY: clamp(high.Y, 3*s.width)}
}

// enclosed returns the polygon to the left of the path that goes round a box.
func (s *System) enclosed(path []geo.Point, box geo.Box) geo.Geometry {
	g := geo.Geometry{Kind: geo.KindPolygon}
	turns := math.Round((path[len(path)-1].X - path[0].X) / 360)
	switch {
	case turns != 0:
		path = closeAtPole(path, math.Copysign(1, turns))
	case s.method.layout != cut && isClockwise(path) && s.holdsPoles(box):
		// The path goes round what the box leaves out.
		middle := geo.BoxOf(path).Centre().X
		g = geo.Box{MinX: middle - 180, MinY: -90, MaxX: middle + 180, MaxY: 90}.Geometry()
		g.Polygons = nil
	}
	g.XY = append(g.XY, withoutSpikes(path)...)
	g.EndPath()
	g.EndPolygon()
	return g
}

func (s *System) holdsPoles(box geo.Box) bool {
	northX, northY := s.forward(0, math.Pi/2)
	southX, southY := s.forward(0, -math.Pi/2)
	return holds(box, geo.Point{X: northX, Y: northY}) && holds(box, geo.Point{X: southX, Y: southY})
}

func isClockwise(ring []geo.Point) bool {
	sum := 0.0
	for i := 1; i < len(ring); i++ {
		sum += (ring[i].X - ring[i-1].X) * (ring[i].Y + ring[i-1].Y)
	}
	return sum > 0
}

// closeAtPole takes a path that goes once round the globe: east, with sign 1, if the north pole is to its left.
// It joins the pole from the position nearest to it, since no other part of the path can be in the way.
func closeAtPole(path []geo.Point, sign float64) []geo.Point {
	nearest := 0
	for i, p := range path[:len(path)-1] {
		if sign*p.Y > sign*path[nearest].Y {
			nearest = i
		}
	}
	ring := slices.Clone(path[nearest : len(path)-1])
	for _, p := range path[:nearest+1] {
		ring = append(ring, geo.Point{X: p.X + 360*sign, Y: p.Y})
	}
	first, last := ring[0], ring[len(ring)-1]
	return append(ring, geo.Point{X: last.X, Y: 90 * sign}, geo.Point{X: first.X, Y: 90 * sign}, first)
}

// withoutSpikes drops each position of a ring that is between two others on one meridian or parallel.
// That removes the stretches that run along the map's edge and back.
func withoutSpikes(ring []geo.Point) []geo.Point {
	inLine := func(a, b, c geo.Point) bool { return (a.X == b.X && b.X == c.X) || (a.Y == b.Y && b.Y == c.Y) }
	var kept []geo.Point
	for _, p := range ring[:len(ring)-1] {
		for len(kept) >= 2 && inLine(kept[len(kept)-2], kept[len(kept)-1], p) {
			kept = kept[:len(kept)-1]
		}
		if len(kept) == 0 || kept[len(kept)-1] != p {
			kept = append(kept, p)
		}
	}
	for len(kept) > 3 {
		last := len(kept) - 1
		switch {
		case inLine(kept[last-1], kept[last], kept[0]):
			kept = kept[:last]
		case inLine(kept[last], kept[0], kept[1]):
			kept = kept[1:]
		default:
			return append(kept, kept[0])
		}
	}
	return append(kept, kept[0])
}

// joined merges the pieces of a polygon that went all round the globe, which meet along a meridian.
func (t *Tracer) joined(g *geo.Geometry) (geo.Geometry, error) {
	if len(g.Polygons) < 2 {
		return *g, nil
	}
	var pieces []*shape.Shape
	for polygon := range g.Polygons {
		piece := geo.Geometry{Kind: geo.KindPolygon}
		first, end := g.Rings(polygon)
		for ring := first; ring < end; ring++ {
			piece.AppendPath(g, ring)
		}
		piece.EndPolygon()
		pieces = append(pieces, shape.New(piece))
	}
	return overlay.Union(t.context, pieces)
}
