package sstree

import (
	"cmp"
	"math"
	"slices"

	"plat/index/similar/internal/paged"
	"plat/internal/halt"
	"plat/internal/vector"
)

// Choose takes the child with the nearest centroid.
func (kind) Choose(_ *halt.Meter, n *paged.Node, e paged.Entry) int {
	dimensions := len(e.Centre)
	nearest := 0
	least := math.Inf(1)
	for i := range n.Children {
		squared := vector.Squared(e.Centre, n.Centres[i*dimensions:][:dimensions])
		if squared < least {
			nearest = i
			least = squared
		}
	}
	return n.NearestTwin(nearest, e)
}

// Evict takes the entries farthest from the centroid.
func (kind) Evict(n *paged.Node) []int {
	centre := make([]float32, n.Dimensions())
	centroid(centre, n)
	squares := make([]float64, n.Len())
	for i := range squares {
		squares[i] = vector.Squared(centre, n.Region(i).Centre)
	}
	return paged.Outermost(squares)
}

// Split cuts across the axis on which the entries' centres vary most.
func (kind) Split(m *halt.Meter, n *paged.Node, least int) (paged.Cut, bool) {
	m.Count(n.Len() * n.Dimensions())
	points := make([][]float32, n.Len())
	for i := range points {
		points[i] = n.Region(i).Centre
	}
	spreads := paged.Spreads(points)
	axis := slices.Index(spreads, slices.Max(spreads))
	places := n.ByID()
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(points[a][axis], points[b][axis]) })
	values := make([]float64, len(places))
	for i, place := range places {
		values[i] = float64(points[place][axis])
	}
	return paged.Cut{Moved: places[leastVariedCut(values, least):], Axis: axis}, true
}

// leastVariedCut returns where to cut sorted values for the least sum of the two variances. The middle wins a tie.
func leastVariedCut(values []float64, least int) int {
	cost := func(at int) float64 { return variance(values[:at]) + variance(values[at:]) }
	best := len(values) / 2
	bestCost := cost(best)
	for at := least; at <= len(values)-least; at++ {
		if c := cost(at); c < bestCost {
			best = at
			bestCost = c
		}
	}
	return best
}

func variance(values []float64) float64 {
	sum := 0.0
	squares := 0.0
	for _, x := range values {
		offset := x - values[0]
		sum += offset
		squares += offset * offset
	}
	count := float64(len(values))
	return (squares - sum*sum/count) / count
}
