package index

import "slices"

// bplus is one change to a B+-tree: the UB-tree, or the grid file's table of buckets. The key of an inner
// node's child is the greatest below it. A node splits at the middle, and borrows or merges under half full.
type bplus struct {
	tree *Tree
	// floor is the level of the nodes whose slots are the tree's items.
	floor int32
	// seek returns the first slot of a node that is not before the item, or the node's length.
	seek func(n *node) int
	// slotFor returns the entry that stands for a node in its parent.
	slotFor func(n *node) slot
	// changed, unless nil, is told of the children of an inner node that are new or have changed.
	changed func(n *node, from, to int)
}

const bplusMinFill = fanout / 2

// find returns the item's place.
func (b *bplus) find() (n *node, i int) {
	n = b.tree.root
	for n.level > b.floor {
		n = n.children[min(b.seek(n), n.len()-1)]
	}
	return n, b.seek(n)
}

func (b *bplus) insert(item slot) {
	b.edit(func(n *node, i int) []slot {
		if n.count == fanout {
			return slices.Insert(n.slots(), i, item)
		}
		n.insert(i, item)
		return nil
	})
}

// remove is for an item that is there.
func (b *bplus) remove() {
	b.edit(func(n *node, i int) []slot {
		n.remove(i)
		return nil
	})
}

// edit calls change with the item's place. That returns nil or, if the node has no room, all that it should hold.
func (b *bplus) edit(change func(n *node, i int) (overflow []slot)) {
	t := b.tree
	root := t.own(&t.root)
	if overflow := b.editBelow(root, change); overflow != nil {
		t.root = b.newNode(root.level+1, b.deal(overflow, root.level))
	}
	if t.root.level > b.floor && t.root.count == 1 {
		t.root = t.root.children[0]
	}
}

func (b *bplus) editBelow(n *node, change func(*node, int) []slot) (overflow []slot) {
	i := b.seek(n)
	if n.level == b.floor {
		return change(n, i)
	}
	i = min(i, n.len()-1)
	child := b.tree.own(&n.children[i])
	from, to := i, i+1
	pool := b.editBelow(child, change)
	switch {
	case pool != nil:
	case child.count >= bplusMinFill:
		n.set(i, b.slotFor(child))
		b.tell(n, from, to)
		return nil
	default:
		from, to = cooperating(n, i, 2, fullest)
		pool = n.children[to-1].appendSlots(n.children[from].slots())
	}
	overflow = replaceChildren(n, from, to, b.deal(pool, child.level))
	if overflow == nil {
		b.tell(n, from, n.len())
	}
	return overflow
}

func (b *bplus) tell(n *node, from, to int) {
	if b.changed != nil && !n.leaf() {
		b.changed(n, from, to)
	}
}

func (b *bplus) newNode(level int32, slots []slot) *node {
	n := b.tree.newNode(level).fill(slots)
	b.tell(n, 0, n.len())
	return n
}

// deal puts slots in as few new nodes as hold them, and returns the slots for those.
func (b *bplus) deal(slots []slot, level int32) []slot {
	var dealt []slot
	for from, to := range runs(len(slots)) {
		dealt = append(dealt, b.slotFor(b.newNode(level, slots[from:to])))
	}
	return dealt
}

// stack makes the tree of some slots, in order, for nodes of a level.
func (b *bplus) stack(slots []slot, level int32) {
	for ; len(slots) > fanout; level++ {
		slots = b.deal(slots, level)
	}
	b.tree.root = b.newNode(level, slots)
}
