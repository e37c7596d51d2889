package overlay

import (
	"slices"

	"plat/internal/geometry/geo"
)

// rule says which places a result has.
type rule struct {
	// both asks for the places in both operands, rather than those in the first.
	both bool
	// without asks for the places in the first that are not in the second.
	without bool
	// solid marks an operand of true boundaries, wound so that each counts once wherever it is inside.
	// Any other is read by the even-odd rule.
	solid [2]bool
}

var (
	evenOdd  = rule{}
	anySolid = rule{solid: [2]bool{true, false}}
)

// has reports whether one operand has a place.
func (r rule) has(side int, w winding) bool {
	if r.solid[side] {
		return w[side] > 0
	}
	return w[side]&1 == 1
}

func (r rule) holds(w winding) bool {
	return r.has(0, w) && (!r.both || r.has(1, w)) && (!r.without || !r.has(1, w))
}

// link is what the sweep learns of an edge.
type link struct {
	above winding
	// facing is +1 for an edge with the result above it alone, -1 for one with it below alone, and else 0.
	// Such a border is walked with the result on its left: from a to b, or from b to a.
	facing int8
	// reach marks the operands that have the place on either side.
	reach [2]bool
	// under is the nearest border below the edge, or -1.
	under int32
	// next is the border that follows this one around the same face, and from numbers the vertex where this one starts.
	next, from int32
}

// sweeper is the part of an arrangement that serves the sweep.
type sweeper struct {
	// links is parallel to the edges.
	links []link
	// touches holds the vertices at which the two operands meet, but share no edge or face.
	touches  []geo.Point
	vertices int32
	// active is the edges that the sweep line crosses, from the bottom up, and ends is where they end.
	active []int32
	ends   heap[geo.Point]
	// star is the edges at one vertex, counter-clockwise.
	star []int32
}

// sweep moves a line over noded edges from west to east, and sets their links.
// Below each edge is what is above the one under it.
func (g *arrangement) sweep(r rule) {
	g.links = resized(g.links, len(g.edges))
	g.touches = g.touches[:0]
	g.active = g.active[:0]
	g.ends = heap[geo.Point]{items: g.ends.items[:0], before: func(p, q geo.Point) bool { return compare(p, q) < 0 }}
	g.vertices = 0
	for next := 0; next < len(g.edges) || len(g.ends.items) > 0; {
		g.spend(4 + len(g.active)/64)
		var at geo.Point
		if next == len(g.edges) || (len(g.ends.items) > 0 && compare(g.ends.items[0], g.edges[next].a) < 0) {
			at = g.ends.items[0]
		} else {
			at = g.edges[next].a
		}
		ending := 0
		for len(g.ends.items) > 0 && g.ends.items[0] == at {
			g.ends.pop()
			ending++
		}
		first := next
		for next < len(g.edges) && g.edges[next].a == at {
			g.ends.push(g.edges[next].b)
			next++
		}
		if next-first > 1 {
			sortFunc(g.job, g.edges[first:next], func(e, o edge) int { return -e.side(o.b) })
		}

		// The edges that start here, from the bottom up, take the place of those that end here.
		place := g.placeOf(at)
		g.star = g.star[:0]
		lower := int32(-1)
		if place > 0 {
			lower = g.active[place-1]
		}
		for number := int32(first); number < int32(next); number++ {
			g.lay(number, lower, r)
			g.star = append(g.star, number)
			lower = number
		}
		for i := place + ending - 1; i >= place; i-- {
			g.star = append(g.star, g.active[i])
		}
		starting := next - first
		g.active = slices.Replace(g.active, place, place+ending, g.star[:starting]...)
		g.linkBorders(starting)
		if r.both && g.onlyTouch() {
			g.touches = append(g.touches, at)
		}
	}
}

// placeOf returns how many active edges pass below p.
func (g *arrangement) placeOf(p geo.Point) int {
	low, high := 0, len(g.active)
	for low < high {
		middle := (low + high) / 2
		if g.edges[g.active[middle]].side(p) > 0 {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// lay starts the link of an edge that lies just over another, or over none if that is -1.
func (g *arrangement) lay(number, lower int32, r rule) {
	var below winding
	under := lower
	if lower >= 0 {
		below = g.links[lower].above
		if g.links[lower].facing == 0 {
			under = g.links[lower].under
		}
	}
	above := below.plus(g.edges[number].step)
	l := link{above: above, under: under}
	l.reach = [2]bool{r.has(0, below) || r.has(0, above), r.has(1, below) || r.has(1, above)}
	if r.holds(above) {
		l.facing++
	}
	if r.holds(below) {
		l.facing--
	}
	g.links[number] = l
}

// linkBorders leads each border that arrives at the star's vertex to the next one clockwise, which leaves it.
// That keeps a walk to one face, so that parts which touch at a point become separate polygons.
func (g *arrangement) linkBorders(starting int) {
	leaving, unlinked := int32(-1), int32(-1)
	for i, number := range g.star {
		l := &g.links[number]
		switch {
		case l.facing == 0:
		case (l.facing > 0) == (i < starting):
			l.from = g.vertices
			leaving = number
		case leaving < 0:
			unlinked = number
		default:
			l.next = leaving
		}
	}
	if unlinked >= 0 {
		g.links[unlinked].next = leaving
	}
	g.vertices++
}

// onlyTouch reports whether both operands reach the star's vertex, though no edge there is in both.
func (g *arrangement) onlyTouch() bool {
	var first, second bool
	for _, number := range g.star {
		reach := g.links[number].reach
		if reach[0] && reach[1] {
			return false
		}
		first = first || reach[0]
		second = second || reach[1]
	}
	return first && second
}
