package sphere

import (
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// straightEdge is the extent in degrees up to which two edges are taken to be
// nearest at an end of one. On the sphere they bow, by under 0.4 m at this length.
const straightEdge = 0.05

// Between returns the haversine between the nearest points of two shapes, or +Inf
// if it exceeds the limit or a shape is empty. A low limit saves work.
// The answer means nothing if the meter stops.
func Between(meter *halt.Meter, a, b *shape.Shape, limit float64) float64 {
	m := search{meter: meter, best: math.Nextafter(limit, math.Inf(1))}
	return m.run(a, b, limit)
}

// Within reports whether the haversine between two shapes is at most the limit.
// The answer means nothing if the meter stops.
func Within(meter *halt.Meter, a, b *shape.Shape, limit float64) bool {
	m := search{meter: meter, best: math.Nextafter(limit, math.Inf(1)), enough: limit}
	return m.run(a, b, limit) <= limit
}

// search is a branch and bound over the runs of two shapes.
type search struct {
	meter *halt.Meter
	best  float64
	// enough ends the search once best is no more than it.
	enough float64
}

const (
	// runSteps is the work of bounding the children of a run, and measureSteps that of measuring from a vertex.
	runSteps     = 4
	measureSteps = 32
)

// over counts the steps, and reports whether the search has ended.
func (m *search) over(steps int) bool { return m.best <= m.enough || m.meter.Stops(steps) }

func (m search) run(a, b *shape.Shape, limit float64) float64 {
	if shape.IntersectsUntil(m.meter, a, b) {
		return 0
	}
	m.shapes(a, b)
	if m.best > limit {
		return math.Inf(1)
	}
	return m.best
}

func (m *search) shapes(a, b *shape.Shape) {
	// A collection goes first, to be taken apart; otherwise the smaller does.
	if b.Kind == geo.KindCollection || (len(a.XY) > len(b.XY) && a.Kind != geo.KindCollection) {
		a, b = b, a
	}
	for i := range a.Parts {
		if m.over(1) {
			return
		}
		m.shapes(&a.Parts[i], b)
	}
	for from := range roots(a) {
		for to := range roots(b) {
			runA, runB := root(a, from), root(b, to)
			m.runs(a, b, &runA, &runB)
		}
	}
}

func roots(s *shape.Shape) int {
	if s.Runs != nil {
		return 1
	}
	return s.Chains()
}

// root returns the shape's tree or, if it has none, chain i as a leaf.
func root(s *shape.Shape, i int) shape.Run {
	if s.Runs != nil {
		return s.Runs[0]
	}
	start, end := i, i+1
	if s.Ends != nil {
		start, end = s.PathRange(i)
	}
	return shape.Run{Box: s.Box, From: int32(start), To: int32(end - 1)}
}

func (m *search) runs(a, b *shape.Shape, runA, runB *shape.Run) {
	if runA.IsLeaf() && runB.IsLeaf() {
		m.chains(a.Points(runA), b.Points(runB), &runA.Box, &runB.Box)
		return
	}
	if runA.OpensBefore(runB) {
		a, b = b, a
		runA, runB = runB, runA
	}
	children := b.Children(runB)
	cos := leastCosBelow(&runA.Box)
	bounds := make([]float64, 0, 8)
	for i := range children {
		bounds = append(bounds, boxBound(&runA.Box, cos, &children[i].Box))
	}
	for range children {
		i := slices.Index(bounds, slices.Min(bounds))
		if bounds[i] >= m.best || m.over(runSteps) {
			return
		}
		bounds[i] = math.Inf(1)
		m.runs(a, b, runA, &children[i])
	}
}

func (m *search) chains(a, b []geo.Point, boxA, boxB *geo.Box) {
	if len(b) < len(a) {
		a, b = b, a
		boxA, boxB = boxB, boxA
	}
	m.vertices(a, b, boxB)
	if len(a) == 1 {
		return
	}
	m.vertices(b, a, boxA)
	for i := range a[1:] {
		for k := range b[1:] {
			m.bowed(a[i], a[i+1], b[k], b[k+1])
		}
	}
}

func (m *search) vertices(from, to []geo.Point, box *geo.Box) {
	for _, p := range from {
		if !m.over(measureSteps) {
			s := spotAt(p)
			m.best = s.toChain(to, box, m.best)
		}
	}
}

// bowed looks for a nearest pair in the middle of two edges whose ends have
// been measured. If either is short, one of its ends is as good.
func (m *search) bowed(a1, a2, b1, b2 geo.Point) {
	sizeA := max(math.Abs(a2.X-a1.X), math.Abs(a2.Y-a1.Y))
	sizeB := max(math.Abs(b2.X-b1.X), math.Abs(b2.Y-b1.Y))
	if min(sizeA, sizeB) <= straightEdge || m.over(measureSteps) {
		return
	}
	boxA, boxB := geo.SegmentBox(a1, a2), geo.SegmentBox(b1, b2)
	if boxBound(&boxA, leastCos(&boxA), &boxB) >= m.best {
		return
	}
	if sizeA < sizeB {
		a1, b1 = b1, a1
		a2, b2 = b2, a2
	}
	middle := spotAt(geo.Between(a1, a2, 0.5))
	m.best = middle.toSegment(b1, b2, m.best)
	m.bowed(a1, middle.Point, b1, b2)
	m.bowed(middle.Point, a2, b1, b2)
}
