package index

import (
	"math"
	"slices"

	"plat/internal/halt"
)

// kdbTree is the K-D-B-tree (Robinson, 1981). The regions of a page's children tile its own, and all leaves
// are at one depth. A page is split by a straight line, and so is every page below it that the line crosses.
// So there is no least fill, and a page may be empty. A leaf grows only if its centres are all equal.
type kdbTree struct {
	// peak is the tree's largest size since it was packed.
	peak int
}

// regionOf returns the child whose region has a box's centre.
func (n *node) regionOf(b Box) int {
	centre := b.point()
	return lowest(intersecting(n.regions, &centre) & n.all())
}

func (k kdbTree) insert(t *Tree, e Entry) {
	pieces := k.insertBelow(t, &t.root, everywhere, e)
	if pieces != nil {
		t.root = t.innerPiece(pieces, everywhere).node
	}
	if t.size >= k.peak {
		t.strategy = kdbTree{peak: t.size + 1}
	}
}

// insertBelow returns nil, or the two pieces that replace the node.
func (k kdbTree) insertBelow(t *Tree, link **node, region Box, e Entry) []piece {
	if (*link).leaf() {
		return k.insertInLeaf(t, link, region, e)
	}
	n := t.own(link)
	i := n.regionOf(e.Box)
	n.boxes[i] = n.boxes[i].union(e.Box)
	halves := k.insertBelow(t, &n.children[i], n.regions[i], e)
	if halves == nil {
		return nil
	}
	children := slices.Replace(n.pieces(), i, i+1, halves...)
	if len(children) <= fanout {
		*link = t.innerPiece(children, region).node
		return nil
	}
	low, high := k.divideAll(t, children, region, cleanestBorder(children))
	return []piece{low, high}
}

func (k kdbTree) insertInLeaf(t *Tree, link **node, region Box, e Entry) []piece {
	n := *link
	if n.count == fanout || n.overflow != nil {
		// The centres of a chain are all equal, so one stands for them.
		entries := []Entry{n.entry(0), e}
		if n.overflow == nil {
			entries = append(n.appendEntries(nil), e)
		}
		if c, parts := widerMedianCut(entries); parts {
			low, high := k.divide(t, piece{n, region}, c)
			if c.takesLow(e.Box) {
				t.addToBucket(&low.node, e)
			} else {
				t.addToBucket(&high.node, e)
			}
			return []piece{low, high}
		}
	}
	t.addToBucket(link, e)
	return nil
}

func widerMedianCut(entries []Entry) (cut, bool) {
	if centres := spread(entries); centres.height() > centres.width() {
		return medianCut(axisY, entries)
	}
	return medianCut(axisX, entries)
}

// cleanestBorder returns a side of some region that crosses few others. It leaves a fifth of them wholly on
// each side, as one always can: with less, sorted input would add a level for every few leaves.
func cleanestBorder(children []piece) cut {
	const crossingCost = 3
	var best cut
	least := math.MaxInt
	for _, on := range axes {
		for _, candidate := range children {
			c := cut{on: on, at: candidate.region.low(on)}
			low, high := 0, 0
			for _, child := range children {
				if !c.reachesHigh(child.region) {
					low++
				} else if !c.reachesLow(child.region) {
					high++
				}
			}
			cost := crossingCost*(len(children)-low-high) + max(low, high)
			if min(low, high) >= len(children)/5 && cost < least {
				best = c
				least = cost
			}
		}
	}
	return best
}

// divide splits a piece that a cut crosses, all the way down.
func (k kdbTree) divide(t *Tree, p piece, c cut) (low, high piece) {
	if !p.node.leaf() {
		return k.divideAll(t, p.node.pieces(), p.region, c)
	}
	low.region, high.region = c.halves(p.region)
	switch {
	case p.node.overflow == nil:
		below, above := partition(p.node.appendEntries(nil), c.takesLow)
		low.node = t.newBucket(below)
		high.node = t.newBucket(above)
	case c.takesLow(p.node.boxes[0]):
		low.node, high.node = p.node, vacant
	default:
		low.node, high.node = vacant, p.node
	}
	return low, high
}

