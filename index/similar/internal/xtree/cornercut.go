package xtree

import (
	"math"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
)

// cornerCut is a box less the points that are nearer to a corner than the radius, by the sum over the axes.
// Its bound is the box's, so the cut prunes point queries only.
type cornerCut struct{ box }

func (cornerCut) extraBytes() int { return 4 }

func (cornerCut) Describe(n *paged.Node, region *paged.Region) {
	least := math.Inf(1)
	for i := range n.Len() {
		entry := n.Region(i)
		least = min(least, toCorner(region, entry.Low, entry.High)+float64(entry.Radius))
	}
	region.Radius = paged.RoundDown(least)
}

func (cornerCut) Holds(region paged.Region, v search.Vector) bool {
	return encloses(region, v, v) && toCorner(&region, v, v) >= float64(region.Radius)*(1-search.Rounding)
}

// toCorner is the distance, summed over the axes, from a box inside a region's to the nearest corner of that.
func toCorner(region *paged.Region, low, high []float32) float64 {
	sum := 0.0
	for k := range low {
		sum += gap(region, k, low[k], high[k])
	}
	return sum
}
