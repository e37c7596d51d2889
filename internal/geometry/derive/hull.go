package derive

import (
	"cmp"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// Box returns the rectangle around a shape, or the line or point that it collapses to.
// For a shape across the antimeridian it has a part on either side.
func Box(m *halt.Meter, s *shape.Shape) geo.Geometry {
	if s.Box.IsEmpty() {
		return geo.Geometry{}
	}
	f := frameOf(m, s)
	if !f.crosses() {
		return s.Box.Geometry()
	}
	before := geo.Box{MinX: f.west, MinY: s.Box.MinY, MaxX: max(180, s.Box.MaxX), MaxY: s.Box.MaxY}
	beyond := geo.Box{MinX: min(-180, s.Box.MinX), MinY: s.Box.MinY, MaxX: f.east, MaxY: s.Box.MaxY}
	return gather(before.Geometry(), beyond.Geometry())
}

// Hull returns a shape's convex hull in the plane of longitude and latitude, or the line or point
// that it collapses to. For a shape across the antimeridian it has a part on either side.
func Hull(m *halt.Meter, s *shape.Shape) geo.Geometry {
	if s.Box.IsEmpty() {
		return geo.Geometry{}
	}
	f := frameOf(m, s)
	var before, beyond corners
	s.EachPart(func(part *shape.Shape) {
		for _, p := range part.XY {
			if p.X < f.west {
				beyond.add(m, p)
			} else {
				before.add(m, p)
			}
		}
	})
	before.reduce(m)
	if !f.crosses() {
		return before.geometry()
	}
	beyond.reduce(m)
	for _, lat := range seamLatitudes(m, f, slices.Concat(before.points, beyond.points)) {
		before.add(m, geo.Point{X: 180, Y: lat})
		beyond.add(m, geo.Point{X: -180, Y: lat})
	}
	before.reduce(m)
	beyond.reduce(m)
	return gather(before.geometry(), beyond.geometry())
}

// seamLatitudes returns where the hull of the points, in one piece, meets the antimeridian.
func seamLatitudes(m *halt.Meter, f frame, points []geo.Point) []float64 {
	var whole corners
	for _, p := range points {
		whole.add(m, f.unroll(p))
	}
	whole.reduce(m)
	var latitudes []float64
	for i, a := range whole.points {
		b := whole.points[(i+1)%len(whole.points)]
		if b.X < a.X {
			a, b = b, a // So that a line crosses at one place, there and back.
		}
		if a.X < 180 && 180 < b.X {
			latitudes = append(latitudes, geo.Between(a, b, (180-a.X)/(b.X-a.X)).Y)
		}
	}
	for _, p := range whole.points {
		if p.X == 180 {
			latitudes = append(latitudes, p.Y)
		}
	}
	return latitudes
}

// corners finds the convex hull of a stream of points, in memory that goes by the size of the hull.
type corners struct {
	points []geo.Point
	// kept is how many points the last reduction left.
	kept int
}

func (c *corners) add(m *halt.Meter, p geo.Point) {
	c.points = append(c.points, p)
	if len(c.points) > 2*c.kept+1024 {
		c.reduce(m)
	}
}

// reduce leaves the hull's corners, counter-clockwise, by Andrew's monotone chain.
func (c *corners) reduce(m *halt.Meter) {
	err := halt.Sort(m, c.points, 1, func(a, b geo.Point) int {
		if a.X != b.X {
			return cmp.Compare(a.X, b.X)
		}
		return cmp.Compare(a.Y, b.Y)
	})
	if err != nil {
		c.points = c.points[:min(len(c.points), 1)]
	}
	c.points = slices.Compact(c.points)
	if len(c.points) > 2 {
		lower := turningLeft(c.points)
		slices.Reverse(c.points)
		upper := turningLeft(c.points)
		c.points = append(append(c.points[:0], lower[1:]...), upper[1:]...)
	}
	c.kept = len(c.points)
}

// turningLeft returns the side of the hull that runs from the first of the sorted points to the last.
func turningLeft(sorted []geo.Point) []geo.Point {
	side := make([]geo.Point, 0, min(len(sorted), 32))
	for _, p := range sorted {
		for len(side) > 1 && geo.Orient(side[len(side)-2], side[len(side)-1], p) <= 0 {
			side = side[:len(side)-1]
		}
		side = append(side, p)
	}
	return side
}

func (c *corners) geometry() geo.Geometry {
	g := geo.Geometry{Kind: geo.KindPoint, XY: slices.Clone(c.points)}
	switch {
	case len(g.XY) == 2:
		g.Kind = geo.KindLineString
		g.EndPath()
	case len(g.XY) > 2:
		g.Kind = geo.KindPolygon
		g.XY = append(g.XY, g.XY[0])
		g.EndPath()
		g.EndPolygon()
	}
	return g
}

// gather makes one geometry of the two sides of the antimeridian. A side of a lower
// dimension than the other lies on the antimeridian itself, and so adds nothing.
func gather(before, beyond geo.Geometry) geo.Geometry {
	switch {
	case before.Kind > beyond.Kind:
		return before
	case before.Kind < beyond.Kind:
		return beyond
	case before.Kind == geo.KindPoint:
		return before
	}
	before.AppendPath(&beyond, 0)
	if before.Kind == geo.KindLineString {
		before.Kind = geo.KindMultiLineString
		return before
	}
	before.Kind = geo.KindMultiPolygon
	before.EndPolygon()
	return before
}
