package shape

import (
	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// Intersects reports whether the shapes share a point.
func Intersects(a, b *Shape) bool { return IntersectsUntil(new(halt.Meter), a, b) }

// IntersectsUntil is Intersects for shapes that may be large. Its answer means nothing if the meter stops.
func IntersectsUntil(m *halt.Meter, a, b *Shape) bool {
	if !a.Box.Intersects(b.Box) {
		return false
	}
	if b.Kind == geo.KindCollection {
		a, b = b, a
	}
	if a.Kind == geo.KindCollection {
		for i := range a.Parts {
			if m.Stops(1) || IntersectsUntil(m, &a.Parts[i], b) {
				return true
			}
		}
		return false
	}
	if b.Ends == nil {
		a, b = b, a
	}
	if a.Ends == nil {
		return a.startsIn(m, b)
	}
	if a.mayLieIn(b) && a.startsIn(m, b) {
		return true
	}
	if b.mayLieIn(a) && b.startsIn(m, a) {
		return true
	}
	return AnySegmentPair(m, a, b, segmentsMeet)
}

// startsIn reports whether some chain of s starts in or on the other shape.
func (s *Shape) startsIn(m *halt.Meter, other *Shape) bool {
	return s.AnyStart(other.Box, func(p geo.Point) bool { return m.Stops(other.Steps()) || other.Holds(p) })
}

// mayLieIn reports whether a chain of s could be inside the other shape and meet
// none of its edges. Its start then tells.
func (s *Shape) mayLieIn(other *Shape) bool {
	return other.IsArea() && (len(s.Ends) > 1 || other.Box.Covers(s.Box))
}

// IntersectsBox reports whether the shape shares a point with the box.
func (s *Shape) IntersectsBox(box geo.Box) bool {
	if !s.Box.Intersects(box) {
		return false
	}
	if s.Kind == geo.KindCollection {
		for i := range s.Parts {
			if s.Parts[i].IntersectsBox(box) {
				return true
			}
		}
		return false
	}
	meetsBox := func(p, q geo.Point) bool { return box.Holds(p) || box.Holds(q) || partsCorners(p, q, box) }
	if s.AnySegment(box, meetsBox) {
		return true
	}
	// With no edge in it, the box is wholly inside or wholly outside.
	return s.IsArea() && s.Holds(geo.Point{X: box.MinX, Y: box.MinY})
}

// partsCorners reports whether the line through p and q does not leave the whole box on one side.
func partsCorners(p, q geo.Point, box geo.Box) bool {
	one, other := geo.Point{X: box.MinX, Y: box.MinY}, geo.Point{X: box.MaxX, Y: box.MaxY}
	if (q.X > p.X) == (q.Y > p.Y) {
		one.Y, other.Y = other.Y, one.Y
	}
	return geo.Orient(p, q, one)*geo.Orient(p, q, other) <= 0
}

// segmentsMeet is given segments whose boxes intersect, which settles the collinear case.
func segmentsMeet(a1, a2, b1, b2 geo.Point) bool {
	return geo.Orient(a1, a2, b1)*geo.Orient(a1, a2, b2) <= 0 &&
		geo.Orient(b1, b2, a1)*geo.Orient(b1, b2, a2) <= 0
}

// PairTest is asked about two segments.
type PairTest func(a1, a2, b1, b2 geo.Point) bool

// AnySegmentPair reports whether test holds for a segment of a and one of b whose boxes intersect.
// It also reports true if the meter stops.
func AnySegmentPair(m *halt.Meter, a, b *Shape, test PairTest) bool {
	switch {
	case a.Runs != nil && b.Runs != nil:
		return anyPairBelow(m, a, b, &a.Runs[0], &b.Runs[0], test)
	case b.Runs != nil:
		return AnySegmentPair(m, b, a, func(b1, b2, a1, a2 geo.Point) bool { return test(a1, a2, b1, b2) })
	}
	return a.anyChain(&b.Box, func(chain []geo.Point) bool {
		for i := range b.Chains() {
			if anyPairOf(chain, b.Chain(i), &b.Box, test) {
				return true
			}
		}
		return m.Stops(len(b.XY))
	})
}

func anyPairBelow(m *halt.Meter, a, b *Shape, runA, runB *Run, test PairTest) bool {
	if m.Stops(runSegments) {
		return true
	}
	if runA.IsLeaf() && runB.IsLeaf() {
		return anyPairOf(a.Points(runA), b.Points(runB), &runB.Box, test)
	}
	if runA.OpensBefore(runB) {
		children := a.Children(runA)
		for i := range children {
			child := &children[i]
			if child.Box.Intersects(runB.Box) && anyPairBelow(m, a, b, child, runB, test) {
				return true
			}
		}
		return false
	}
	children := b.Children(runB)
	for i := range children {
		child := &children[i]
		if child.Box.Intersects(runA.Box) && anyPairBelow(m, a, b, runA, child, test) {
			return true
		}
	}
	return false
}

// anyPairOf tests two stretches; boxB holds all of the second.
func anyPairOf(a, b []geo.Point, boxB *geo.Box, test PairTest) bool {
	for inA := touching(a, boxB); inA != 0; inA &= inA - 1 {
		a1, a2 := firstOf(inA, a)
		box := geo.SegmentBox(a1, a2)
		for inB := touching(b, &box); inB != 0; inB &= inB - 1 {
			if b1, b2 := firstOf(inB, b); test(a1, a2, b1, b2) {
				return true
			}
		}
	}
	return false
}
