package index

import (
	"cmp"
	"slices"
	"sort"

	"plat/internal/geometry/hilbert"
	"plat/internal/halt"
)

const (
	defaultSiblings = 2
	maxSiblings     = 8
	hilbertMinFill  = fanout / 2
)

// hilbertStrategy is the Hilbert R-tree (Kamel and Faloutsos, 1994). Entries
// are ordered by the Hilbert value of their centres, as in a B+ tree, so each
// node has neighbours to share its load with before it must split. Leaves store
// no values: working one out is cheaper than eight more bytes an entry.
type hilbertStrategy struct {
	siblings int
	domain   Box
	curve    hilbert.Curve
	// follows is set where the domain is taken from the data.
	follows bool
}

func newHilbertStrategy(options Options) *hilbertStrategy {
	h := hilbertStrategy{
		siblings: cmp.Or(options.Siblings, defaultSiblings),
		follows:  options.Domain == Box{},
	}
	return h.over(options.Domain)
}

// over returns a copy of h whose curve covers the domain.
func (h hilbertStrategy) over(domain Box) *hilbertStrategy {
	h.domain = domain
	h.curve = hilbert.Over(float64(domain.MinX), float64(domain.MinY), max(domain.width(), domain.height()))
	return &h
}

func (h *hilbertStrategy) value(b Box) uint64 { return h.curve.Value(b.centre()) }

// largest returns the largest Hilbert value at or below entry i.
func (h *hilbertStrategy) largest(n *node, i int) uint64 {
	if n.leaf() {
		return h.value(n.boxes[i])
	}
	return n.keys[i]
}

func (h *hilbertStrategy) slotFor(n *node) slot {
	return slot{box: n.bounds(), key: h.largest(n, n.len()-1), child: n}
}

func (h *hilbertStrategy) insert(t *Tree, e Entry) {
	if h.follows && !h.domain.Covers(e.Box) {
		h.pack(nil, t, append(t.entries(), e))
		return
	}
	root := t.own(&t.root)
	overflow := h.insertBelow(t, root, e, h.value(e.Box))
	if overflow != nil {
		halves := h.deal(t, overflow, root.level, 2)
		t.root = t.newNode(root.level + 1).fill(halves)
	}
}

// insertBelow returns nil or, if n has no room, all its entries and the new one in order.
func (h *hilbertStrategy) insertBelow(t *Tree, n *node, e Entry, value uint64) (overflow []slot) {
	i := sort.Search(n.len(), func(i int) bool { return h.largest(n, i) > value })
	if n.leaf() {
		if n.count == fanout {
			return slices.Insert(n.slots(), i, e.slot())
		}
		n.insert(i, e.slot())
		return nil
	}
	i = min(i, n.len()-1)
	child := t.own(&n.children[i])
	overflow = h.insertBelow(t, child, e, value)
	if overflow != nil {
		return h.handleOverflow(t, n, i, overflow)
	}
	n.boxes[i] = n.boxes[i].union(e.Box)
	n.keys[i] = max(n.keys[i], value)
	return nil
}

// handleOverflow spreads child i's entries over it and its s-1 cooperating
// siblings, and over one node more only if all are full.
func (h *hilbertStrategy) handleOverflow(t *Tree, parent *node, i int, entries []slot) (overflow []slot) {
	from, to := cooperating(parent, i, h.siblings, emptiest)
	pool := make([]slot, 0, (to-from)*fanout+1)
	for k := from; k < to; k++ {
		if k == i {
			pool = append(pool, entries...)
		} else {
			pool = parent.children[k].appendSlots(pool)
		}
	}
	nodes := max(to-from, (len(pool)+fanout-1)/fanout)
	return replaceChildren(parent, from, to, h.deal(t, pool, parent.level-1, nodes))
}

// The signs that cooperating takes.
const (
	emptiest = -1
	fullest  = +1
)

// cooperating returns the emptiest or the fullest run of up to size children around child i.
func cooperating(parent *node, i, size, sign int) (from, to int) {
	size = min(size, parent.len())
	first := max(i-size+1, 0)
	best := 0
	for start := first; start <= i && start+size <= parent.len(); start++ {
		score := 0
		for _, child := range parent.children[start : start+size] {
			score += sign * child.len()
		}
		if start == first || score > best {
			from, best = start, score
		}
	}
	return from, from + size
}

