package index

import (
	"slices"

	"plat/internal/halt"
)

// kdTree is the k-d tree (Bentley, 1975), with buckets for leaves. An inner node has two children, and parts
// them on x at an even depth and on y at an odd one. Equal centres are parted by id, so no bucket ever grows.
//
// It is kept balanced as a scapegoat tree is: the highest subtree that has become lopsided is built anew by medians.
type kdTree struct{}

const (
	// pivotSlot is where, past its two children, an inner node keeps a copy of the least entry that went high.
	pivotSlot = 2
	// lopsided is the most that one side may hold, in tenths.
	lopsided = 7
)

func (a axis) other() axis { return 1 - a }

func (n *node) sideOf(e Entry, on axis) int {
	if compareAlong(on, e, n.entry(pivotSlot)) < 0 {
		return 0
	}
	return 1
}

// isBalanced is given how many entries the two sides have. Half a bucket is too few for two.
func isBalanced(one, other int) bool {
	total := one + other
	return total > fanout/2 && 10*max(one, other) <= lopsided*total
}

func (k kdTree) insert(t *Tree, e Entry) {
	link, on := &t.root, axisX
	for !(*link).leaf() {
		n := t.own(link)
		side := n.sideOf(e, on)
		if !isBalanced(int(n.keys[side])+1, int(n.keys[1-side])) {
			break
		}
		n.keys[side]++
		n.boxes[side] = n.boxes[side].union(e.Box)
		n.level = tier(n.total())
		link = &n.children[side]
		on = on.other()
	}
	if n := *link; n.leaf() && n.count < fanout {
		t.addToBucket(link, e)
		return
	}
	entries := append((*link).appendEntries(nil), e)
	*link = k.build(new(halt.Meter), t, entries, on)
}

func (k kdTree) delete(t *Tree, e Entry) bool {
	n, on := t.root, axisX
	for !n.leaf() {
		n = n.children[n.sideOf(e, on)]
		on = on.other()
	}
	if !n.bucketHolds(e) {
		return false
	}
	k.deleteBelow(t, &t.root, e, axisX)
	return true
}

func (k kdTree) deleteBelow(t *Tree, link **node, e Entry, on axis) {
	if (*link).leaf() {
		t.removeFromBucket(link, e)
		return
	}
	n := t.own(link)
	side := n.sideOf(e, on)
	n.keys[side]--
	if !isBalanced(int(n.keys[0]), int(n.keys[1])) {
		rest := slices.DeleteFunc(n.appendEntries(nil), func(other Entry) bool { return other == e })
		*link = k.build(new(halt.Meter), t, rest, on)
		return
	}
	k.deleteBelow(t, &n.children[side], e, on.other())
	n.boxes[side] = n.children[side].bounds()
	n.level = tier(n.total())
}

func (k kdTree) pack(m *halt.Meter, t *Tree, entries []Entry) {
	t.root = k.build(m, t, slices.Clone(entries), axisX)
}

// build cuts by medians. It reorders the entries.
func (k kdTree) build(m *halt.Meter, t *Tree, entries []Entry, on axis) *node {
	if len(entries) <= fanout {
		return t.newBucket(entries)
	}
	if m.Stops(len(entries)) {
		return vacant
	}
	half := len(entries) / 2
	selectAlong(on, entries, half)
	n := t.newNode(tier(len(entries)))
	n.boxes[pivotSlot] = entries[half].Box
	n.keys[pivotSlot] = entries[half].ID
	for i, side := range [...][]Entry{entries[:half], entries[half:]} {
		n.set(i, counted(k.build(m, t, side, on.other()), len(side)))
	}
	n.count = 2
	return n
}

func (kdTree) rootCell(t *Tree) Box { return t.root.bounds() }

func (kdTree) childCell(n *node, cell Box, depth, i int) Box {
	on := axis(depth % 2)
	c := cut{on: on, at: n.boxes[pivotSlot].middle(on)}
	low, high := c.halves(cell)
	if i == 0 {
		return low.touching().clip(cell)
	}
	return high.clip(cell)
}
