package index

import (
	"iter"
	"math/bits"
)

// Search yields, once each and in no set order, the entries whose boxes
// intersect the window. Ranging over it allocates nothing.
func (t *Tree) Search(window Box) iter.Seq[Entry] {
	return func(yield func(Entry) bool) { t.searchWindow(window, yield) }
}

// searchWindow names the two kinds that have a search of their own, since yield would escape through an interface.
func (t *Tree) searchWindow(window Box, yield func(Entry) bool) {
	switch s := t.strategy.(type) {
	case *ubTree:
		s.search(t, t.root, everywhere, t.root.reach(), 0, window, yield)
	case gridFile:
		s.search(t, window, yield)
	default:
		t.search(t.root, everywhere, window, yield)
	}
}

// search reports whether to go on. box is n's box in its parent.
func (t *Tree) search(n *node, box, window Box, yield func(Entry) bool) bool {
	if n.leaf() {
		return t.searchLeaf(n, box, window, yield)
	}
	t.visit()
	hits := n.hits(window)
	for ahead := hits; ahead != 0; ahead &= ahead - 1 {
		prefetch(n.children[lowest(ahead)])
	}
	for ; hits != 0; hits &= hits - 1 {
		i := lowest(hits)
		if !t.search(n.children[i], n.boxes[i], window, yield) {
			return false
		}
	}
	return true
}

func (t *Tree) searchLeaf(n *node, box, window Box, yield func(Entry) bool) bool {
	for ; n != nil; n = n.overflow {
		t.visit()
		hits := n.all()
		if t.clipped || !window.Covers(box) {
			hits = n.hits(window)
		}
		for ; hits != 0; hits &= hits - 1 {
			i := lowest(hits)
			if t.clipped && !box.answersFor(n.boxes[i], window) {
				continue
			}
			if !yield(n.entry(i)) {
				return false
			}
		}
	}
	return true
}

// answersFor picks, among the disjoint leaves that hold copies of an entry, the
// one that reports a match: the leaf with the low corner of the intersection.
func (b Box) answersFor(one, other Box) bool {
	x, y := max(one.MinX, other.MinX), max(one.MinY, other.MinY)
	return b.MinX <= x && x <= b.MaxX && b.MinY <= y && y <= b.MaxY
}

// lowest returns the position of a mask's lowest set bit.
func lowest(mask uint32) int { return bits.TrailingZeros32(mask) % fanout }
