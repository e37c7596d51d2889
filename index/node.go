package index

import (
	"cmp"
	"slices"
	"sync/atomic"
)

// fanout is the most entries in a node: one bit each in a uint32 mask. A wider
// node makes a lower tree, but a longer scan and a dearer copy on write.
const fanout = 32

// node is the one layout that every kind shares. Its boxes are contiguous, so
// scanning them reads eight cache lines and follows no pointer.
type node struct {
	count int32
	// level is 0 for a leaf, and one more than its children's in a tree that is balanced
	// by height. In a k-d tree or a quadtree it is a tier, and at least its children's.
	level int32
	// children is nil for a leaf.
	children *[fanout]*node
	// overflow chains the further pages of a bucket that cannot be split.
	overflow *node
	// regions is set in the inner nodes of an R+ or K-D-B tree, and for another use in those of a UB-tree.
	regions *[fanout]Box
	// owner marks the one tree that may change this node in place.
	owner uint64
	// derived is the result of Derive. A change drops it.
	derived atomic.Pointer[any]

	boxes [fanout]Box
	// keys holds ids in a leaf. In an inner node, it has for each child the largest key
	// below it in the ordered kinds, and its count of entries in a k-d tree or a quadtree.
	keys [fanout]uint64
}

// slot is one entry of a node of any level, taken out to be moved or sorted.
type slot struct {
	box   Box
	key   uint64
	child *node
}

func (e Entry) slot() slot { return slot{box: e.Box, key: e.ID} }

func boundsOf(entries []slot) Box {
	all := nowhere
	for i := range entries {
		all = all.union(entries[i].box)
	}
	return all
}

// sortAlong sorts by one edge on an axis, then by the other.
func sortAlong(entries []slot, on axis, first, second func(Box, axis) float32) {
	slices.SortFunc(entries, func(a, b slot) int {
		if order := cmp.Compare(first(a.box, on), first(b.box, on)); order != 0 {
			return order
		}
		return cmp.Compare(second(a.box, on), second(b.box, on))
	})
}

func (n *node) leaf() bool        { return n.children == nil }
func (n *node) len() int          { return int(n.count) }
func (n *node) entry(i int) Entry { return Entry{n.boxes[i], n.keys[i]} }

func (n *node) slot(i int) slot {
	s := slot{box: n.boxes[i], key: n.keys[i]}
	if !n.leaf() {
		s.child = n.children[i]
	}
	return s
}

func (n *node) set(i int, s slot) {
	n.boxes[i], n.keys[i] = s.box, s.key
	if !n.leaf() {
		n.children[i] = s.child
	}
}

// appendSlots appends the node's entries to list.
func (n *node) appendSlots(list []slot) []slot {
	for i := range n.len() {
		list = append(list, n.slot(i))
	}
	return list
}

// slots returns the node's entries, with room for the one that makes it overfull.
func (n *node) slots() []slot { return n.appendSlots(make([]slot, 0, fanout+1)) }

// fill replaces the node's entries.
func (n *node) fill(list []slot) *node {
	for i, s := range list {
		n.set(i, s)
	}
	n.count = int32(len(list))
	if !n.leaf() {
		clear(n.children[n.count:])
	}
	return n
}

// insert puts s at position i of a node that has room.
func (n *node) insert(i int, s slot) {
	copy(n.boxes[i+1:], n.boxes[i:n.count])
	copy(n.keys[i+1:], n.keys[i:n.count])
	if !n.leaf() {
		copy(n.children[i+1:], n.children[i:n.count])
	}
	n.set(i, s)
	n.count++
}

// remove closes the gap, so the other entries keep their order.
func (n *node) remove(i int) {
	copy(n.boxes[i:], n.boxes[i+1:n.count])
	copy(n.keys[i:], n.keys[i+1:n.count])
	if !n.leaf() {
		copy(n.children[i:], n.children[i+1:n.count])
		n.children[n.count-1] = nil
	}
	n.count--
}

// copyPage takes over another node's boxes, keys and further pages, but not its children.
func (n *node) copyPage(from *node) {
	n.count = from.count
	n.boxes = from.boxes
	n.keys = from.keys
	n.overflow = from.overflow
}

// bounds returns the box around the node's entries, overflow pages included.
func (n *node) bounds() Box {
	all := nowhere
	for ; n != nil; n = n.overflow {
		for _, box := range n.boxes[:n.count] {
			all = all.union(box)
		}
	}
	return all
}

// asSlot returns the entry that stands for n in its parent.
func (n *node) asSlot() slot { return slot{box: n.bounds(), child: n} }

// hits returns a bit for each entry whose box intersects the window.
func (n *node) hits(window Box) uint32 { return intersecting(&n.boxes, &window) & n.all() }

// all returns a bit for each entry.
func (n *node) all() uint32 { return uint32(uint64(1)<<uint(n.count) - 1) }

func (t *Tree) newNode(level int32) *node {
	n := &node{level: level, owner: t.owner.Load()}
	if level > 0 {
		n.children = new([fanout]*node)
	}
	return n
}

// own makes the node at link safe to change, copying it if a snapshot shares it.
func (t *Tree) own(link **node) *node {
	shared := *link
	if shared.owner == t.owner.Load() {
		if shared.derived.Load() != nil {
			shared.derived.Store(nil)
		}
		return shared
	}
	n := t.newNode(shared.level)
	n.copyPage(shared)
	if !n.leaf() {
		*n.children = *shared.children
	}
	if shared.regions != nil {
		n.regions = new(*shared.regions)
	}
	*link = n
	return n
}
