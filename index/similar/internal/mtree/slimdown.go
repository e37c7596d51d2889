package mtree

import (
	"math"
	"slices"

	"plat/internal/halt"
)

// slimDown shrinks the leaves below a node, by moving their farthest objects to siblings that already cover them.
func (t *tree[T]) slimDown(m *halt.Meter, n *node[T]) {
	if n.level == 0 {
		return
	}
	if n.level > 1 {
		for i := range n.entries {
			t.slimDown(m, n.entries[i].child)
		}
		return
	}
	// The limit on moves ends any cycle.
	movesLeft := 0
	for i := range n.entries {
		movesLeft += 3 * len(n.entries[i].child.entries)
	}
	for moved := true; moved; {
		moved = false
		for i := range n.entries {
			for movesLeft > 0 && !m.Stops(most) && t.moveFarthest(m, n, &n.entries[i]) {
				movesLeft--
				moved = true
			}
		}
	}
}

// moveFarthest reports whether a sibling took a leaf's farthest object. The object must lie inside
// that sibling's ball: from its very edge, it would only be handed on.
func (t *tree[T]) moveFarthest(m *halt.Meter, parent *node[T], from *entry[T]) bool {
	leaf := from.child
	if len(leaf.entries) <= Slim.least() {
		return false
	}
	reach := leaf.reach()
	farthest := slices.IndexFunc(leaf.entries, func(e entry[T]) bool { return e.toCentre == reach })
	if farthest < 0 {
		return false // The metric gave NaN.
	}
	e := leaf.entries[farthest]
	for i := range parent.entries {
		to := &parent.entries[i]
		if to == from || len(to.child.entries) == most || math.Abs(from.toCentre-to.toCentre) >= reach+to.radius {
			continue
		}
		e.toCentre = t.measure(m, e.object, to.object, to.radius)
		if e.toCentre < to.radius {
			t.add(to.child, e)
			leaf.remove(farthest)
			from.radius = leaf.reach()
			return true
		}
	}
	return false
}
