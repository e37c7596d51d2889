package index

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// runs cuts n items into full nodes. The last two share their items, so that
// neither is under half full.
func runs(n int) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for from := 0; from < n; {
			left := n - from
			size := min(left, fanout)
			if left > fanout && left < 2*fanout {
				size = left / 2
			}
			if !yield(from, from+size) {
				return
			}
			from += size
		}
	}
}

// sortTileRecursive packs each level into vertical slices, and each slice from
// the bottom up (Leutenegger, Lopez and Edgington, 1997). It returns the root.
func sortTileRecursive(t *Tree, entries []Entry) *node {
	level := make([]slot, len(entries))
	for i, e := range entries {
		level[i] = e.slot()
	}
	height := int32(0)
	for ; len(level) > fanout; height++ {
		slices.SortFunc(level, byCentreX)
		nodesPerSlice := int(math.Ceil(math.Sqrt(float64(len(level)) / fanout)))
		for slice := range slices.Chunk(level, nodesPerSlice*fanout) {
			slices.SortFunc(slice, byCentreY)
		}
		var above []slot
		for from, to := range runs(len(level)) {
			n := t.newNode(height).fill(level[from:to])
			above = append(above, n.asSlot())
		}
		level = above
	}
	return t.newNode(height).fill(level)
}

func byCentreX(a, b slot) int { return cmp.Compare(a.box.MinX+a.box.MaxX, b.box.MinX+b.box.MaxX) }
func byCentreY(a, b slot) int { return cmp.Compare(a.box.MinY+a.box.MaxY, b.box.MinY+b.box.MaxY) }
