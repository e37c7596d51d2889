package repair

import (
	"slices"

	"plat/tiles/internal/grid"
)

// trace replaces p with the simple loops that bound the inside of the edges,
// which are ordered, meet only at their ends and are all different.
func (r *Repairer) trace(p *grid.Paths) {
	t := &r.tracer
	t.edges = r.direct(t.edges[:0])
	if r.meter.Stops(len(t.edges)) {
		return
	}
	slices.Sort(t.edges)
	t.used = append(t.used[:0], make([]bool, len(t.edges))...)
	t.depth = append(t.depth[:0], make([]int, len(t.edges))...)
	p.Reset()
	for start := range t.edges {
		if !t.used[start] && !r.meter.Stops(1) {
			t.walk(start, p)
		}
	}
}

// direct appends the edges, each turned to have the inside on its left. That is
// above it if an even number of edges pass below.
func (r *Repairer) direct(out []edge) []edge {
	r.active = r.active[:0]
	for rest := r.edges; len(rest) > 0; {
		from := rest[0].from()
		size := 1
		for size < len(rest) && rest[size].from() == from {
			size++
		}
		// The fan is the edges that start at one vertex.
		fan := rest[:size]
		rest = rest[size:]
		if r.meter.Stops(len(r.active) + size*size) {
			break
		}
		origin := from.point()
		below := 0
		still := r.active[:0]
		for _, e := range r.active {
			if e.to() <= from {
				continue
			}
			still = append(still, e)
			a, b := e.points()
			if grid.Cross(a, b, origin) > 0 {
				below++
			}
		}
		for _, e := range fan {
			under := below
			for _, other := range fan {
				if grid.Cross(origin, other.to().point(), e.to().point()) > 0 {
					under++
				}
			}
			if under%2 == 1 {
				e = directed(e.to(), e.from())
			}
			out = append(out, e)
		}
		r.active = append(still, fan...)
	}
	return out
}

type tracer struct {
	edges []edge
	used  []bool
	// A vertex is known by its first edge. stack holds those of the walk so far,
	// and depth gives each one's place in it, from 1.
	stack, depth []int
}

func (t *tracer) firstFrom(v vertex) int {
	i, _ := slices.BinarySearch(t.edges, directed(v, 0))
	return i
}

// walk follows one face's boundary. A ring may not touch itself, so on coming
// back to a vertex it cuts off the loop made since.
func (t *tracer) walk(next int, out *grid.Paths) {
	t.visit(t.firstFrom(t.edges[next].from()), out)
	for !t.used[next] {
		t.used[next] = true
		first := t.firstFrom(t.edges[next].to())
		t.visit(first, out)
		next = t.turn(t.edges[next], first)
	}
	t.depth[t.stack[0]] = 0
	t.stack = t.stack[:0]
}

func (t *tracer) visit(v int, out *grid.Paths) {
	if depth := t.depth[v]; depth > 0 {
		for _, each := range t.stack[depth-1:] {
			out.Add(t.edges[each].from().point())
			t.depth[each] = 0
		}
		out.EndRing()
		t.stack = t.stack[:depth-1]
	}
	t.stack = append(t.stack, v)
	t.depth[v] = len(t.stack)
}

// turn picks the sharpest left turn, which keeps to one face. Parts that touch
// at a point so become separate polygons, each with a connected inside.
func (t *tracer) turn(arriving edge, first int) int {
	a, b := arriving.points()
	best := first
	for i := first + 1; i < len(t.edges) && t.edges[i].from() == arriving.to(); i++ {
		held, other := t.edges[best].to().point(), t.edges[i].to().point()
		heldLeft, otherLeft := grid.Cross(a, b, held) > 0, grid.Cross(a, b, other) > 0
		sharper := otherLeft
		if otherLeft == heldLeft {
			sharper = grid.Cross(b, held, other) > 0
		}
		if sharper {
			best = i
		}
	}
	return best
}
