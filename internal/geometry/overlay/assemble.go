package overlay

import (
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// result is what an operation has found, by dimension.
type result struct {
	area geo.Geometry
	// strokes holds lists that each have their own turns.
	strokes [][]stroke
	points  []geo.Point
}

// assemble makes one geometry of the simplest kind, without the points that lie on the rest.
func (j *job) assemble(r *result) geo.Geometry {
	lines := j.lines(r.strokes...)
	points := r.points
	if len(points) > 0 {
		sortFunc(j, points, compare)
		points = slices.Compact(points)
		onArea, onLines := shape.New(r.area), shape.New(lines)
		points = slices.DeleteFunc(points, func(p geo.Point) bool {
			j.poll()
			return onArea.Holds(p) || grazes(onArea, p) || grazes(onLines, p)
		})
	}
	dots := geo.Geometry{Kind: geo.KindMultiPoint, XY: points}
	if len(points) == 1 {
		dots.Kind = geo.KindPoint
	}
	members := []geo.Geometry{r.area, lines, dots}
	members = slices.DeleteFunc(members, func(g geo.Geometry) bool { return len(g.XY) == 0 })
	if len(members) == 1 {
		return members[0]
	}
	return geo.Geometry{Kind: geo.KindCollection, Members: slices.Clone(members)}
}

// Only returns the polygons, lines or points of a result of this package, by
// their dimension. If there are none, it returns the null geometry.
func Only(dimension int, result geo.Geometry) (kept geo.Geometry) {
	result.Each(func(member *geo.Geometry) {
		if member.Kind.Dimension() == dimension {
			kept = *member
		}
	})
	return kept
}

// grazes reports whether p is on an edge of the shape, or would be had neither been rounded.
func grazes(s *shape.Shape, p geo.Point) bool {
	return s.AnySegment(geo.SegmentBox(p, p), func(from, to geo.Point) bool {
		near := segment{from, to}
		return near.isWithin(roundingError*near.magnitude(), p)
	})
}
