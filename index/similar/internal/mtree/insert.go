package mtree

import (
	"math"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Insert keeps the object.
func (t *tree[T]) Insert(m *halt.Meter, item search.Item[T]) {
	t.insert(m, entry[T]{object: item.Object, id: item.ID}, 0)
}

// insert puts an entry in a node of a level, growing the balls on the way down and splitting on the way up.
func (t *tree[T]) insert(m *halt.Meter, e entry[T], level int) {
	n := t.root
	e.toCentre = 0
	for n.level > level {
		ball, distance := t.choose(m, n, &e)
		ball.radius = max(ball.radius, distance+e.radius)
		e.toCentre = distance
		n = ball.child
	}
	t.add(n, e)
	for len(n.entries) > most {
		t.split(m, n)
		n = n.parent
	}
}

// choice is a ball that an entry could go into.
type choice[T any] struct {
	ball     *entry[T]
	distance float64
	// room is how far from the ball's centre the entry may be, and still be covered.
	room float64
}

func (c *choice[T]) covers() bool { return c.distance <= c.room }

// choose returns the ball of a node that an entry is to go into, and the distance between them.
func (t *tree[T]) choose(m *halt.Meter, n *node[T], e *entry[T]) (*entry[T], float64) {
	var best choice[T]
	for i := range n.entries {
		ball := &n.entries[i]
		next := choice[T]{ball: ball, room: ball.radius - e.radius}
		limit := math.Inf(1)
		if i > 0 {
			limit = toBeat(t.variant, &best, &next)
		}
		if math.Abs(e.toCentre-ball.toCentre) > limit {
			continue
		}
		next.distance = t.measure(m, e.object, ball.object, limit)
		if i == 0 || next.distance <= limit {
			best = next
		}
	}
	return best.ball, best.distance
}

// toBeat returns the distance within which the next ball takes the place of the best so far.
//
// Balls that cover the entry come first: in an M-tree the nearest, and in a Slim-tree the one with the fewest
// entries. Of the others, an M-tree takes the one that grows least, and a Slim-tree the nearest.
func toBeat[T any](v Variant, best, next *choice[T]) float64 {
	if v == M {
		if best.covers() {
			return min(next.room, best.distance)
		}
		return next.room + (best.distance - best.room)
	}
	switch extra := len(next.ball.child.entries) - len(best.ball.child.entries); {
	case !best.covers():
		return max(next.room, best.distance)
	case extra < 0:
		return next.room
	case extra == 0:
		return min(next.room, best.distance)
	}
	return math.Inf(-1)
}
