package overlay

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"plat/index"
	"plat/internal/geometry/geo"
)

// A crossing is rounded to float64, which bends its edges a little and can make
// new crossings. So noding repeats until there are none, and moves a crossing to
// an end that is within a distance that grows each round.
const (
	// firstSnap, in degrees, is a few float64 steps at longitude 180: about 10 nm.
	firstSnap = 1e-13
	// maxRounds lets the distance grow to about a centimetre.
	maxRounds = 13
	// fewEdges is the count up to which testing every pair beats building an index.
	fewEdges = 64
)

// TangleError means that noding did not settle.
type TangleError struct {
	Near geo.Point
}

func (e *TangleError) Error() string {
	return fmt.Sprintf("edges cross too closely to be told apart near %v, %v", e.Near.X, e.Near.Y)
}

// cut is a point at which an edge must be split.
type cut struct {
	edge int
	at   geo.Point
}

func (g *arrangement) node() error {
	snap := firstSnap
	for round := 0; ; round++ {
		g.merge()
		r := nodingRound{edges: g.edges, snap: snap}
		g.eachClosePair(r.test)
		// Exact cuts go first: they let edges that overlap become one before anything bends them.
		cuts := r.exact
		if len(cuts) == 0 {
			cuts = r.rounded
		}
		if len(cuts) == 0 {
			return nil
		}
		if round == maxRounds {
			return &TangleError{Near: cuts[0].at}
		}
		g.split(cuts)
		snap *= 3
	}
}

// nodingRound gathers the cuts at vertices that lie on edges, and those at crossings.
type nodingRound struct {
	edges          []edge
	snap           float64
	exact, rounded []cut
	// crossings holds one per square of a fine grid, so that three edges through a point get one vertex.
	crossings map[geo.Point]geo.Point
}

func (g *arrangement) eachClosePair(visit func(i, k int)) {
	if len(g.edges) <= fewEdges {
		for i := range g.edges {
			box := geo.SegmentBox(g.edges[i].a, g.edges[i].b)
			for k := i + 1; k < len(g.edges) && g.edges[k].a.X <= box.MaxX; k++ {
				if box.Touches(g.edges[k].a, g.edges[k].b) {
					visit(i, k)
				}
			}
		}
		return
	}
	// Measured from the first vertex, so that float32 tells short edges apart.
	origin := g.edges[0].a
	entries := make([]index.Entry, len(g.edges))
	for i := range g.edges {
		box := geo.SegmentBox(g.edges[i].a, g.edges[i].b)
		entries[i] = index.Entry{
			ID:  uint64(i),
			Box: index.Enclose(box.MinX-origin.X, box.MinY-origin.Y, box.MaxX-origin.X, box.MaxY-origin.Y),
		}
	}
	tree, _ := index.Load(entries, index.Options{}) // The default options are valid.
	for one, other := range index.Join(tree, tree) {
		if one.ID < other.ID {
			visit(int(one.ID), int(other.ID))
		}
	}
}

// test finds the cuts that edges i and k make in each other.
func (r *nodingRound) test(i, k int) {
	straddles := true
	for _, pair := range [...][2]int{{i, k}, {k, i}} {
		line, other := &r.edges[pair[0]], &r.edges[pair[1]]
		product := 1
		for _, p := range [...]geo.Point{other.a, other.b} {
			side := geo.Orient(line.a, line.b, p)
			product *= side
			if side == 0 && compare(line.a, p) < 0 && compare(p, line.b) < 0 {
				r.exact = append(r.exact, cut{edge: pair[0], at: p})
			}
		}
		if product > 0 {
			return
		}
		straddles = straddles && product < 0
	}
	if !straddles {
		return
	}
	p := r.vertexFor(&r.edges[i], &r.edges[k])
	for _, number := range [...]int{i, k} {
		if e := &r.edges[number]; p != e.a && p != e.b {
			r.rounded = append(r.rounded, cut{edge: number, at: p})
		}
	}
}

// vertexFor returns the edges' crossing, or a vertex that is as good.
func (r *nodingRound) vertexFor(e, o *edge) geo.Point {
	p := crossing(e, o)
	for _, end := range [...]geo.Point{e.a, e.b, o.a, o.b} {
		if max(math.Abs(end.X-p.X), math.Abs(end.Y-p.Y)) <= r.snap {
			return end
		}
	}
	square := geo.Point{X: math.Round(p.X / r.snap), Y: math.Round(p.Y / r.snap)}
	if earlier, found := r.crossings[square]; found {
		return earlier
	}
	if r.crossings == nil {
		r.crossings = map[geo.Point]geo.Point{}
	}
	r.crossings[square] = p
	return p
}

func crossing(e, o *edge) geo.Point {
	dx, dy := o.b.X-o.a.X, o.b.Y-o.a.Y
	fromA := math.Abs(dx*(e.a.Y-o.a.Y) - dy*(e.a.X-o.a.X))
	fromB := math.Abs(dx*(e.b.Y-o.a.Y) - dy*(e.b.X-o.a.X))
	p := geo.Between(e.a, e.b, 0.5)
	if fromA+fromB > 0 {
		p = geo.Between(e.a, e.b, fromA/(fromA+fromB))
	}
	// Keeping to both boxes makes the crossing exact on an edge that is parallel to an axis.
	box := geo.SegmentBox(e.a, e.b).Clip(geo.SegmentBox(o.a, o.b))
	return geo.Point{X: min(max(p.X, box.MinX), box.MaxX), Y: min(max(p.Y, box.MinY), box.MaxY)}
}

func (g *arrangement) split(cuts []cut) {
	along := func(c cut) float64 {
		e := &g.edges[c.edge]
		return (c.at.X-e.a.X)*(e.b.X-e.a.X) + (c.at.Y-e.a.Y)*(e.b.Y-e.a.Y)
	}
	slices.SortFunc(cuts, func(c, d cut) int {
		return cmp.Or(cmp.Compare(c.edge, d.edge), cmp.Compare(along(c), along(d)), compare(c.at, d.at))
	})
	cuts = slices.Compact(cuts)
	for len(cuts) > 0 {
		number := cuts[0].edge
		whole := g.edges[number]
		from := whole.a
		for len(cuts) > 0 && cuts[0].edge == number {
			g.edges = append(g.edges, whole.between(from, cuts[0].at))
			from = cuts[0].at
			cuts = cuts[1:]
		}
		g.edges[number] = whole.between(from, whole.b)
	}
}
