package xtree

import (
	"math"
	"testing"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// A diamond's box is a square, and both rounded regions are the circle through its tips.
func TestRegionsOfADiamond(t *testing.T) {
	for v, want := range map[Variant]struct {
		// holds is the farthest that the region goes along the diagonal, and bound is from (2, 2).
		holds, bound float64
	}{
		X:            {holds: 1, bound: math.Sqrt2},
		XO:           {holds: 0.5, bound: math.Sqrt2},
		XOOvaloid:    {holds: math.Sqrt2 / 2, bound: 2*math.Sqrt2 - 1},
		XOOvaloidBox: {holds: math.Sqrt2 / 2, bound: 2*math.Sqrt2 - 1},
	} {
		tree := New(Design{Variant: v, Dimensions: 2})
		for id, tip := range []search.Vector{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
			tree.Insert(&halt.Meter{}, item{ID: uint32(id), Object: tip})
		}
		kind := tree.Kind()
		region := boxOf(tree.Root())
		kind.Describe(tree.Root(), &region)
		inside := float32(want.holds - 0.01)
		outside := float32(want.holds + 0.01)
		if !kind.Holds(region, search.Vector{inside, inside}) || kind.Holds(region, search.Vector{outside, outside}) {
			t.Errorf("%s: %+v does not end at %v", variantNames[v], region, want.holds)
		}
		parent := strips(nil, [2]float32{})
		parent.Lows = region.Low
		parent.Highs = region.High
		parent.Radii[0] = region.Radius
		q := paged.Query{Like: search.Vector{2, 2}, Radius: 9, Bounds: []float64{0}, Rough: []float32{0}}
		kind.Bound(&q, parent)
		if math.Abs(q.Bounds[0]-want.bound) > 1e-3 {
			t.Errorf("%s: the bound is %v, not %v", variantNames[v], q.Bounds[0], want.bound)
		}
	}
}
