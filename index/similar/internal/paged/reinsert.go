package paged

import (
	"cmp"
	"slices"
)

// Outermost is for a [Reinserter]. Given each entry's distance from its node's centre, it returns the places of the
// farthest 30%, from the nearest of those.
func Outermost(distances []float64) []int {
	places := make([]int, len(distances))
	for i := range places {
		places[i] = i
	}
	slices.SortFunc(places, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	return places[len(places)-max(len(places)*3/10, 1):]
}
