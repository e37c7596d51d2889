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
	s := Stats{Height: int(t.root.level) + 1, Duplication: 1}
	var slots, copies int
	var area, shared float64
	var walk func(n *node)
	walk = func(n *node) {
		for ; n != nil; n = n.overflow {
			s.Nodes, s.Bytes, slots = s.Nodes+1, s.Bytes+nodeBytes, slots+n.len()
			if n.leaf() {
				s.Leaves, copies = s.Leaves+1, copies+n.len()
				continue
			}
			if s.Bytes += int(unsafe.Sizeof(*n.children)); n.regions != nil {
				s.Bytes += int(unsafe.Sizeof(*n.regions))
			}
			for i, box := range n.boxes[:n.count] {
				if walk(n.children[i]); n.level == 1 && !box.empty() {
					area += box.area()
					for _, sibling := range n.boxes[:i] {
						shared += box.overlap(sibling)
					}
				}
			}
		}
	}
	walk(t.root)
	s.Fill = float64(slots) / float64(s.Nodes*fanout)
	if area > 0 {
		s.Overlap = shared / area
	}
	if t.size > 0 {
		s.Duplication = float64(copies) / float64(t.size)
	}
	return s
}

// Level yields the box and the number of entries of each node at a depth, where the root is at 0.
func (t *Tree) Level(depth int) iter.Seq2[Box, int] {
	return func(yield func(Box, int) bool) { t.root.atDepth(t.root.bounds(), depth, yield) }
}

func (n *node) atDepth(box Box, depth int, yield func(Box, int) bool) bool {
	if depth == 0 {
		return box.empty() || yield(box, n.len()+int(n.pages()-1)*fanout)
	}
	for i := 0; i < n.len() && !n.leaf(); i++ {
		if !n.children[i].atDepth(n.boxes[i], depth-1, yield) {
			return false
		}
	}
	return true
}
