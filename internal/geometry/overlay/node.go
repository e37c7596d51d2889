package overlay

import (
	"cmp"
	"math"
	"slices"

	"plat/internal/geometry/geo"
)

const (
	// maxRounds is how often edges are cut before snap rounding takes over.
	maxRounds = 8
	// snapGrowth is how much farther a vertex draws an edge in each round than in the one before.
	snapGrowth = 2
)

// cut is a point at which an edge must be split.
type cut struct {
	edge int32
	at   geo.Point
}

// cuts holds those at vertices that lie on edges, and those at crossings.
type cuts struct {
	exact, rounded []cut
}

func (c *cuts) count() int { return len(c.exact) + len(c.rounded) }

// patience is how many pairs of edges may be tested, and how many cuts be found, in one round.
type patience struct {
	pairs, cuts int
}

var endless = patience{pairs: math.MaxInt, cuts: math.MaxInt}

// node leaves the edges sorted, and meeting only at their ends. It reports false if its patience ran out first.
//
// A crossing is rounded to float64, which bends its edges a little and can make new crossings. So node
// cuts in rounds, and prefers a vertex that is close to both edges to a new one. That nearly always
// settles at once, and moves no vertex. Where it does not, snap rounding must.
func (g *arrangement) node(limit patience) bool {
	g.merge()
	given := len(g.edges)
	allowed := math.MaxInt
	snap := roundingError
	for range maxRounds {
		if !g.findCuts(snap, patience{pairs: limit.pairs, cuts: min(limit.cuts, allowed)}, given) {
			if limit != endless {
				return false
			}
			break
		}
		if g.cuts.count() == 0 {
			return true
		}
		if allowed == math.MaxInt {
			// Rounds that find far more to cut than the first are making it worse.
			allowed = 2*g.cuts.count() + given
		}
		for i := range g.edges {
			g.edges[i].checked = true
		}
		// Exact cuts go first: they let edges that overlap become one before anything bends them.
		if len(g.cuts.exact) > 0 {
			for _, c := range g.cuts.rounded {
				g.edges[c.edge].checked = false
			}
			g.split(g.cuts.exact)
		} else {
			g.split(g.cuts.rounded)
			snap *= snapGrowth
		}
		g.merge()
	}
	g.snapRound(given)
	return true
}

// findCuts sets g.cuts, and reports whether its patience lasted. given is how many edges there were before any cut.
func (g *arrangement) findCuts(snap float64, limit patience, given int) bool {
	g.cuts = cuts{exact: g.cuts.exact[:0], rounded: g.cuts.rounded[:0]}
	pairs := 0
	return g.eachClosePair(func(i, k int32) bool {
		pairs++
		if g.cutAtVertices(i, k) {
			g.cutAtCrossing(i, k, snap)
		}
		g.hold(len(g.edges) - given + g.cuts.count())
		return pairs <= limit.pairs && g.cuts.count() <= limit.cuts
	})
}

// cutAtVertices cuts each of two edges where an end of the other lies on it, and reports whether they cross instead.
func (g *arrangement) cutAtVertices(i, k int32) (cross bool) {
	e, o := &g.edges[i], &g.edges[k]
	if e.b == o.a {
		return false // One ends where the other starts, so they have no other place in common.
	}
	first := g.cutAtEnds(i, &o.segment)
	if first > 0 {
		return false
	}
	second := g.cutAtEnds(k, &e.segment)
	return first < 0 && second < 0
}

// cutAtEnds returns the product of the sides of the edge on which the other's ends lie.
func (g *arrangement) cutAtEnds(number int32, other *segment) int {
	e := &g.edges[number]
	sideA, sideB := e.side(other.a), e.side(other.b)
	if sideA == 0 && e.surrounds(other.a) {
		g.cuts.exact = append(g.cuts.exact, cut{edge: number, at: other.a})
	}
	if sideB == 0 && e.surrounds(other.b) {
		g.cuts.exact = append(g.cuts.exact, cut{edge: number, at: other.b})
	}
	return sideA * sideB
}

func (g *arrangement) cutAtCrossing(i, k int32, snap float64) {
	before := len(g.cuts.rounded)
	e, o := &g.edges[i].segment, &g.edges[k].segment
	reach := snap * min(e.magnitude(), o.magnitude())
	g.snapToEnds(i, o, reach)
	g.snapToEnds(k, e, reach)
	if len(g.cuts.rounded) > before {
		return
	}
	p := crossing(e, o)
	for _, number := range [...]int32{i, k} {
		if s := &g.edges[number]; p != s.a && p != s.b {
			g.cuts.rounded = append(g.cuts.rounded, cut{edge: number, at: p})
		}
	}
}

// snapToEnds cuts an edge at the other's ends that are within reach. They must be
// in its box, so that an edge parallel to an axis, such as a clip's, is never bent.
func (g *arrangement) snapToEnds(number int32, other *segment, reach float64) {
	e := &g.edges[number]
	for _, end := range [...]geo.Point{other.a, other.b} {
		if e.box().Holds(end) && e.isWithin(reach, end) {
			g.cuts.rounded = append(g.cuts.rounded, cut{edge: number, at: end})
		}
	}
}

// isWithin reports whether the segment's line passes within about that distance of p.
func (s *segment) isWithin(distance float64, p geo.Point) bool {
	dx, dy := s.b.X-s.a.X, s.b.Y-s.a.Y
	return math.Abs(dx*(p.Y-s.a.Y)-dy*(p.X-s.a.X)) <= distance*max(math.Abs(dx), math.Abs(dy))
}

// split leads each edge through its cuts.
func (g *arrangement) split(list []cut) {
	sortFunc(g.job, list, func(c, d cut) int {
		if c.edge != d.edge {
			return cmp.Compare(c.edge, d.edge)
		}
		return g.edges[c.edge].along(c.at, d.at)
	})
	list = slices.Compact(list)
	g.edges = slices.Grow(g.edges, len(list))
	for len(list) > 0 {
		number := list[0].edge
		whole := g.edges[number]
		from := whole.a
		for len(list) > 0 && list[0].edge == number {
			g.spend(1)
			g.edges = append(g.edges, newEdge(from, list[0].at, whole.step))
			from = list[0].at
			list = list[1:]
		}
		g.edges[number] = newEdge(from, whole.b, whole.step)
	}
}
