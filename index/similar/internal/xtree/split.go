package xtree

import (
	"cmp"
	"math"
	"slices"

	"plat/index/similar/internal/paged"
	"plat/internal/halt"
)

const (
	// starFill is the least share of the entries that the R* split gives to each half.
	starFill = 0.4
	// mostAxesTried keeps a split's time from growing as the square of the dimensions. The widest are tried.
	mostAxesTried = 64
	// mostEqualBlocks ends the growth of a leaf of equal vectors, all of which every edit reads.
	mostEqualBlocks = 4
)

// Split tries the R* split, then the split of least overlap on an axis from the entries' history, and then
// settles for a supernode.
func (k *kind) Split(m *halt.Meter, n *paged.Node, least int) (paged.Cut, bool) {
	s := newSplitter(m, n)
	if len(s.frame) == 0 {
		// The entries are one point, so their halves overlap wholly. Only this makes a leaf of points a supernode.
		grows := k.xo && n.Level == 0 && n.Blocks < mostEqualBlocks
		return paged.Cut{Moved: n.ByID()[n.Len()/2:]}, !grows
	}
	star := s.starSplit(max(least, int(starFill*float64(n.Len()))))
	if star.overlapShare <= k.overlapLimit || n.Level == 0 && !k.xo {
		return star.Cut, true
	}
	minimal, ok := s.overlapMinimalSplit()
	return minimal.Cut, ok && minimal.smaller >= least && float64(minimal.smaller) >= k.leastFill*float64(n.Len())
}

// division is a cut, with what it is judged by.
type division struct {
	paged.Cut
	// smaller is the number of entries in the smaller half.
	smaller int
	// overlap is the volume that the halves share. volume and margin are sums over both.
	overlap, overlapShare, volume, margin float64
}

// starSplit takes the axis whose cuts have the least margin in all, and on it the cut of least overlap.
func (s *splitter) starSplit(least int) division {
	axes := s.widest(func(int) bool { return true })
	best := axes[0]
	leastMargin := math.Inf(1)
	for _, axis := range axes {
		sum := 0.0
		for at := range s.cuts(axis, least) {
			sum += s.margins(at)
		}
		if sum < leastMargin {
			best = axis
			leastMargin = sum
		}
	}
	return s.best([]int{best}, least, func(a, b division) int {
		return cmp.Or(
			cmp.Compare(a.overlap, b.overlap), cmp.Compare(a.volume, b.volume), cmp.Compare(a.margin, b.margin),
		)
	})
}

// overlapMinimalSplit takes the cut of least overlap, and then the most even, among the axes on which every entry
// has been split before. There may be no such axis.
func (s *splitter) overlapMinimalSplit() (division, bool) {
	children := s.node.Children
	axes := s.widest(func(axis int) bool {
		return !slices.ContainsFunc(children, func(child *paged.Node) bool { return !child.History.Has(axis) })
	})
	if len(children) == 0 || len(axes) == 0 {
		return division{}, false
	}
	return s.best(axes, 1, func(a, b division) int {
		return cmp.Or(cmp.Compare(a.overlap, b.overlap), b.smaller-a.smaller)
	}), true
}
