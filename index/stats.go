package index

import (
	"iter"
	"unsafe"
)

// Stats describes a tree's shape.
type Stats struct {
	// Height counts the levels, the leaves' included.
	Height int
	// Nodes and Leaves count each overflow page of an R+ leaf as one.
	Nodes, Leaves int
	// Fill is the share of all nodes' room that is in use.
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
		Height:      int(t.root.level) + 1,
		Nodes:       c.nodes,
		Leaves:      c.leaves,
		Fill:        float64(c.slots) / float64(c.nodes*fanout),
		Duplication: 1,
		Bytes:       c.bytes,
	}
	if c.leafArea > 0 {
		s.Overlap = c.sharedArea / c.leafArea
	}
	if t.size > 0 {
		s.Duplication = float64(c.copies) / float64(t.size)
	}
	return s
}

// census holds the sums that Stats is worked out from.
type census struct {
	nodes, leaves, bytes int
	// slots counts the entries of all nodes, and copies those of the leaves.
	slots, copies        int
	leafArea, sharedArea float64
}

// add counts n and all that is below it.
func (c *census) add(n *node) {
	for page := n; page != nil; page = page.overflow {
		c.nodes++
		c.bytes += nodeBytes
		c.slots += page.len()
		if page.leaf() {
			c.leaves++
			c.copies += page.len()
		}
	}
	if n.leaf() {
		return
	}
	c.bytes += int(unsafe.Sizeof(*n.children))
	if n.regions != nil {
		c.bytes += int(unsafe.Sizeof(*n.regions))
	}
	for _, child := range n.children[:n.count] {
		c.add(child)
	}
	if n.level == 1 {
		c.addAreas(n.boxes[:n.count])
	}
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
		fullPages := int(n.pages() - 1)
		return yield(box, n.len()+fullPages*fanout)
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
