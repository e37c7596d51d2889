package mtree

import (
	"math"
	"math/bits"

	"plat/internal/halt"
)

// overfull is the number of entries in a node that is split.
const overfull = most + 1

// table is all that a split knows of a node's entries.
type table struct {
	distances [overfull][overfull]float64
	radii     [overfull]float64
}

// set has a bit for each entry.
type set uint64

const everything set = 1<<overfull - 1

func (s set) has(i int) bool { return s>>i&1 != 0 }

func (s set) count() int { return bits.OnesCount64(uint64(s)) }

// side is one result of a split. Its centre is among its members.
type side struct {
	members set
	centre  int
}

// split puts two nodes in the place of one, and may leave their parent overfull.
func (t *tree[T]) split(m *halt.Meter, n *node[T]) {
	var known table
	for i := range n.entries {
		known.radii[i] = n.entries[i].radius
		for j := range i {
			distance := t.measure(m, n.entries[i].object, n.entries[j].object, math.Inf(1))
			known.distances[i][j] = distance
			known.distances[j][i] = distance
		}
	}
	var sides [2]side
	if t.variant == Slim {
		sides = known.cutSpanningTree()
	} else {
		sides = known.promoteBestPair()
	}
	if n == t.root {
		t.root = &node[T]{level: n.level + 1}
		n.parent = t.root
	} else {
		n.parent.remove(n.place())
	}
	for _, s := range sides {
		half := &node[T]{level: n.level, entries: make([]entry[T], 0, min(s.members.count()+4, overfull))}
		for i, e := range n.entries {
			if s.members.has(i) {
				e.toCentre = known.distances[s.centre][i]
				t.add(half, e)
			}
		}
		ball := entry[T]{object: n.entries[s.centre].object, radius: half.reach(), child: half}
		if n.parent != t.root {
			ball.toCentre = t.measure(m, ball.object, n.parent.ball().object, math.Inf(1))
		}
		t.add(n.parent, ball)
	}
}

// promoteBestPair is the M-tree's split. Its centres make the larger radius least.
func (t *table) promoteBestPair() [2]side {
	sides := [2]side{{centre: 0}, {centre: 1}}
	best := math.Inf(1)
	for a := range overfull {
		for b := range a {
			if radius := t.largerRadius(a, b, best); radius < best {
				best = radius
				sides = [2]side{{centre: a}, {centre: b}}
			}
		}
	}
	first, second := &sides[0], &sides[1]
	first.members = 1 << first.centre
	second.members = 1 << second.centre
	for i := range overfull {
		if i == first.centre || i == second.centre {
			continue
		}
		nearer := first
		lead := t.distances[second.centre][i] - t.distances[first.centre][i]
		if lead < 0 || lead == 0 && second.members.count() < first.members.count() {
			nearer = second
		}
		nearer.members |= 1 << i
	}
	t.topUp(first, second, M.least())
	t.topUp(second, first, M.least())
	return sides
}

// largerRadius is what it takes to cover each entry from the nearer of two. It gives up at the limit.
func (t *table) largerRadius(a, b int, limit float64) (radius float64) {
	for i := range overfull {
		reach := min(t.distances[a][i], t.distances[b][i]) + t.radii[i]
		if reach >= limit {
			return limit
		}
		radius = max(radius, reach)
	}
	return radius
}

// topUp gives a side that has too few entries the nearest of the other's.
func (t *table) topUp(s, other *side, least int) {
	distances := &t.distances[s.centre]
	for s.members.count() < least {
		nearest := -1
		for i := range overfull {
			if other.members.has(i) && i != other.centre && (nearest < 0 || distances[i] < distances[nearest]) {
				nearest = i
			}
		}
		s.members |= 1 << nearest
		other.members &^= 1 << nearest
	}
}

// cutSpanningTree is the Slim-tree's split. It removes the longest edge that leaves
// both sides an M-tree's least fill, or else the longest of those that come nearest to that.
func (t *table) cutSpanningTree() [2]side {
	var cut set
	var bestFill int
	var bestLength float64
	for _, e := range t.spanningTree() {
		fill := min(e.below.count(), overfull-e.below.count(), M.least())
		if fill > bestFill || fill == bestFill && e.length > bestLength {
			cut = e.below
			bestFill = fill
			bestLength = e.length
		}
	}
	sides := [2]side{t.about(cut), t.about(everything &^ cut)}
	if bestFill >= Slim.least() {
		return sides
	}
	t.topUp(&sides[0], &sides[1], Slim.least())
	t.topUp(&sides[1], &sides[0], Slim.least())
	return [2]side{t.about(sides[0].members), t.about(sides[1].members)}
}

// edge joins an entry to one that is nearer the root of a spanning tree.
type edge struct {
	above  int
	length float64
	// below is what removing the edge parts from the root.
	below set
}

// spanningTree returns the edges of a minimum spanning tree, by Prim's algorithm.
// Ties go to the entry that joined last, so that equal entries form a chain, which can be cut anywhere.
func (t *table) spanningTree() []edge {
	edges := make([]edge, overfull)
	for i := range edges {
		edges[i] = edge{length: t.distances[0][i], below: 1 << i}
	}
	var order [overfull]int
	joined := set(1)
	for step := 1; step < overfull; step++ {
		last := order[step-1]
		next := -1
		for i := range edges {
			if joined.has(i) {
				continue
			}
			if t.distances[last][i] <= edges[i].length {
				edges[i].above = last
				edges[i].length = t.distances[last][i]
			}
			if next < 0 || edges[i].length < edges[next].length {
				next = i
			}
		}
		order[step] = next
		joined |= 1 << next
	}
	for step := overfull - 1; step > 0; step-- {
		e := &edges[order[step]]
		edges[e.above].below |= e.below
	}
	return edges[1:]
}

// about centres a side on the member whose greatest distance to the others is least.
func (t *table) about(members set) side {
	s := side{members: members, centre: -1}
	best := 0.0
	for centre := range overfull {
		if !members.has(centre) {
			continue
		}
		greatest := 0.0
		for i, distance := range &t.distances[centre] {
			if distance > greatest && members.has(i) {
				greatest = distance
			}
		}
		if s.centre < 0 || greatest < best {
			s.centre = centre
			best = greatest
		}
	}
	return s
}
