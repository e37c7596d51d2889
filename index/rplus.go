package index

import (
	"math/bits"

	"plat/internal/halt"
)

// rplus is the R+-tree (Sellis, Roussopoulos and Faloutsos, 1987). The regions of
// a node's children tile its own with no overlap, and an entry is in every leaf
// whose region it crosses.
//
// The paper has no answer for more boxes on one point than a leaf holds, and no
// bound on copies. Two rules supply them:
//
//   - A leaf is cut only where that parts more entries than it copies (see
//     worthwhile). Otherwise it grows a chain of overflow pages.
//   - Packing makes at most packedCopies copies an entry, and the tree repacks
//     itself rather than exceed maxCopies.
type rplus struct {
	// copies counts the entries in all leaves, and peak is the tree's largest size since it was packed.
	copies, peak int
}

const (
	packedCopies = 3
	// maxCopies is twice packedCopies, so that the edits between two repacks pay for one.
	maxCopies = 2 * packedCopies
)

// rplusEdit is one change to an R+ tree.
type rplusEdit struct {
	tree   *Tree
	copies int
	// meter can stop a packing, but no other change.
	meter *halt.Meter
}

func (r rplus) insert(t *Tree, e Entry) {
	edit := rplusEdit{tree: t, copies: r.copies, meter: new(halt.Meter)}
	pieces := edit.insert(&t.root, everywhere, e)
	for len(pieces) > 1 {
		pieces = edit.parents(pieces, everywhere)
	}
	if len(pieces) == 1 {
		t.root = pieces[0].node
	}
	r.settle(t, edit.copies, t.size+1)
}

func (r rplus) delete(t *Tree, e Entry) bool {
	// A search for one corner follows a single path.
	corner := Box{e.Box.MinX, e.Box.MinY, e.Box.MinX, e.Box.MinY}
	for found := range t.Search(corner) {
		if found == e {
			edit := rplusEdit{tree: t, copies: r.copies}
			edit.delete(&t.root, e)
			r.settle(t, edit.copies, t.size-1)
			return true
		}
	}
	return false
}

// settle repacks a tree that has too many copies or, since leaves are never
// merged, has lost three quarters of its entries.
func (r rplus) settle(t *Tree, copies, size int) {
	t.strategy = rplus{copies: copies, peak: max(r.peak, size)}
	if copies > maxCopies*size || size < r.peak/4 {
		r.pack(new(halt.Meter), t, t.entries())
	}
}

// insert returns nil, or the pieces that replace the node.
func (edit *rplusEdit) insert(link **node, region Box, e Entry) []piece {
	if (*link).leaf() {
		return edit.insertInLeaf(link, region, e)
	}
	n := edit.tree.own(link)
	var added []piece
	for i := range n.len() {
		if !n.regions[i].Intersects(e.Box) {
			continue
		}
		n.boxes[i] = n.boxes[i].union(e.Box.clip(n.regions[i]))
		pieces := edit.insert(&n.children[i], n.regions[i], e)
		if pieces == nil {
			continue
		}
		first := pieces[0]
		n.children[i] = first.node
		n.regions[i] = first.region
		n.boxes[i] = first.node.bounds().clip(first.region)
		added = append(added, pieces[1:]...)
	}
	if added == nil {
		return nil
	}
	return edit.parents(append(n.pieces(), added...), region)
}

func (edit *rplusEdit) insertInLeaf(link **node, region Box, e Entry) []piece {
	n := *link
	edit.copies++
	// A chain is tried again only each time it has doubled.
	if n.count == fanout && bits.OnesCount(n.pages()) == 1 {
		entries := append(n.appendEntries(nil), e)
		edit.copies -= len(entries)
		return edit.plan(entries, region, len(entries)).pieces(nil)
	}
	edit.tree.addToBucket(link, e)
	return nil
}

// parents makes one inner node of the children that tile a region or, if they are too many, several.
func (edit *rplusEdit) parents(children []piece, region Box) []piece {
	if len(children) <= fanout {
		return []piece{edit.tree.innerPiece(children, region)}
	}
	regions := make([]Box, len(children))
	for i := range children {
		regions[i] = children[i].region
	}
	// The regions were made by straight cuts, so some cut always parts them.
	c := cheapestCut(regions, innerCrossingCost)
	low, high := edit.divide(children, c)
	lowRegion, highRegion := c.halves(region)
	return append(edit.parents(low, lowRegion), edit.parents(high, highRegion)...)
}

// divide deals pieces to the two sides of a cut, and splits those that it crosses all the way down.
func (edit *rplusEdit) divide(pieces []piece, c cut) (low, high []piece) {
	for _, p := range pieces {
		lowRegion, highRegion := c.halves(p.region)
		switch {
		case !c.reachesHigh(p.region):
			low = append(low, p)
		case !c.reachesLow(p.region):
			high = append(high, p)
		case p.node.leaf():
			entries := p.node.appendEntries(nil)
			below, above := c.deal(entries)
			edit.copies -= len(entries)
			low = append(low, edit.leaf(below, lowRegion))
			high = append(high, edit.leaf(above, highRegion))
		default:
			below, above := edit.divide(p.node.pieces(), c)
			low = append(low, edit.tree.innerPiece(below, lowRegion))
			high = append(high, edit.tree.innerPiece(above, highRegion))
		}
	}
	return low, high
}

// delete removes every copy of e below n.
func (edit *rplusEdit) delete(link **node, e Entry) {
	if (*link).leaf() {
		edit.copies--
		edit.tree.removeFromBucket(link, e)
		return
	}
	n := edit.tree.own(link)
	for hits := n.hits(e.Box); hits != 0; hits &= hits - 1 {
		i := lowest(hits)
		if !n.regions[i].Intersects(e.Box) {
			continue
		}
		edit.delete(&n.children[i], e)
		n.boxes[i] = n.children[i].bounds().clip(n.regions[i])
	}
}

func (edit *rplusEdit) leaf(entries []Entry, region Box) piece {
	edit.copies += len(entries)
	return piece{edit.tree.newBucket(entries), region}
}
