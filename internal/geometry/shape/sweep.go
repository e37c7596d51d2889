package shape

import (
	"cmp"
	"math"
	"math/rand/v2"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// ringEdge is an edge that is not upright, and a node of the sweep's treap.
type ringEdge struct {
	west, east geo.Point
	ring       int32
	// floor is set if the ring's inside is above the edge.
	floor bool

	priority     uint32
	lower, upper *ringEdge
}

// sweep sets every ring's parent in n log n steps, however the rings lie, provided that they do not cross.
// A line moves east over the edges. The one just below a ring's first edge is its parent's or a sibling's.
func (n *nesting) sweep() {
	edges := n.edges()
	eastThenUp := func(a, b *ringEdge) int {
		if a.west != b.west {
			return cmp.Or(cmp.Compare(a.west.X, b.west.X), cmp.Compare(a.west.Y, b.west.Y))
		}
		return n.compareEdges(a, b)
	}
	if halt.Sort(n.meter, edges, 1, eastThenUp) != nil {
		return
	}
	const insertSteps = 32
	met := make([]bool, len(n.parents))
	var crossed *ringEdge
	for _, e := range edges {
		if n.meter.Stops(insertSteps) {
			return
		}
		below, above := n.split(crossed, e)
		if !met[e.ring] {
			met[e.ring] = true
			n.parents[e.ring] = n.parentAbove(highest(below), int(e.ring))
		}
		if n.areas[e.ring] != 0 {
			below = joinEdges(below, e)
		}
		crossed = joinEdges(below, above)
	}
}

// edges lists those of every ring. One that encloses nothing has a single edge, which only finds its place.
func (n *nesting) edges() []*ringEdge {
	rng := rand.New(rand.NewPCG(1, 1))
	edges := make([]*ringEdge, 0, len(n.XY))
	for ring, area := range n.areas {
		n.parents[ring] = noRing
		path := n.Path(ring)
		if area == 0 {
			at := geo.Between(path[0], path[1], 0.5)
			east := geo.Point{X: math.Nextafter(at.X, math.Inf(1)), Y: at.Y}
			edges = append(edges, &ringEdge{west: at, east: east, ring: int32(ring)})
			continue
		}
		for i, to := range path[1:] {
			from := path[i]
			if from.X == to.X {
				continue
			}
			eastward := from.X < to.X
			if !eastward {
				from, to = to, from
			}
			e := &ringEdge{west: from, east: to, ring: int32(ring), floor: eastward == (area > 0), priority: rng.Uint32()}
			edges = append(edges, e)
		}
	}
	return edges
}

// compareEdges is positive if e is above the other just east of where e starts.
// Of edges along one line, the rings below end, smallest first, and then those above begin, largest first.
func (n *nesting) compareEdges(e, other *ringEdge) int {
	for _, p := range [...]geo.Point{e.west, e.east} {
		if side := geo.Orient(other.west, other.east, p); side != 0 {
			return cmp.Compare(side, 0)
		}
	}
	bySize := cmp.Or(n.compare(int(e.ring), int(other.ring)), cmp.Compare(e.ring, other.ring))
	switch {
	case e.floor && other.floor:
		return -bySize
	case e.floor:
		return 1
	case other.floor:
		return -1
	}
	return bySize
}

// parentAbove returns the parent of a ring that starts just above an edge, which may be nil.
func (n *nesting) parentAbove(e *ringEdge, ring int) int {
	if e == nil {
		return noRing
	}
	parent := int(e.ring)
	if !e.floor || n.compare(parent, ring) <= 0 {
		parent = n.parents[parent]
	}
	// Only rings that cross fail this.
	if parent == noRing || n.compare(parent, ring) <= 0 || !n.boxes[parent].Covers(n.boxes[ring]) {
		return noRing
	}
	return parent
}

// split parts a treap into the edges below e and those above. It drops those that it
// meets and that end before e starts, so the highest of those below is still crossed.
func (n *nesting) split(root, e *ringEdge) (below, above *ringEdge) {
	for root != nil && root.east.X <= e.west.X {
		root = joinEdges(root.lower, root.upper)
	}
	if root == nil {
		return nil, nil
	}
	if n.compareEdges(e, root) > 0 {
		root.upper, above = n.split(root.upper, e)
		return root, above
	}
	below, root.lower = n.split(root.lower, e)
	return below, root
}

// joinEdges makes one treap of two.
func joinEdges(below, above *ringEdge) *ringEdge {
	switch {
	case below == nil:
		return above
	case above == nil:
		return below
	case below.priority > above.priority:
		below.upper = joinEdges(below.upper, above)
		return below
	}
	above.lower = joinEdges(below, above.lower)
	return above
}

func highest(root *ringEdge) *ringEdge {
	for root != nil && root.upper != nil {
		root = root.upper
	}
	return root
}