// divideAll makes two pages of the children that tile a region.
func (k kdbTree) divideAll(t *Tree, children []piece, region Box, c cut) (low, high piece) {
	var below, above []piece
	for _, child := range children {
		switch {
		case !c.reachesHigh(child.region):
			below = append(below, child)
		case !c.reachesLow(child.region):
			above = append(above, child)
		default:
			one, other := k.divide(t, child, c)
			below = append(below, one)
			above = append(above, other)
		}
	}
	lowRegion, highRegion := c.halves(region)
	return k.page(t, below, lowRegion), k.page(t, above, highRegion)
}

// page is innerPiece, but makes one child of many that are all empty.
func (k kdbTree) page(t *Tree, children []piece, region Box) piece {
	p := t.innerPiece(children, region)
	if p.node.bounds().empty() {
		empty := piece{vacant, region}
		for range p.node.level {
			empty = t.innerPiece([]piece{empty}, region)
		}
		return empty
	}
	return p
}

func (k kdbTree) delete(t *Tree, e Entry) bool {
	n := t.root
	for !n.leaf() {
		n = n.children[n.regionOf(e.Box)]
	}
	if !n.bucketHolds(e) {
		return false
	}
	k.deleteBelow(t, &t.root, e)
	t.shorten()
	// Regions can interlock so that no two form a rectangle, and then none are joined.
	if t.size-1 < k.peak/4 {
		k.pack(new(halt.Meter), t, t.root.appendEntries(nil))
	}
	return true
}

func (k kdbTree) deleteBelow(t *Tree, link **node, e Entry) {
	if (*link).leaf() {
		t.removeFromBucket(link, e)
		return
	}
	n := t.own(link)
	i := n.regionOf(e.Box)
	k.deleteBelow(t, &n.children[i], e)
	n.boxes[i] = n.children[i].coverWithout(e.Box, n.boxes[i])
	for sibling := range n.len() {
		if n.children[i].fitsWith(n.children[sibling], joinedFill) && formRectangle(n.regions[i], n.regions[sibling]) {
			k.join(t, n, i, sibling)
			return
		}
	}
}

// joinedFill is the most that two pages may hold to be joined, which leaves room before the next split.
const joinedFill = 7 * fanout / 10

func formRectangle(a, b Box) bool {
	sameRows := a.MinY == b.MinY && a.MaxY == b.MaxY
	sameColumns := a.MinX == b.MinX && a.MaxX == b.MaxX
	return sameRows != sameColumns && a.touching().Intersects(b.touching())
}

// join makes one of two children.
func (kdbTree) join(t *Tree, n *node, i, sibling int) {
	one, other := n.children[i], n.children[sibling]
	n.regions[i] = n.regions[i].union(n.regions[sibling])
	n.boxes[i] = n.boxes[i].union(n.boxes[sibling])
	if one.leaf() {
		n.children[i] = t.newBucket(other.appendEntries(one.appendEntries(nil)))
	} else {
		n.children[i] = t.innerPiece(append(one.pieces(), other.pieces()...), n.regions[i]).node
	}
	copy(n.regions[sibling:], n.regions[sibling+1:])
	n.remove(sibling)
}

func (k kdbTree) pack(m *halt.Meter, t *Tree, entries []Entry) {
	t.root = k.plan(m, t, slices.Clone(entries), everywhere).stack(t)
	t.strategy = kdbTree{peak: len(entries)}
}

// plan cuts by medians until the leaves fit. It reorders the entries.
func (k kdbTree) plan(m *halt.Meter, t *Tree, entries []Entry, region Box) *tiling {
	if len(entries) > fanout && !m.Stops(len(entries)) {
		if c, parts := widerMedianCut(entries); parts {
			low, high := partition(entries, c.takesLow)
			lowRegion, highRegion := c.halves(region)
			return fork(region, k.plan(m, t, low, lowRegion), k.plan(m, t, high, highRegion))
		}
	}
	return tip(piece{t.newBucket(entries), region})
}

func (kdbTree) rootCell(t *Tree) Box { return t.root.bounds() }

func (kdbTree) childCell(n *node, cell Box, _, i int) Box { return n.regions[i].touching().clip(cell) }
