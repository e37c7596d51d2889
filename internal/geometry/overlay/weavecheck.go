package overlay

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// isValid reports whether the rings are simple, and none touches or lies in another. What comes within rounding
// of an edge counts as touching it, because an operand's spike may otherwise be bent open, and stay as a hair.
func (w *weaver) isValid(area geo.Geometry) bool {
	whole := shape.Shape{Geometry: area, Box: area.Bounds()}
	if !shape.Plain(area.Kind, len(area.XY)) {
		whole = *shape.NewWithin(area, whole.Box)
	}
	box := whole.Box
	margin := clearance * max(-box.MinX, -box.MinY, box.MaxX, box.MaxY)
	touch := func(i, k int) bool {
		s, o := segment{area.XY[i], area.XY[i+1]}, segment{area.XY[k], area.XY[k+1]}
		return !s.clears(&o, margin) && !o.clears(&s, margin)
	}
	if whole.AnyOwnEdgePair(&w.meter, touch) {
		return false
	}
	for i := range area.Ends {
		// A ring that doubles back touches itself, unless it has only three edges.
		ring := area.Path(i)
		if len(ring) == 4 && isFlat(ring, margin) {
			return false
		}
		// The first ring is the most western, so it lies in no other.
		if i == 0 {
			continue
		}
		// The place just east of the ring's start is in the ring if it lies between the two edges there.
		w.spend(whole.Steps())
		inRing := ring[1].Y <= ring[0].Y && ring[0].Y < ring[len(ring)-2].Y
		if inWhole, _ := whole.Locate(ring[0]); inWhole != inRing {
			return false
		}
	}
	return true
}

// clearance, times a magnitude, is more than a crossing is rounded by, together with the error of clears.
const clearance = 4 * roundingError

// clears reports whether all of the other segment lies on one side of this one's line, by about the margin or more.
func (s *segment) clears(o *segment, margin float64) bool {
	dx, dy := s.b.X-s.a.X, s.b.Y-s.a.Y
	least := margin * (math.Abs(dx) + math.Abs(dy))
	offsetA := dx*(o.a.Y-s.a.Y) - dy*(o.a.X-s.a.X)
	offsetB := dx*(o.b.Y-s.a.Y) - dy*(o.b.X-s.a.X)
	return (offsetA > least && offsetB > least) || (offsetA < -least && offsetB < -least)
}

// isFlat reports whether a corner of a closed triangle is within about the margin of the line through the others.
func isFlat(triangle []geo.Point, margin float64) bool {
	for i, corner := range triangle[:3] {
		opposite := segment{triangle[i+1], triangle[(i+2)%3]}
		if opposite.isWithin(margin, corner) {
			return true
		}
	}
	return false
}
