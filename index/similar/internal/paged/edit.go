package paged

import (
	"slices"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// edit is one insert or delete, with all that follows from it.
type edit struct {
	*Tree
	meter *halt.Meter
	// homeless has the entries that are yet to be inserted from the root.
	homeless []Entry
	// evicted has a bit for each level at which reinsertion has been forced.
	evicted uint64
}

// Insert adds a vector.
func (t *Tree) Insert(m *halt.Meter, item search.Item[search.Vector]) {
	e := edit{Tree: t, meter: m}
	e.place(t.root, vectorEntry(item.ID, item.Object))
	e.finish()
}

// Delete removes a vector, and reports whether it was there.
func (t *Tree) Delete(m *halt.Meter, item search.Item[search.Vector]) bool {
	e := edit{Tree: t, meter: m}
	if !e.remove(t.root, item) {
		return false
	}
	e.finish()
	for len(t.root.Children) == 1 {
		t.root = t.root.Children[0]
	}
	return true
}

func (e *edit) finish() {
	e.settleRoot()
	for i := 0; i < len(e.homeless) && !e.meter.Stops(1); i++ {
		e.place(e.root, e.homeless[i])
		e.settleRoot()
	}
}

// place puts an entry at its own level under a node, which it may leave overfull.
func (e *edit) place(n *Node, entry Entry) {
	e.meter.Count(n.Len() * e.Dimensions)
	if n.Level == 0 || entry.Child != nil && entry.Child.Level == n.Level-1 {
		n.add(entry)
		return
	}
	i := e.kind.Choose(e.meter, n, entry)
	e.place(n.Children[i], entry)
	e.settle(n, i)
}

func (e *edit) overfull(n *Node) bool { return e.blocksFor(n) > n.Blocks }

// settle follows a change to child i.
func (e *edit) settle(n *Node, i int) {
	child := n.Children[i]
	if e.overfull(child) && !e.evict(child) {
		if sibling := e.split(child); sibling != nil {
			e.adopt(n, sibling)
		}
	}
	e.refresh(n, i)
}

func (e *edit) settleRoot() {
	old := e.root
	if e.overfull(old) {
		if sibling := e.split(old); sibling != nil {
			e.root = e.newNode(old.Level + 1)
			e.adopt(e.root, old)
			e.adopt(e.root, sibling)
		}
	}
	old.Blocks = e.blocksFor(old)
}

// evict forces reinsertion, if the kind does so and it has not yet happened at this level.
func (e *edit) evict(n *Node) bool {
	kind, ok := e.kind.(Reinserter)
	if !ok || e.evicted>>n.Level&1 == 1 {
		return false
	}
	e.evicted |= 1 << n.Level
	e.homeless = append(e.homeless, n.take(kind.Evict(n))...)
	return true
}

// split returns the new half of a node, or nil if the kind would rather have a supernode.
func (e *edit) split(n *Node) *Node {
	cut, ok := e.kind.Split(e.meter, n, e.Least(n.Level))
	if !ok {
		return nil
	}
	sibling := e.newNode(n.Level)
	sibling.reserve(len(cut.Moved), n)
	for _, entry := range n.take(cut.Moved) {
		sibling.add(entry)
	}
	if e.History {
		n.History = n.History.With(cut.Axis)
		sibling.History = n.History
	}
	return sibling
}

// remove takes a vector from under a node, which it may leave underfull or overfull.
func (e *edit) remove(n *Node, item search.Item[search.Vector]) bool {
	if e.meter.Stops(n.Len() * e.Dimensions) {
		return false
	}
	if n.Level == 0 {
		i := slices.Index(n.Page.IDs, item.ID)
		if i < 0 || !slices.Equal(n.Page.Vector(i), item.Object) {
			return false
		}
		n.Page.Remove(i)
		return true
	}
	for i, child := range n.Children {
		if item.ID < child.ids.least || item.ID > child.ids.most || !e.kind.Holds(n.Region(i), item.Object) {
			continue
		}
		if !e.remove(child, item) {
			continue
		}
		if child.Len() < e.Least(child.Level) {
			e.dissolve(n, i)
		} else {
			e.settle(n, i)
		}
		return true
	}
	return false
}

// dissolve does away with child i, which has a sibling.
func (e *edit) dissolve(n *Node, i int) {
	child := n.take([]int{i})[0].Child
	for k := range child.Len() {
		if e.ToSiblings {
			e.place(n, child.Entry(k))
		} else {
			e.homeless = append(e.homeless, child.Entry(k))
		}
	}
}
