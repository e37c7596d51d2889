package overlay

import (
	"slices"
	"sync"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// winding counts, for each of two operands, the rings around a place.
type winding [2]int32

func (w winding) plus(o winding) winding { return winding{w[0] + o[0], w[1] + o[1]} }

// edge is a piece of the rings of one or both operands.
type edge struct {
	segment
	// step is how the winding changes from below to above.
	step winding
	// checked is set on edges of which no two cut each other.
	checked bool
}

// newEdge makes an edge of ends in any order. step is the change from its right to its left.
func newEdge(from, to geo.Point, step winding) edge {
	if compare(from, to) > 0 {
		return edge{segment: segment{to, from}, step: winding{-step[0], -step[1]}}
	}
	return edge{segment: segment{from, to}, step: step}
}

// arrangement lays rings over each other. All but job and edges is room to work in, kept from one use to the next.
type arrangement struct {
	*job
	edges []edge

	spare    []edge
	starts   []int32
	cuts     cuts
	pairs    pairFinder
	outliner shape.Outliner
	sweeper
}

var arrangements = sync.Pool{New: func() any { return new(arrangement) }}

func (j *job) newArrangement() *arrangement {
	g := arrangements.Get().(*arrangement)
	g.job = j
	g.edges = g.edges[:0]
	return g
}

// release offers the arrangement for another use, unless it has grown too large to keep.
func (g *arrangement) release() {
	const mostKept = 1 << 16
	g.job = nil
	if max(cap(g.edges), cap(g.spare), cap(g.cuts.exact), cap(g.cuts.rounded)) <= mostKept {
		arrangements.Put(g)
	}
}

// add takes in what matters of an area's rings within the window.
func (g *arrangement) add(area *shape.Shape, side int, window geo.Box) {
	var step winding
	step[side] = 1
	g.outliner.Chains(area, window, nil, func(ring []geo.Point) {
		g.edges = slices.Grow(g.edges, len(ring))
		from := flushed(ring[0])
		for _, p := range ring[1:] {
			g.spend(1)
			to := flushed(p)
			if to != from {
				g.edges = append(g.edges, newEdge(from, to, step))
			}
			from = to
		}
	})
}

// merge sorts the edges and makes one of equal ones. Borders between neighbours cancel out here.
func (g *arrangement) merge() {
	g.sort()
	kept := g.edges[:0]
	for rest := g.edges; len(rest) > 0; {
		e := rest[0]
		rest = rest[1:]
		for len(rest) > 0 && rest[0].segment == e.segment {
			e.step = e.step.plus(rest[0].step)
			rest = rest[1:]
		}
		if e.step != (winding{}) {
			kept = append(kept, e)
		}
	}
	g.edges = kept
}

func compareEdges(e, o edge) int {
	if e.a != o.a {
		return compare(e.a, o.a)
	}
	return compare(e.b, o.b)
}

// sort orders the edges by their ends. It first deals them into as many columns, which leaves few to compare.
func (g *arrangement) sort() {
	count := len(g.edges)
	if count == 0 {
		return
	}
	west, east := g.edges[0].a.X, g.edges[0].a.X
	for i := range g.edges {
		x := g.edges[i].a.X
		if x < west {
			west = x
		}
		if x > east {
			east = x
		}
	}
	scale := 0.0
	if east > west {
		scale = float64(count-1) / (east - west)
	}
	column := func(e *edge) int { return int((e.a.X - west) * scale) }

	g.starts = resized(g.starts, count+1)
	clear(g.starts)
	for i := range g.edges {
		g.starts[column(&g.edges[i])]++
	}
	for i := range count {
		g.starts[i+1] += g.starts[i]
	}
	sorted := resized(g.spare, count)
	for i := range g.edges {
		g.spend(1)
		start := &g.starts[column(&g.edges[i])]
		*start--
		sorted[*start] = g.edges[i]
	}
	for i := range count {
		if members := sorted[g.starts[i]:g.starts[i+1]]; len(members) > 1 {
			sortFunc(g.job, members, compareEdges)
		}
	}
	g.edges, g.spare = sorted, g.edges
}

// resized returns a list of the length with any contents, in the same array if that has room.
func resized[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }
