package overlay

import (
	"slices"

	"plat/internal/geometry/geo"
)

// rule says which places a result has.
type rule int

const (
	// inFirst and inBoth read each operand's rings by the even-odd rule.
	inFirst rule = iota
	inBoth
	// inAny is for true boundaries, wound so that each counts once wherever it is inside.
	inAny
)

func (r rule) holds(w winding) bool {
	switch r {
	case inFirst:
		return w[0]&1 == 1
	case inBoth:
		return w[0]&w[1]&1 == 1
	}
	return w[0] > 0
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
	ends   pointHeap
	// star is the edges at one vertex, counter-clockwise.
	star []int32
}

// sweep moves a line over noded edges from west to east, and sets their links.
// Below each edge is what is above the one under it.
func (g *arrangement) sweep(r rule) {
	g.links = resized(g.links, len(g.edges))
	g.touches = g.touches[:0]
	g.active = g.active[:0]
	g.ends = g.ends[:0]
	g.vertices = 0
	for next := 0; next < len(g.edges) || len(g.ends) > 0; {
		g.spend(4 + len(g.active)/64)
		var at geo.Point
		if next == len(g.edges) || (len(g.ends) > 0 && compare(g.ends[0], g.edges[next].a) < 0) {
			at = g.ends[0]
		} else {
			at = g.edges[next].a
		}
		ending := 0
		for len(g.ends) > 0 && g.ends[0] == at {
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
		if r == inBoth && g.onlyTouch() {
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
	l.reach = [2]bool{(below[0]|above[0])&1 == 1, (below[1]|above[1])&1 == 1}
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

// pointHeap has its least point first. container/heap would allocate for each.
type pointHeap []geo.Point

func (h *pointHeap) push(p geo.Point) {
	*h = append(*h, p)
	list := *h
	i := len(list) - 1
	for i > 0 && compare(p, list[(i-1)/2]) < 0 {
		list[i] = list[(i-1)/2]
		i = (i - 1) / 2
	}
	list[i] = p
}

func (h *pointHeap) pop() {
	list := *h
	last := len(list) - 1
	p := list[last]
	i := 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && compare(list[child+1], list[child]) < 0 {
			child++
		}
		if compare(p, list[child]) <= 0 {
			break
		}
		list[i] = list[child]
		i = child
	}
	list[i] = p
	*h = list[:last]
}
