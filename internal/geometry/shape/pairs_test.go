package shape

import (
	"maps"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/halt"
)

// someRings returns an area with or without a tree.
func someRings(rng *rand.Rand) *Shape {
	if rng.IntN(2) == 0 {
		return New(geotest.Subdivide(geotest.Scribble(rng, geo.KindMultiPolygon, 7), 1<<rng.IntN(5)))
	}
	g := geo.Geometry{Kind: geo.KindMultiPolygon}
	for range 1 + rng.IntN(6) {
		star := geotest.Star(rng, geo.Point{X: 7 * rng.Float64(), Y: 7 * rng.Float64()}, 1, 3+rng.IntN(40))
		g.AppendPath(&star, 0)
		g.EndPolygon()
	}
	return New(g)
}

// eachClosePair tries every two edges.
func eachClosePair(a, b *Shape, visit func(i, k int)) {
	for i := range len(a.XY) - 1 {
		box := geo.SegmentBox(a.XY[i], a.XY[i+1])
		for k := range len(b.XY) - 1 {
			if box.Touches(b.XY[k], b.XY[k+1]) && a.PathAt(i) == a.PathAt(i+1) && b.PathAt(k) == b.PathAt(k+1) {
				visit(i, k)
			}
		}
	}
}

func TestAnyEdgePairOffersEachClosePairOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 300 {
		a, b := someRings(rng), someRings(rng)
		got, want := map[[2]int]int{}, map[[2]int]int{}
		eachClosePair(a, b, func(i, k int) { want[[2]int{i, k}]++ })
		AnyEdgePair(new(halt.Meter), a, b, func(i, k int) bool {
			got[[2]int{i, k}]++
			return false
		})
		if !maps.Equal(got, want) {
			t.Fatalf("case %d: got %v, want %v", i, got, want)
		}
	}
}

func TestAnyOwnEdgePairOffersAllButNeighbours(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for i := range 300 {
		s := someRings(rng)
		got, want := map[[2]int]int{}, map[[2]int]int{}
		eachClosePair(s, s, func(i, k int) {
			start, end := s.PathRange(s.PathAt(i))
			if k > i+1 && (i != start || k != end-2) {
				want[[2]int{i, k}]++
			}
		})
		s.AnyOwnEdgePair(new(halt.Meter), func(i, k int) bool {
			got[[2]int{i, k}]++
			return false
		})
		if !maps.Equal(got, want) {
			t.Fatalf("case %d: got %v, want %v", i, got, want)
		}
	}
}
