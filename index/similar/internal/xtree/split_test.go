package xtree

import (
	"slices"
	"testing"

	"plat/index/similar/internal/paged"
	"plat/internal/halt"
)

// strips is a directory of boxes that each span 0 to 1 on the second axis, and a given stretch on the first.
func strips(history paged.Axes, stretches ...[2]float32) *paged.Node {
	n := *New(Design{Dimensions: 2}).Root()
	n.Level = 1
	for _, stretch := range stretches {
		n.Children = append(n.Children, &paged.Node{History: history})
		n.Lows = append(n.Lows, stretch[0], 0)
		n.Highs = append(n.Highs, stretch[1], 1)
		n.Radii = append(n.Radii, 0)
		n.Tags = append(n.Tags, 0)
	}
	return &n
}

func TestSplitOrSupernode(t *testing.T) {
	first := paged.Axes{}.With(0)
	// The best halves of these share 30% of their union, and of the others 60%.
	some := [][2]float32{{0, 65}, {1, 64}, {2, 63}, {35, 100}, {36, 99}, {37, 98}}
	much := [][2]float32{{0, 80}, {1, 79}, {2, 78}, {20, 100}, {21, 99}, {22, 98}}
	lopsided := [][2]float32{{0, 1}, {2, 100}, {2, 100}, {2, 100}, {2, 100}, {2, 100}}
	for _, c := range []struct {
		name    string
		variant Variant
		node    *paged.Node
		// moved is nil for a supernode.
		moved []int
	}{
		{"30% is over the X-tree's limit", X, strips(nil, some...), nil},
		{"30% is within the XO-tree's", XO, strips(nil, some...), []int{3, 4, 5}},
		{"60% is over the XO-tree's", XO, strips(nil, much...), nil},
		{"a shared axis allows any overlap", X, strips(first, much...), []int{3, 4, 5}},
		{"the cut of least overlap is lopsided", X, strips(first, lopsided...), nil},
	} {
		cut, ok := New(Design{Variant: c.variant, Dimensions: 2}).Kind().Split(&halt.Meter{}, c.node, 2)
		if ok != (c.moved != nil) || ok && !slices.Equal(slices.Sorted(slices.Values(cut.Moved)), c.moved) {
			t.Errorf("%s: the cut is %+v, %v", c.name, cut, ok)
		}
	}
}
