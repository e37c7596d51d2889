package main

import (
	"plat/index/similar/internal/paged"
	"plat/internal/vector"
)

// reinserting adds the R*-tree's forced reinsertion to a tree of boxes. The thesis says that its X-tree inserts as
// the R*-tree does, and so may have had it.
type reinserting struct{ paged.Kind }

// Evict takes the entries whose centres are farthest from that of the node's box.
func (reinserting) Evict(n *paged.Node) []int {
	whole := paged.Region{Low: make([]float32, n.Dimensions()), High: make([]float32, n.Dimensions())}
	n.Box(whole.Low, whole.High)
	middle := centre(whole)
	distances := make([]float64, n.Len())
	for i := range distances {
		distances[i] = vector.Distance(middle, centre(n.Region(i)))
	}
	return paged.Outermost(distances)
}

func centre(box paged.Region) []float32 {
	middle := make([]float32, len(box.Low))
	for k := range middle {
		middle[k] = box.Low[k]/2 + box.High[k]/2
	}
	return middle
}
