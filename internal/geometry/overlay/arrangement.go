package overlay

import (
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// winding counts, for each of two operands, the rings around a place.
type winding [2]int32

// edge runs from a to b, where a comes first by x and then y. "Above" is to its left.
type edge struct {
	a, b geo.Point
	// step is how the winding changes from below to above, and below is set by the sweep.
	step, below winding
	// line marks the operands that have a line here, and backward one that runs from b to a.
	line     [2]bool
	backward bool
}

func (e *edge) above() winding { return winding{e.below[0] + e.step[0], e.below[1] + e.step[1]} }

// between returns a piece of the edge, given its ends in the edge's own direction.
func (e edge) between(from, to geo.Point) edge {
	e.a, e.b = from, to
	if compare(from, to) > 0 {
		e.a, e.b = to, from
		e.step = winding{-e.step[0], -e.step[1]}
		e.backward = !e.backward
	}
	return e
}

func compare(p, q geo.Point) int {
	switch {
	case p == q:
		return 0
	case p.X < q.X, p.X == q.X && p.Y < q.Y:
		return -1
	}
	return 1
}

type arrangement struct {
	edges    []edge
	outliner shape.Outliner
	// ends and active serve the sweep.
	ends   []geo.Point
	active []*edge
}

// add takes in what matters of a shape within the window, and passes its points to point.
func (g *arrangement) add(s *shape.Shape, side int, window geo.Box, point func(geo.Point)) {
	var model edge
	if s.IsArea() {
		model.step[side] = 1
	} else {
		model.line[side] = true
	}
	g.outliner.Chains(s, window, nil, func(chain []geo.Point) {
		before := len(g.edges)
		for i, to := range chain[1:] {
			if chain[i] != to {
				g.edges = append(g.edges, model.between(chain[i], to))
			}
		}
		if len(g.edges) == before && !s.IsArea() {
			point(chain[0])
		}
	})
}

// build leaves the edges in order, meeting only at their ends, and with their windings.
func (g *arrangement) build() error {
	if err := g.node(); err != nil {
		return err
	}
	g.sweep()
	return nil
}

// merge sorts the edges and makes one of equal ones. Borders between neighbours cancel out here.
func (g *arrangement) merge() {
	slices.SortFunc(g.edges, func(e, o edge) int {
		if e.a != o.a {
			return compare(e.a, o.a)
		}
		return compare(e.b, o.b)
	})
	kept := g.edges[:0]
	for _, e := range g.edges {
		if len(kept) == 0 || kept[len(kept)-1].a != e.a || kept[len(kept)-1].b != e.b {
			kept = append(kept, e)
			continue
		}
		last := &kept[len(kept)-1]
		// The first line to come sets the direction, and the first operand's outranks the second's.
		if (e.line[0] && !last.line[0]) || (e.line[1] && last.line == [2]bool{}) {
			last.backward = e.backward
		}
		last.step = winding{last.step[0] + e.step[0], last.step[1] + e.step[1]}
		last.line = [2]bool{last.line[0] || e.line[0], last.line[1] || e.line[1]}
	}
	g.edges = slices.DeleteFunc(kept, func(e edge) bool { return e.step == winding{} && e.line == [2]bool{} })
}

// sweep moves a line from west to east, keeping the edges that it crosses in
// order from the bottom up. Below each edge is what is above the one under it.
func (g *arrangement) sweep() {
	g.ends = g.ends[:0]
	g.active = g.active[:0]
	for i := range g.edges {
		g.ends = append(g.ends, g.edges[i].b)
	}
	slices.SortFunc(g.ends, compare)
	var fan []*edge
	ends := g.ends
	for next := 0; next < len(g.edges); {
		at := g.edges[next].a
		if compare(ends[0], at) < 0 {
			at = ends[0]
		}
		ending := 0
		for ending < len(ends) && ends[ending] == at {
			ending++
		}
		ends = ends[ending:]

		// The edges that start here, from the bottom up, take the place of those that end here.
		fan = fan[:0]
		for next < len(g.edges) && g.edges[next].a == at {
			fan = append(fan, &g.edges[next])
			next++
		}
		slices.SortFunc(fan, func(e, o *edge) int { return -geo.Orient(at, e.b, o.b) })
		place, _ := slices.BinarySearchFunc(g.active, at, func(e *edge, p geo.Point) int {
			return -geo.Orient(e.a, e.b, p)
		})
		var below winding
		if place > 0 {
			below = g.active[place-1].above()
		}
		for _, e := range fan {
			e.below = below
			below = e.above()
		}
		g.active = slices.Replace(g.active, place, place+ending, fan...)
	}
}
