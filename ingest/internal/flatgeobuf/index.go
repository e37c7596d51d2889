package flatgeobuf

import (
	"bufio"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/hilbert"
)

// The index is a packed R-tree, stored level by level from the root down. A node is a box and an offset:
// for a leaf, that of its feature from the first; for any other, the number of its first child among all nodes.
const nodeBytes = 4*floatBytes + 8

// levelSizes returns the nodes in each level, from the leaves up. Even one leaf has a root above it.
func levelSizes(leaves, nodeSize int64) []int64 {
	sizes := []int64{leaves}
	for nodes := leaves; ; {
		nodes = (nodes + nodeSize - 1) / nodeSize
		sizes = append(sizes, nodes)
		if nodes == 1 {
			return sizes
		}
	}
}

// leaf is a feature that waits in a scratch file.
type leaf struct {
	// box is empty for a feature with no geometry, which no search then finds.
	box          geo.Box
	offset, size int64
}

// hilbertOrder lists the leaves along a Hilbert curve, and those with empty boxes last.
func hilbertOrder(leaves []leaf) []hilbert.Keyed {
	order := make([]hilbert.Keyed, len(leaves))
	for i, l := range leaves {
		order[i] = hilbert.Keyed{Value: math.MaxUint64, Item: i}
		if !l.box.IsEmpty() {
			centre := l.box.Centre()
			order[i].Value = hilbert.World.Value(centre.X, centre.Y)
		}
	}
	hilbert.Sort(order)
	return order
}

// writeIndex leaves any error in to.
func writeIndex(to *bufio.Writer, leaves []leaf, order []hilbert.Keyed) {
	if len(leaves) == 0 {
		return
	}
	var levels [][]geo.Box
	child := func(i int) geo.Box { return leaves[order[i].Item].box }
	children := len(leaves)
	for _, size := range levelSizes(int64(len(leaves)), defaultNodeSize)[1:] {
		level := slices.Repeat([]geo.Box{geo.EmptyBox()}, int(size))
		for i := range children {
			level[i/defaultNodeSize] = level[i/defaultNodeSize].Union(child(i))
		}
		levels = append(levels, level)
		child = func(i int) geo.Box { return level[i] }
		children = len(level)
	}
	var nextLevel int64
	for _, level := range slices.Backward(levels) {
		nextLevel += int64(len(level))
		for i, box := range level {
			writeNode(to, box, nextLevel+int64(i)*defaultNodeSize)
		}
	}
	var offset int64
	for _, keyed := range order {
		writeNode(to, leaves[keyed.Item].box, offset)
		offset += leaves[keyed.Item].size
	}
}

func writeNode(to *bufio.Writer, box geo.Box, offset int64) {
	node := to.AvailableBuffer()
	for _, side := range [...]float64{box.MinX, box.MinY, box.MaxX, box.MaxY} {
		node = le.AppendUint64(node, math.Float64bits(side))
	}
	_, _ = to.Write(le.AppendUint64(node, uint64(offset)))
}
