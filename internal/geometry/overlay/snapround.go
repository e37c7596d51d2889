package overlay

import (
	"math"
	"slices"

	"plat/internal/geometry/geo"
)

const (
	// gridBits makes a cell 32 float64 steps wide at the largest coordinate: 0.1 µm at longitude 180.
	// The corners of cells are then exact, and so is all of a crossing but its last rounding.
	gridBits = 48
	// restoreTries is how often restoreVertices tries, each time with fewer.
	restoreTries = 6
)

// grid is the width of square cells, centred on its multiples. A cell has its west and south sides, not the others.
type grid float64

func (width grid) centre(p geo.Point) geo.Point {
	w := float64(width)
	return geo.Point{X: math.Floor(p.X/w+0.5) * w, Y: math.Floor(p.Y/w+0.5) * w}
}

// passes reports whether a segment between two centres enters the cell of a third, which lies in its box.
func (width grid) passes(s *segment, centre geo.Point) bool {
	half := float64(width) / 2
	west, east := centre.X-half, centre.X+half
	south, north := centre.Y-half, centre.Y+half
	if s.b.Y >= s.a.Y {
		return s.side(geo.Point{X: west, Y: north}) > 0 && s.side(geo.Point{X: east, Y: south}) < 0
	}
	return s.side(geo.Point{X: east, Y: north}) > 0 && s.side(geo.Point{X: west, Y: south}) <= 0
}

// snapRound nodes any edges in one pass (Hobby, 1999; Guibas and Marimont, 1998). A cell of a fine grid is hot
// if it holds a vertex or a crossing, and each edge is led through the centre of every hot cell that it enters.
// The pieces then cannot cross, and none has moved by more than a cell.
func (g *arrangement) snapRound(given int) {
	largest := 0.0
	for i := range g.edges {
		largest = max(largest, g.edges[i].magnitude())
	}
	_, exponent := math.Frexp(largest)
	width := grid(math.Ldexp(1, exponent-gridBits))

	origins := map[geo.Point]geo.Point{}
	g.move(func(p geo.Point) geo.Point {
		centre := width.centre(p)
		origins[centre] = p
		return centre
	})
	g.leadThrough(g.hotCells(width, given), width, given)
	g.restoreVertices(origins, given)
}

// move gives every vertex a new place, and merges the edges.
func (g *arrangement) move(place func(geo.Point) geo.Point) {
	kept := g.edges[:0]
	for _, e := range g.edges {
		g.spend(8)
		if from, to := place(e.a), place(e.b); from != to {
			kept = append(kept, newEdge(from, to, e.step))
		}
	}
	g.edges = kept
	g.merge()
}

// hotCells returns their centres. More hot cells do no harm, so a crossing close to a side heats both neighbours.
func (g *arrangement) hotCells(width grid, given int) map[geo.Point]bool {
	hot := map[geo.Point]bool{}
	for i := range g.edges {
		g.spend(8)
		hot[g.edges[i].a] = true
		hot[g.edges[i].b] = true
	}
	doubt := float64(width) / 16
	g.eachClosePair(func(i, k int32) bool {
		e, o := &g.edges[i].segment, &g.edges[k].segment
		if e.side(o.a)*e.side(o.b) >= 0 || o.side(e.a)*o.side(e.b) >= 0 {
			return true
		}
		p := crossing(e, o)
		for _, x := range [...]float64{p.X - doubt, p.X + doubt} {
			for _, y := range [...]float64{p.Y - doubt, p.Y + doubt} {
				hot[width.centre(geo.Point{X: x, Y: y})] = true
			}
		}
		g.hold(len(hot) - given)
		return true
	})
	return hot
}

// leadThrough cuts the edges at the hot cells that they enter. To be found, the cells join them as edges of no length.
func (g *arrangement) leadThrough(hot map[geo.Point]bool, width grid, given int) {
	for centre := range hot {
		g.spend(1)
		g.edges = append(g.edges, edge{segment: segment{centre, centre}, checked: true})
	}
	g.sort()
	var list []cut
	g.eachClosePair(func(i, k int32) bool {
		if g.edges[i].a == g.edges[i].b {
			i, k = k, i
		}
		e, cell := &g.edges[i].segment, &g.edges[k].segment
		if cell.a == cell.b && cell.a != e.a && cell.a != e.b && width.passes(e, cell.a) {
			list = append(list, cut{edge: i, at: cell.a})
			g.hold(len(hot) - given + len(list))
		}
		return true
	})
	g.split(list)
	g.merge() // The cells have no step, and so are dropped.
}

// restoreVertices puts vertices back where they were, but for those that would make edges
// cut each other again. A border far from the trouble then still matches its neighbour's.
func (g *arrangement) restoreVertices(origins map[geo.Point]geo.Point, given int) {
	rounded := slices.Clone(g.edges)
	for range restoreTries {
		centres := map[geo.Point]geo.Point{}
		g.move(func(centre geo.Point) geo.Point {
			origin, found := origins[centre]
			if !found {
				return centre
			}
			centres[origin] = centre
			return origin
		})
		complete := g.findCuts(0, patience{pairs: math.MaxInt, cuts: len(rounded)}, given)
		if complete && g.cuts.count() == 0 {
			return
		}
		for _, c := range slices.Concat(g.cuts.exact, g.cuts.rounded) {
			g.spend(8)
			for _, p := range [...]geo.Point{g.edges[c.edge].a, g.edges[c.edge].b, c.at} {
				if centre, found := centres[p]; found {
					delete(origins, centre)
				}
			}
		}
		g.edges = append(g.edges[:0], rounded...)
	}
}
