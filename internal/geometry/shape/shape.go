// Package shape indexes a geometry's segments, and answers exactly where a point
// lies and whether two geometries intersect.
//
// Polygons follow the even-odd rule over all their rings, so an invalid one has
// a meaning too: a point is inside if a ray from it crosses the rings an odd
// number of times.
package shape

import (
	"sync/atomic"
	"unsafe"

	"plat/internal/geometry/geo"
)

// indexAbove is the vertex count past which a tree of runs repays its building.
// It must not pass what touching takes.
const indexAbove = 40

// Shape is a geometry made ready for questions. It is safe for concurrent use.
type Shape struct {
	geo.Geometry
	Box geo.Box
	// Runs is a tree over the segments, with its root first; nil for a small shape.
	Runs []Run
	// Parts holds a collection's members, flattened and without the empty ones.
	Parts []Shape
	// Merged is where package relate keeps a collection's parts, once it has merged them.
	Merged *atomic.Value
}

// New prepares a geometry, indexing it if it is large.
func New(g geo.Geometry) *Shape { return NewWithin(g, g.Bounds()) }

// NewWithin is New for a geometry whose exact bounds are known.
func NewWithin(g geo.Geometry, bounds geo.Box) *Shape {
	s := &Shape{Geometry: g, Box: bounds}
	if s.Kind == geo.KindCollection {
		s.Merged = new(atomic.Value)
		s.Each(func(member *geo.Geometry) {
			if len(member.XY) > 0 {
				s.Parts = append(s.Parts, *New(*member))
			}
		})
	} else if len(s.XY) > indexAbove {
		s.Runs = buildRuns(&s.Geometry, s.Box)
	}
	return s
}

// Plain reports whether New would add nothing but the box, so that a Shape
// literal does as well and nothing is worth caching.
func Plain(kind geo.Kind, vertices int) bool {
	return kind != geo.KindCollection && vertices <= indexAbove
}

// Overhead returns the bytes that the shape holds beyond its geometry's arrays.
func (s *Shape) Overhead() int {
	bytes := int(unsafe.Sizeof(*s)) + cap(s.Runs)*int(unsafe.Sizeof(Run{}))
	for i := range s.Parts {
		bytes += s.Parts[i].Overhead()
	}
	return bytes
}

// Steps is what to count on a meter for placing a point or a box against the shape. That mostly
// takes a few steps, but at worst visits every vertex; this lies between.
func (s *Shape) Steps() int { return 4 + len(s.XY)/64 + len(s.Parts) }

// IsArea reports whether the shape is a polygon or a multipolygon.
func (s *Shape) IsArea() bool { return s.Kind >= geo.KindPolygon && s.Kind != geo.KindCollection }

// EachPart calls visit on the shape or, for a collection, on each of its parts.
func (s *Shape) EachPart(visit func(*Shape)) {
	if s.Kind != geo.KindCollection {
		visit(s)
	}
	for i := range s.Parts {
		visit(&s.Parts[i])
	}
}

// Windows returns boxes to search an index with: one for each part, so that
// distant parts do not take in all that lies between. It is never nil.
func (s *Shape) Windows() []geo.Box {
	const most = 16
	windows := []geo.Box{}
	s.EachPart(func(part *Shape) {
		if part.Chains() > most {
			windows = append(windows, part.Box)
			return
		}
		for i := range part.Chains() {
			windows = append(windows, geo.BoxOf(part.Chain(i)))
		}
	})
	return windows
}

// Chains returns the number of unbroken chains of positions: paths, or single points.
func (s *Shape) Chains() int {
	if s.Ends == nil {
		return len(s.XY)
	}
	return len(s.Ends)
}

// Chain returns the positions of chain i.
func (s *Shape) Chain(i int) []geo.Point {
	if s.Ends == nil {
		return s.XY[i : i+1]
	}
	return s.Path(i)
}

// anyChain reports whether test holds for some stretch of positions near the
// box. Between them, the stretches hold every segment that touches the box.
func (s *Shape) anyChain(box *geo.Box, test func([]geo.Point) bool) bool {
	if s.Runs != nil {
		return s.anyChainBelow(&s.Runs[0], box, test)
	}
	for i := range s.Chains() {
		if test(s.Chain(i)) {
			return true
		}
	}
	return false
}

func (s *Shape) anyChainBelow(run *Run, box *geo.Box, test func([]geo.Point) bool) bool {
	if run.IsLeaf() {
		return test(s.Points(run))
	}
	children := s.Children(run)
	for i := range children {
		child := &children[i]
		if child.Box.Intersects(*box) && s.anyChainBelow(child, box, test) {
			return true
		}
	}
	return false
}

// AnySegment reports whether test holds for some segment whose box touches the
// box. A point counts as a segment from itself to itself.
func (s *Shape) AnySegment(box geo.Box, test func(p, q geo.Point) bool) bool {
	return s.anyChain(&box, func(chain []geo.Point) bool { return anySegmentOf(chain, &box, test) })
}

func anySegmentOf(chain []geo.Point, box *geo.Box, test func(p, q geo.Point) bool) bool {
	for near := touching(chain, box); near != 0; near &= near - 1 {
		if test(firstOf(near, chain)) {
			return true
		}
	}
	return false
}

// AnyStart reports whether test holds for the first position of some chain,
// among those that start within the box.
func (s *Shape) AnyStart(box geo.Box, test func(geo.Point) bool) bool {
	return s.AnyStartPlace(box, func(place int) bool { return test(s.XY[place]) })
}

// AnyStartPlace is [Shape.AnyStart], but names each position by its place in XY.
func (s *Shape) AnyStartPlace(box geo.Box, test func(place int) bool) bool {
	if s.Runs != nil {
		return s.anyStartBelow(&s.Runs[0], &box, test)
	}
	place := 0
	for i := range s.Chains() {
		if box.Holds(s.XY[place]) && test(place) {
			return true
		}
		place += len(s.Chain(i))
	}
	return false
}

func (s *Shape) anyStartBelow(run *Run, box *geo.Box, test func(place int) bool) bool {
	if !run.IsGroup() {
		return box.Holds(s.XY[run.From]) && test(int(run.From))
	}
	children := s.Children(run)
	for i := range children {
		child := &children[i]
		if child.Box.Intersects(*box) && s.anyStartBelow(child, box, test) {
			return true
		}
	}
	return false
}
