package xtree

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/halt"
)

type (
	item      = search.Item[search.Vector]
	structure = search.Structure[search.Vector]
)

var variantNames = []string{X: "x", XO: "xo", XOOvaloid: "ovaloid", XOOvaloidBox: "ovaloid-box", XOPlain: "plain"}

func eachVariant(t *testing.T, test func(*testing.T, Variant)) {
	for v, name := range variantNames {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, Variant(v))
		})
	}
}

// census is what walks have come across.
type census struct{ levels, leafSupernodes, directorySupernodes, cutRegions int }

// walk adds this package's invariants to those of every paged tree.
func (c *census) walk(v Variant, s structure) ([]uint32, error) {
	tree := s.(*paged.Tree)
	return tree.Walk(func(n *paged.Node, region *paged.Region, below []search.Vector) error {
		c.levels = max(c.levels, n.Level+1)
		switch {
		case n.Blocks > 1 && n.Level > 0:
			c.directorySupernodes++
		case n.Blocks > 1 && v == X:
			return errors.New("a leaf of an X-tree is a supernode")
		case n.Blocks > 1:
			c.leafSupernodes++
		}
		if region == nil {
			return nil
		}
		if region.Radius > 0 {
			c.cutRegions++
		}
		if len(n.History) == 0 {
			return errors.New("a node with siblings was never split")
		}
		return checkRegion(v, region, below)
	})
}

func checkRegion(v Variant, region *paged.Region, below []search.Vector) error {
	half := math.Inf(1)
	for k := range region.Low {
		byAxis := func(a, b search.Vector) int { return int(math.Copysign(1, float64(a[k])-float64(b[k]))) }
		if region.Low[k] != slices.MinFunc(below, byAxis)[k] || region.High[k] != slices.MaxFunc(below, byAxis)[k] {
			return fmt.Errorf("a box is not tight on axis %d", k)
		}
		half = min(half, (float64(region.High[k])-float64(region.Low[k]))/2)
	}
	r := float64(region.Radius)
	diagonal := half * math.Sqrt(float64(len(region.Low))) * (1 + 1e-6)
	if v == XOOvaloid && r > half || v == XOOvaloidBox && (r < half || r > diagonal) {
		return fmt.Errorf("the radius is %v, and half the shortest side %v", r, half)
	}
	return nil
}

func TestLoadedTreesMatchBruteForce(t *testing.T) {
	eachVariant(t, func(t *testing.T, v Variant) {
		searchtest.Vectors(t, func(dimensions int) searchtest.Subject[search.Vector] {
			return searchtest.Subject[search.Vector]{
				Load: func(m *halt.Meter, items []item) structure { return Load(m, v, dimensions, items) },
				Walk: func(s structure) ([]uint32, error) { return new(census).walk(v, s) },
			}
		})
	})
}

func TestDeepTreesMatchBruteForce(t *testing.T) {
	eachVariant(t, func(t *testing.T, v Variant) {
		var seen census
		searchtest.Vectors(t, func(dimensions int) searchtest.Subject[search.Vector] {
			return searchtest.Subject[search.Vector]{
				Load: func(m *halt.Meter, items []item) structure {
					// Blocks are as small as can be, and the low limit makes supernodes common.
					tree := New(Design{Variant: v, Dimensions: dimensions, OverlapLimit: 0.01})
					tree.Pack(m, items)
					return tree
				},
				Walk: func(s structure) ([]uint32, error) { return seen.walk(v, s) },
			}
		})
		plain := v == X || v == XOPlain
		if seen.levels < 4 || seen.directorySupernodes == 0 ||
			(seen.leafSupernodes == 0) != (v == X) || (seen.cutRegions == 0) != plain {
			t.Errorf("the trees had only %+v", seen)
		}
	})
}

func TestDeletesOfEqualVectors(t *testing.T) {
	for _, v := range []Variant{X, XO} {
		searchtest.DeletesOfEqualVectors(t, func(m *halt.Meter, dimensions int, items []item) structure {
			return Load(m, v, dimensions, items)
		})
	}
}

func TestLongVectors(t *testing.T) {
	const dimensions = 4096
	items := clustered(100, dimensions)
	eachVariant(t, func(t *testing.T, v Variant) {
		tree := Load(&halt.Meter{}, v, dimensions, items)
		for _, gone := range items[:20] {
			if !tree.Delete(&halt.Meter{}, gone) {
				t.Fatalf("id %d was not found to delete", gone.ID)
			}
		}
		ids, err := new(census).walk(v, tree)
		if err != nil || len(ids) != 80 {
			t.Errorf("%d ids are stored: %v", len(ids), err)
		}
	})
}

// clustered draws vectors about 50 centres.
func clustered(count, dimensions int) []item {
	rng := rand.New(rand.NewPCG(3, 4))
	centres := make([]float64, 50*dimensions)
	for i := range centres {
		centres[i] = rng.Float64()
	}
	items := make([]item, count)
	for i := range items {
		centre := centres[rng.IntN(50)*dimensions:]
		items[i] = item{ID: uint32(i), Object: make(search.Vector, dimensions)}
		for k := range dimensions {
			items[i].Object[k] = float32(centre[k] + 0.05*rng.NormFloat64())
		}
	}
	return items
}
