package sstree

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/halt"
)

// checkCentroid compares a centre with the mean of the vectors themselves, not of the node's entries.
func checkCentroid(_ *paged.Node, region *paged.Region, below []search.Vector) error {
	if region == nil {
		return nil
	}
	for axis, centre := range region.Centre {
		sum := 0.0
		largest := 0.0
		for _, v := range below {
			sum += float64(v[axis])
			largest = max(largest, math.Abs(float64(v[axis])))
		}
		mean := sum / float64(len(below))
		if math.Abs(mean-float64(centre)) > 1e-6*largest {
			return fmt.Errorf("on axis %d the centre is %v, and the mean %v", axis, centre, mean)
		}
	}
	return nil
}

func TestAgainstBruteForce(t *testing.T) {
	for name, v := range map[string]Variant{"ss": SS, "sr": SR} {
		t.Run(name, func(t *testing.T) { runVectors(t, v, Load) })
		t.Run(name+" packed and deep", func(t *testing.T) { runVectors(t, v, packSmallBlocks) })
	}
}

type items = []search.Item[search.Vector]

func runVectors(t *testing.T, v Variant, load func(*halt.Meter, Variant, int, items) search.Structure[search.Vector]) {
	searchtest.Vectors(t, func(dimensions int) searchtest.Subject[search.Vector] {
		return searchtest.Subject[search.Vector]{
			Load: func(m *halt.Meter, list items) search.Structure[search.Vector] {
				return load(m, v, dimensions, list)
			},
			Walk: func(s search.Structure[search.Vector]) ([]uint32, error) {
				return s.(*paged.Tree).Walk(checkCentroid)
			},
		}
	})
}

func packSmallBlocks(m *halt.Meter, v Variant, dimensions int, list items) search.Structure[search.Vector] {
	tree := newTree(v, dimensions)
	tree.BlockBytes = 0
	tree.Pack(m, list)
	return tree
}

func leafOf(vectors ...search.Vector) *paged.Node {
	tree := newTree(SS, len(vectors[0]))
	for id, v := range vectors {
		tree.Insert(&halt.Meter{}, search.Item[search.Vector]{ID: uint32(id), Object: v})
	}
	return tree.Root()
}

func TestSplitFallsInTheGapOnTheMostVariedAxis(t *testing.T) {
	n := leafOf([][]float32{{1, 50}, {2, 0}, {3, 1}, {4, 51}, {5, 2}, {6, 3}}...)
	cut, _ := kind{}.Split(&halt.Meter{}, n, 2)
	if cut.Axis != 1 || !slices.Equal(cut.Moved, []int{0, 3}) {
		t.Errorf("the cut is %+v", cut)
	}
}

func TestEvictTakesTheFarthest(t *testing.T) {
	n := leafOf([][]float32{{0}, {-30}, {1}, {2}, {10}, {3}, {20}, {-1}, {-2}, {-3}}...)
	if got := (kind{}).Evict(n); !slices.Equal(got, []int{4, 6, 1}) {
		t.Errorf("it evicts %v", got)
	}
}

func TestBoxesShrinkTheRadius(t *testing.T) {
	// Two upright segments, from (±4, -3) to (±4, 3).
	n := &paged.Node{
		Level: 1, Children: []*paged.Node{{Count: 2}, {Count: 2}},
		Centres: []float32{-4, 0, 4, 0}, Radii: []float32{3, 3},
		Lows: []float32{-4, -3, 4, -3}, Highs: []float32{-4, 3, 4, 3},
	}
	for k, want := range map[kind]float64{{boxes: false}: 7, {boxes: true}: 5} {
		region := paged.Region{Centre: make([]float32, 2)}
		k.Describe(n, &region)
		if math.Abs(float64(region.Radius)-want) > 1e-5 {
			t.Errorf("%+v gives a radius of %v, not %v", k, region.Radius, want)
		}
	}
}

func TestDeletesOfEqualVectors(t *testing.T) {
	searchtest.DeletesOfEqualVectors(t, func(m *halt.Meter, d int, list items) search.Structure[search.Vector] {
		return Load(m, SR, d, list)
	})
}
