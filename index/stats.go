package index

import (
	"iter"
	"unsafe"
)

// Stats describes a tree's shape.
type Stats struct {
	// Height counts the levels down to the deepest leaf. A grid file has two: its directory and its buckets.
	Height int
	// Nodes and Leaves count each overflow page of a leaf as one.
	Nodes, Leaves int
	// Fill is the share of all nodes' room that is in use; in a k-d tree or a quadtree, of the leaves'.
	Fill float64
	// Overlap is the area that pairs of sibling leaves share, over the area of all leaves.
	Overlap float64
	// Duplication is the copies per entry: 1, except in an R+ tree.
	Duplication float64
	// Bytes is the memory that the nodes take.
	Bytes int
}

// nodeBytes rounds a node up to the size that Go's allocator gives it.
const nodeBytes = (int(unsafe.Sizeof(node{})) + 127) / 128 * 128

// Stats walks the whole tree to describe it.
func (t *Tree) Stats() Stats {
	var c census
	c.add(t.root)
	s := Stats{
		Height:      t.root.height(),
		Nodes:       c.nodes,
		Leaves:      c.leaves,
		Fill:        float64(c.slots) / float64(c.nodes*fanout),
		Duplication: 1,
		Bytes:       c.bytes,
	}
	switch kind := t.strategy.(type) {
	case kdTree, quadtree:
		s.Fill = float64(c.copies) / float64(c.leaves*fanout)
	case gridFile:
		s.Height = gridHeight
		s.Bytes += 8 * kind.cellCount()
	}
	if c.leafArea > 0 {
		s.Overlap = c.sharedArea / c.leafArea
	}
	if t.size > 0 {
		s.Duplication = float64(c.copies) / float64(t.size)
	}
	return s
}

// Figures returns what only some kinds have, by name. docs/indexes.md lists them. It walks the whole tree.
func (t *Tree) Figures() map[string]float64 {
	var c census
	c.add(t.root)
	figures := map[string]float64{}
	if t.hollow {
		figures["emptyLeaves"] = float64(c.emptyLeaves)
		figures["overflowPages"] = float64(c.overflowPages)
	}
	switch s := t.strategy.(type) {
	case *guttman:
		figures["minFill"] = float64(s.minFill) / fanout
	case *hilbertStrategy:
		figures["siblings"] = float64(s.siblings)
	case *ubTree:
		figures["widestBox"] = t.root.reach().width()
		figures["highestBox"] = t.root.reach().height()
	case kdTree:
		figures["meanDepth"] = t.root.meanDepth()
	case quadtree:
		figures["meanDepth"] = t.root.meanDepth()
		figures["side"] = s.root.side
	case gridFile:
		figures["columns"] = float64(s.size(axisX))
		figures["rows"] = float64(s.size(axisY))
		figures["cells"] = float64(s.cellCount())
		figures["buckets"] = float64(c.leaves - c.overflowPages - 1)
		figures["boxesApart"] = float64(s.apart)
		if s.apart == 0 {
			figures["emptyLeaves"]--
		}
	}
	return figures
}

func (n *node) height() int {
	below := 0
	for i := 0; !n.leaf() && i < n.len(); i++ {
		below = max(below, n.children[i].height())
	}
	return below + 1
}

// meanDepth is that of the entries, in a tree whose keys count them.
func (n *node) meanDepth() float64 {
	if n.leaf() {
		return 0
	}
	sum := 0.0
	for i, child := range n.children[:n.count] {
		sum += float64(n.keys[i]) * child.meanDepth()
	}
	return 1 + sum/float64(n.total())
}

// census holds the sums that Stats is worked out from.
type census struct {
	nodes, leaves, bytes       int
	emptyLeaves, overflowPages int
	// slots counts the entries of all nodes, and copies those of the leaves.
	slots, copies        int
	leafArea, sharedArea float64
}

// add counts n and all that is below it.
func (c *census) add(n *node) {
	for page := n; page != nil; page = page.overflow {
		c.nodes++
		if page != vacant {
			c.bytes += nodeBytes
		}
		c.slots += page.len()
		if page.leaf() {
			c.leaves++
			c.copies += page.len()
		}
	}
	if n.leaf() {
		c.overflowPages += int(n.pages()) - 1
		if n.count == 0 {
			c.emptyLeaves++
		}
		return
	}
	c.bytes += int(unsafe.Sizeof(*n.children))
	if n.regions != nil {
		c.bytes += int(unsafe.Sizeof(*n.regions))
	}
	leaves := make([]Box, 0, fanout)
	for i, child := range n.children[:n.count] {
		c.add(child)
		if child.leaf() {
			leaves = append(leaves, n.boxes[i])
		}
	}
	c.addAreas(leaves)
}

// addAreas measures the boxes of sibling leaves.
func (c *census) addAreas(leaves []Box) {
	for i, box := range leaves {
		if box.empty() {
			continue
		}
		c.leafArea += box.area()
		for _, sibling := range leaves[:i] {
			c.sharedArea += box.overlap(sibling)
		}
	}
}

// Level yields the box and the number of entries of each node at a depth, where the root is at 0.
func (t *Tree) Level(depth int) iter.Seq2[Box, int] {
	return func(yield func(Box, int) bool) { t.root.atDepth(t.root.bounds(), depth, yield) }
}

func (n *node) atDepth(box Box, depth int, yield func(Box, int) bool) bool {
	if depth == 0 {
		if box.empty() {
			return true
		}
		return yield(box, n.bucketLen())
	}
	if n.leaf() {
		return true
	}
	for i := range n.len() {
		if !n.children[i].atDepth(n.boxes[i], depth-1, yield) {
			return false
		}
	}
	return true
}
