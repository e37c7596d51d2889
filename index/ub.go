package index

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"

	"plat/internal/geometry/hilbert"
	"plat/internal/halt"
)

// ubTree is the UB-tree (Bayer, 1997): a B+-tree on the Z-values of the centres, and then on ids.
// An inner node's regions give, for each child, the reach of the boxes below it from their centres.
type ubTree struct {
	domain Box
	curve  zCurve
	// follows is set where the domain is taken from the data.
	follows bool
}

func newUBTree(domain Box) *ubTree {
	return &ubTree{domain: domain, curve: zCurveOver(domain), follows: domain == Box{}}
}

func (u *ubTree) value(b Box) uint64 { return u.curve.value(b.centre()) }

// valueAt returns the greatest Z-value at or below slot i.
func (u *ubTree) valueAt(n *node, i int) uint64 {
	if n.leaf() {
		return u.value(n.boxes[i])
	}
	return n.keys[i]
}

// lastAt returns the last entry at or below slot i.
func (n *node) lastAt(i int) Entry {
	for !n.leaf() {
		n = n.children[i]
		i = n.len() - 1
	}
	return n.entry(i)
}

// at returns the B+-tree, turned to an entry.
func (u *ubTree) at(t *Tree, e Entry) bplus {
	z := u.value(e.Box)
	seek := func(n *node) int {
		return sort.Search(n.len(), func(i int) bool {
			other := u.valueAt(n, i)
			return other > z || other == z && compareIdentity(n.lastAt(i), e) >= 0
		})
	}
	slotFor := func(n *node) slot { return slot{box: n.bounds(), key: u.valueAt(n, n.len()-1), child: n} }
	return bplus{tree: t, seek: seek, slotFor: slotFor, changed: measureReaches}
}

// extent returns a box of the same size about the origin, rounded outward.
func (b Box) extent() Box {
	return Enclose(-b.width()/2, -b.height()/2, b.width()/2, b.height()/2)
}

func measureReaches(n *node, from, to int) {
	if n.regions == nil {
		n.regions = new([fanout]Box)
	}
	for i := from; i < to; i++ {
		n.regions[i] = n.children[i].reach()
	}
}

// reach is the extent of the widest and the highest box below a node.
func (n *node) reach() Box {
	var width, height float64
	sizes := n.boxes[:n.count]
	if !n.leaf() {
		sizes = n.regions[:n.count]
	}
	for _, b := range sizes {
		width = max(width, b.width())
		height = max(height, b.height())
	}
	return Enclose(-width/2, -height/2, width/2, height/2)
}

// centresWithin returns where the centre must be of a box that meets the window and is within that reach.
func centresWithin(window, reach Box) (minX, minY, maxX, maxY float64) {
	const rounding = 1 + 0x1p-40 // A width is not always exact.
	x, y := float64(reach.MaxX)*rounding, float64(reach.MaxY)*rounding
	return float64(window.MinX) - x, float64(window.MinY) - y, float64(window.MaxX) + x, float64(window.MaxY) + y
}

func (u *ubTree) insert(t *Tree, e Entry) {
	if u.follows && !u.domain.Covers(e.Box) {
		u.pack(new(halt.Meter), t, append(t.root.appendEntries(nil), e))
		return
	}
	tree := u.at(t, e)
	tree.insert(e.slot())
}

func (u *ubTree) delete(t *Tree, e Entry) bool {
	tree := u.at(t, e)
	leaf, i := tree.find()
	if i == leaf.len() || leaf.entry(i) != e {
		return false
	}
	tree.remove()
	return true
}

func (u *ubTree) pack(_ *halt.Meter, t *Tree, entries []Entry) {
	if u.follows && len(entries) > 0 {
		u = newUBTree(roomAround(entries))
		u.follows = true
		t.strategy = u
	}
	order := make([]hilbert.Keyed, len(entries))
	for i, e := range entries {
		order[i] = hilbert.Keyed{Value: u.value(e.Box), Item: i}
	}
	hilbert.Sort(order)
	slices.SortFunc(order, func(a, b hilbert.Keyed) int { // It is quick, as only ties are out of place.
		if a.Value != b.Value {
			return cmp.Compare(a.Value, b.Value)
		}
		return compareIdentity(entries[a.Item], entries[b.Item])
	})
	tree := u.at(t, Entry{})
	if len(entries) <= fanout {
		t.root = t.newNode(0).fillLeaf(order, entries)
		return
	}
	var leaves []slot
	for from, to := range runs(len(order)) {
		leaves = append(leaves, tree.slotFor(t.newNode(0).fillLeaf(order[from:to], entries)))
	}
	tree.stack(leaves, 1)
}

// search goes along the curve from the window's lowest corner, and skips each stretch outside it by BIGMIN.
// No value below n is less than start. It reports whether to go on.
func (u *ubTree) search(t *Tree, n *node, box, reach Box, start uint64, window Box, yield func(Entry) bool) bool {
	if n.leaf() {
		return t.searchLeaf(n, box, window, yield)
	}
	t.visit()
	minX, minY, maxX, maxY := centresWithin(window, reach)
	cells := zWindow{low: u.curve.value(minX, minY), high: u.curve.value(maxX, maxY)}
	hits := n.hits(window)
	for i := 0; hits>>i != 0; i++ {
		next, found := cells.bigMin(start)
		skipped, _ := slices.BinarySearch(n.keys[i:n.count], next)
		i += skipped
		if !found || i == n.len() {
			break
		}
		if hits>>i&1 == 1 && !u.search(t, n.children[i], n.boxes[i], n.regions[i], next, window, yield) {
			return false
		}
		start = n.keys[i]
	}
	return true
}

// cells are the stretches of the curve that the nodes at a depth stand for. Any border between two nodes'
// values would do, and the roundest makes the fewest rectangles.
func (u *ubTree) cells(t *Tree, depth int, yield func(Cell) bool) {
	bounds := t.root.bounds()
	nodes := t.root.appendAtDepth(nil, depth)
	start := uint64(0)
	for i, n := range nodes {
		end, following := uint64(math.MaxUint64), uint64(0)
		if i+1 < len(nodes) {
			end = u.valueAt(n, n.len()-1)
			following = u.value(nodes[i+1].first().Box)
			if following > end {
				end |= 1<<(bits.Len64(end^following)-1) - 1
			}
		}
		cell := Cell{Entries: n.len()}
		for box := range u.curve.rectangles(start, end) {
			if box.Intersects(bounds) {
				cell.Boxes = append(cell.Boxes, box.clip(bounds))
			}
		}
		if len(cell.Boxes) > 0 && !yield(cell) {
			return
		}
		start = end
		if following > end {
			start++
		}
	}
}

func (n *node) first() Entry {
	for !n.leaf() {
		n = n.children[0]
	}
	return n.entry(0)
}

func (n *node) appendAtDepth(list []*node, depth int) []*node {
	if depth == 0 {
		return append(list, n)
	}
	for i := 0; !n.leaf() && i < n.len(); i++ {
		list = n.children[i].appendAtDepth(list, depth-1)
	}
	return list
}
