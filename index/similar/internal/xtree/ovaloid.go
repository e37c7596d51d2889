package xtree

import (
	"math"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
)

// ovaloid is all points within the radius of an inner box, which is the tight box shrunk by as much on every side.
// So it is the box with its edges and corners rounded, as far as the entries allow.
type ovaloid struct{}

func (ovaloid) extraBytes() int { return 4 }

func (ovaloid) Describe(n *paged.Node, region *paged.Region) {
	radius := halfSide(region, shortestAxis(region))
	for i := 0; i < n.Len() && radius > 0; i++ {
		entry := n.Region(i)
		radius = greatestRounding(region, entry.Low, entry.High, radius)
	}
	region.Radius = paged.RoundDown(radius)
}

// greatestRounding returns the greatest radius, up to a limit, that keeps a box inside. Any smaller one does too.
func greatestRounding(region *paged.Region, low, high []float32, limit float64) float64 {
	if toInnerBox(region, limit, low, high) <= limit {
		return limit
	}
	fits := 0.0
	for range 24 { // As many bits as a stored radius has.
		middle := (fits + limit) / 2
		if toInnerBox(region, middle, low, high) <= middle {
			fits = middle
		} else {
			limit = middle
		}
	}
	return fits
}

func (ovaloid) Holds(region paged.Region, v search.Vector) bool {
	return encloses(region, v, v) && toOvaloid(&region, float64(region.Radius), v) <= 0
}

// Bound starts from the box's, which is cheaper and never greater.
func (ovaloid) Bound(q *paged.Query, n *paged.Node) {
	box{}.Bound(q, n)
	for i, bound := range q.Bounds {
		if bound <= q.Radius && n.Radii[i] > 0 {
			region := n.Region(i)
			q.Bounds[i] = max(bound, toOvaloid(&region, float64(region.Radius), q.Like))
		}
	}
}

// toOvaloid is at most the distance from a vector to the points that are within a region's radius of its shrunken
// box. It is not positive for one of those.
func toOvaloid(region *paged.Region, shrunkBy float64, v search.Vector) float64 {
	return toInnerBox(region, shrunkBy, v, v)*(1-search.Rounding) - float64(region.Radius)*(1+search.Rounding)
}

// toInnerBox is the distance from the farthest corner of a box to a region's box, shrunk on every side.
func toInnerBox(region *paged.Region, shrunkBy float64, low, high []float32) float64 {
	sum := 0.0
	for k := range low {
		outside := max(shrunkBy-gap(region, k, low[k], high[k]), 0)
		sum += outside * outside
	}
	return math.Sqrt(sum)
}

func halfSide(region *paged.Region, axis int) float64 {
	return side(region.Low[axis], region.High[axis]) / 2
}

func shortestAxis(region *paged.Region) int {
	shortest := 0
	for k := range region.Low {
		if halfSide(region, k) < halfSide(region, shortest) {
			shortest = k
		}
	}
	return shortest
}
