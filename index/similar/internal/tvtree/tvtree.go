// Package tvtree is the TV-tree. Its axes are in a fixed order. A node has a prefix of inactive axes on which all its
// vectors agree, and a sphere over the next few, which are active. It says nothing of the rest.
package tvtree

import (
	"cmp"
	"slices"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// activeAxes is how many axes a sphere is over.
const activeAxes = 2

// A block holds leafVectors vectors, unless that takes more than mostBlockBytes.
const (
	leafVectors    = 64
	mostBlockBytes = 64 << 10
)

// mostInserted is the budget for loading by insertion, which then takes up to about a second.
const mostInserted = 1_200_000

// varianceSample is the most vectors that decide the order of the axes.
const varianceSample = 4096

// kind keeps a region's prefix length in its Tag. Its Centre has the prefix's values and the sphere's centre, each
// on its own axis. Vectors are stored as they come, so their distances have the same bits as in any other index.
type kind struct {
	// order has the axes by falling variance.
	order []int
}

// Load fixes the order of the axes. It inserts the items one by one or, if there are many, packs them from the top
// down.
func Load(m *halt.Meter, dimensions int, items []search.Item[search.Vector]) search.Structure[search.Vector] {
	t := newTree(dimensions, items)
	t.Fill(m, items, mostInserted)
	return t
}

// newTree returns an empty tree whose order of axes suits some items.
func newTree(dimensions int, items []search.Item[search.Vector]) *paged.Tree {
	return paged.New(&kind{order: byFallingVariance(dimensions, items)}, paged.Rules{
		Dimensions: dimensions,
		BlockBytes: min(leafVectors*(4*dimensions+4), mostBlockBytes),
		EntryBytes: 4*dimensions + 12,
		LeastFill:  0.4,
		Centres:    true,
	})
}

func byFallingVariance(dimensions int, items []search.Item[search.Vector]) []int {
	order := make([]int, dimensions)
	for axis := range order {
		order[axis] = axis
	}
	if len(items) == 0 {
		return order
	}
	var sample [][]float32
	for i := 0; i < len(items); i += (len(items)-1)/varianceSample + 1 {
		sample = append(sample, items[i].Object)
	}
	spreads := paged.Spreads(sample)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(spreads[b], spreads[a]) })
	return order
}

// active returns the axes that follow a prefix. Near the end of the order there are fewer, or none.
func (k *kind) active(prefix int) []int { return k.order[prefix:min(prefix+activeAxes, len(k.order))] }

// agreeing returns on how many leading axes, up to a limit, two vectors are equal.
func (k *kind) agreeing(a, b []float32, limit int) int {
	for i, axis := range k.order[:limit] {
		if a[axis] != b[axis] {
			return i
		}
	}
	return limit
}

// CutAxes keeps packing to the active axes, since no region would show a cut on another.
func (k *kind) CutAxes(sample [][]float32) []int {
	prefix := len(k.order) - 1
	for _, v := range sample {
		prefix = k.agreeing(sample[0], v, prefix)
	}
	return k.active(prefix)
}
