package mtree

import (
	"slices"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Delete shrinks the balls above the item, and inserts anew the entries of nodes that it leaves underfull.
func (t *tree[T]) Delete(m *halt.Meter, item search.Item[T]) bool {
	leaf, ok := t.leafOf[item.ID]
	if !ok {
		return false
	}
	delete(t.leafOf, item.ID)
	leaf.remove(slices.IndexFunc(leaf.entries, func(e entry[T]) bool { return e.id == item.ID }))
	var dissolved []*node[T]
	for n := leaf; n != t.root; n = n.parent {
		if len(n.entries) < t.variant.least() {
			n.parent.remove(n.place())
			dissolved = append(dissolved, n)
			continue
		}
		ball := n.ball()
		ball.radius = min(ball.radius, n.reach())
	}
	for _, n := range dissolved {
		for _, e := range n.entries {
			t.insert(m, e, n.level)
		}
	}
	if t.root.level > 0 && len(t.root.entries) == 1 {
		t.root = t.root.entries[0].child
		t.root.parent = nil
		for i := range t.root.entries {
			t.root.entries[i].toCentre = 0
		}
	}
	return true
}