// deal shares ordered entries evenly among new nodes and returns the slots for those.
func (h *hilbertStrategy) deal(t *Tree, entries []slot, level int32, nodes int) []slot {
	dealt := make([]slot, nodes)
	for k := range dealt {
		from, to := k*len(entries)/nodes, (k+1)*len(entries)/nodes
		n := t.newNode(level).fill(entries[from:to])
		dealt[k] = h.slotFor(n)
	}
	return dealt
}

// replaceChildren swaps a run of children for others. If they do not fit, it
// returns all the entries and leaves the parent to be replaced in turn.
func replaceChildren(parent *node, from, to int, with []slot) (overflow []slot) {
	if len(with) == to-from {
		for k, s := range with {
			parent.set(from+k, s)
		}
		return nil
	}
	entries := slices.Replace(parent.slots(), from, to, with...)
	if len(entries) > fanout {
		return entries
	}
	parent.fill(entries)
	return nil
}

func (h *hilbertStrategy) delete(t *Tree, e Entry) bool {
	path := t.pathTo(e)
	if path == nil {
		return false
	}
	h.deleteBelow(t, t.own(&t.root), path)
	t.shorten()
	return true
}

func (h *hilbertStrategy) deleteBelow(t *Tree, n *node, path []int) {
	i := path[0]
	if n.leaf() {
		n.remove(i)
		return
	}
	child := t.own(&n.children[i])
	h.deleteBelow(t, child, path[1:])
	if child.count >= hilbertMinFill {
		n.set(i, h.slotFor(child))
		return
	}
	// Borrow from s siblings or, if they have nothing to spare, merge s+1 nodes into s.
	from, to := cooperating(n, i, h.siblings+1, fullest)
	var pool []slot
	for _, sibling := range n.children[from:to] {
		pool = sibling.appendSlots(pool)
	}
	nodes := min(to-from, len(pool)/hilbertMinFill)
	replaceChildren(n, from, to, h.deal(t, pool, child.level, nodes))
}

// pack fills leaves in Hilbert order, and each level above in the order of the one below.
func (h *hilbertStrategy) pack(_ *halt.Meter, t *Tree, entries []Entry) {
	if len(entries) == 0 {
		t.root = t.newNode(0)
		return
	}
	if h.follows {
		h = h.over(roomAround(entries))
		t.strategy = h
	}
	order := make([]hilbert.Keyed, len(entries))
	h.sort(order, entries)
	var level []slot
	for from, to := range runs(len(order)) {
		level = append(level, h.slotFor(t.newNode(0).fillLeaf(order[from:to], entries)))
	}
	t.root = h.stack(t, level)
}

// sort fills order with the entries' places, by rising Hilbert value. Equal ones keep their order.
func (h *hilbertStrategy) sort(order []hilbert.Keyed, entries []Entry) {
	for i := range entries {
		order[i] = hilbert.Keyed{Value: h.curve.Path(entries[i].Box.centre()), Item: i}
	}
	hilbert.Trace(order)
	hilbert.Sort(order)
}

// fillLeaf replaces a leaf's entries with the chosen ones.
func (n *node) fillLeaf(chosen []hilbert.Keyed, entries []Entry) *node {
	for i, k := range chosen {
		n.boxes[i], n.keys[i] = entries[k.Item].Box, entries[k.Item].ID
	}
	n.count = int32(len(chosen))
	return n
}

// stack builds the levels above one, and returns the root.
func (h *hilbertStrategy) stack(t *Tree, level []slot) *node {
	for len(level) > 1 {
		above := make([]slot, 0, len(level)/fanout+1)
		for from, to := range runs(len(level)) {
			parent := t.newNode(level[0].child.level + 1).fill(level[from:to])
			above = append(above, h.slotFor(parent))
		}
		level = above
	}
	return level[0].child
}

// roomAround returns a square twice as wide as the entries reach. Each repack
// thus widens the curve by half at least, and there are few of them.
func roomAround(entries []Entry) Box {
	all := nowhere
	for i := range entries {
		all = all.union(entries[i].Box)
	}
	x, y := all.centre()
	reach := max(all.width(), all.height())
	return Enclose(x-reach, y-reach, x+reach, y+reach).clip(finite)
}
