package index

import "iter"

// Cell is the part of the plane that a node stands for.
type Cell struct {
	// Boxes is one, except for a stretch of a UB-tree's curve.
	Boxes []Box
	// Entries counts the node's entries or children.
	Entries int
}

// divider is a kind whose nodes share their cell out among their children.
type divider interface {
	rootCell(t *Tree) Box
	childCell(n *node, cell Box, depth, i int) Box
}

// Cells is [Tree.Level] in each kind's own terms. For an R-tree, they are the nodes' boxes. For the others,
// they tile the data: a leaf above the depth is there too, and a cell without end is cut to the data's bounds.
// A grid file has its columns and rows at depth 0, each with its count of cells, and its buckets at 1.
func (t *Tree) Cells(depth int) iter.Seq[Cell] {
	return func(yield func(Cell) bool) {
		if t.size == 0 || depth < 0 {
			return
		}
		switch s := t.strategy.(type) {
		case divider:
			if depth < t.root.height() {
				divide(s, t.root, s.rootCell(t), 0, depth, yield)
			}
		case *ubTree:
			s.cells(t, depth, yield)
		case gridFile:
			s.cells(t, depth, yield)
		default:
			t.Level(depth)(func(box Box, entries int) bool { return yield(Cell{[]Box{box}, entries}) })
		}
	}
}

// divide reports whether to go on.
func divide(d divider, n *node, cell Box, depth, wanted int, yield func(Cell) bool) bool {
	if cell.empty() {
		return true
	}
	if depth == wanted || n.leaf() {
		return yield(Cell{[]Box{cell}, n.bucketLen()})
	}
	for i, child := range n.children[:n.count] {
		if !divide(d, child, d.childCell(n, cell, depth, i), depth+1, wanted, yield) {
			return false
		}
	}
	return true
}

// gridHeight counts the directory and the buckets.
const gridHeight = 2

func (g *gridFile) cells(t *Tree, depth int, yield func(Cell) bool) {
	bounds := t.root.bounds()
	show := func(b block, entries int) (more bool) {
		box := g.regionOf(b).touching().clip(bounds)
		return box.empty() || yield(Cell{[]Box{box}, entries})
	}
	switch depth {
	case 0:
		for _, on := range axes {
			strip := g.blockOf(everywhere)
			for i := range g.size(on) {
				strip.from[on] = i
				strip.to[on] = i + 1
				if !show(strip, g.size(on.other())) {
					return
				}
			}
		}
	case 1:
		for cell := range g.corners(g.blockOf(everywhere)) {
			if !show(g.blockAround(cell), bucketAt(t, g.key(cell)).child.bucketLen()) {
				return
			}
		}
		if apart := bucketAt(t, apartKey); g.apart > 0 {
			yield(Cell{[]Box{apart.box}, g.apart})
		}
	}
}
