package sstree

import (
	"math"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
	"plat/internal/vector"
)

// centres lends the centres of a node's entries, end to end.
func centres(n *paged.Node) []float32 {
	if n.Level == 0 {
		return n.Page.Values
	}
	return n.Centres
}

// centroid sets the mean of all the vectors under a node.
func centroid(centre []float32, n *paged.Node) {
	var room [64]float64
	sums := append(room[:0], make([]float64, len(centre))...)
	rows := centres(n)
	count := 0.0
	for i := range n.Len() {
		weight := float64(n.Weight(i))
		count += weight
		for k, x := range rows[i*len(sums):][:len(sums)] {
			sums[k] += weight * float64(x)
		}
	}
	for k, sum := range sums {
		centre[k] = float32(sum / count)
	}
}

func (k kind) Describe(n *paged.Node, region *paged.Region) {
	centroid(region.Centre, n)
	radius := farthestSphere(region.Centre, n)
	if k.boxes && n.Level > 0 {
		radius = min(radius, farthestCorner(region.Centre, n))
	}
	region.Radius = paged.RoundUp(radius * (1 + search.Rounding))
}

// farthestSphere returns the radius about a centre that takes in the spheres of a node's entries.
func farthestSphere(centre []float32, n *paged.Node) float64 {
	rows := centres(n)
	farthest := 0.0
	for i := range n.Len() {
		reach := vector.Distance(centre, rows[i*len(centre):][:len(centre)])
		if n.Level > 0 {
			reach += float64(n.Radii[i])
		}
		farthest = max(farthest, reach)
	}
	return farthest
}

// farthestCorner returns the radius about a centre that takes in the boxes of a node's children.
func farthestCorner(centre []float32, n *paged.Node) float64 {
	farthest := 0.0
	for i := range n.Children {
		low := n.Lows[i*len(centre):][:len(centre)]
		high := n.Highs[i*len(centre):][:len(centre)]
		squared := 0.0
		for k, x := range centre {
			side := max(float64(x)-float64(low[k]), float64(high[k])-float64(x))
			squared += side * side
		}
		farthest = max(farthest, squared)
	}
	return math.Sqrt(farthest)
}

func (k kind) Holds(region paged.Region, v search.Vector) bool {
	for axis, low := range region.Low {
		if v[axis] < low || v[axis] > region.High[axis] {
			return false
		}
	}
	return vector.Distance(region.Centre, v) <= float64(region.Radius)
}

func (k kind) Bound(q *paged.Query, n *paged.Node) {
	dimensions := len(q.Like)
	if k.boxes {
		vector.RoughSquaredToBoxes(q.Rough, q.Like, n.Lows, n.Highs)
		for i, rough := range q.Rough {
			q.Bounds[i] = math.Sqrt(vector.AtLeast(rough, dimensions))
		}
	} else {
		clear(q.Bounds)
	}
	vector.RoughSquared(q.Rough, q.Like, n.Centres)
	for i, rough := range q.Rough {
		if q.Bounds[i] <= q.Radius {
			toSphere := math.Sqrt(vector.AtLeast(rough, dimensions)) - float64(n.Radii[i])
			q.Bounds[i] = max(q.Bounds[i], toSphere)
		}
	}
}
