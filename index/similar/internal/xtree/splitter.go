package xtree

import (
	"cmp"
	"iter"
	"slices"

	"plat/index/similar/internal/paged"
	"plat/internal/halt"
)

// splitter goes through the ways to cut a node's entries in two, in their order along an axis.
type splitter struct {
	frame
	meter   *halt.Meter
	node    *paged.Node
	entries []paged.Region
	// order has the entries' places as last sorted. upTo[i] is the box of order[:i+1], and from[i] of order[i:].
	order      []int
	upTo, from []paged.Region
}

func newSplitter(m *halt.Meter, n *paged.Node) *splitter {
	s := &splitter{frame: frameOf(boxOf(n)), meter: m, node: n, entries: regionsOf(n), order: places(n)}
	for range n.Len() {
		s.upTo = append(s.upTo, blankBox(n.Dimensions()))
		s.from = append(s.from, blankBox(n.Dimensions()))
	}
	return s
}

// widest returns the axes to try, of those that are allowed and not flat.
func (s *splitter) widest(allowed func(axis int) bool) []int {
	byWidth := slices.Clone(s.frame)
	slices.SortStableFunc(byWidth, func(a, b scaledAxis) int { return cmp.Compare(a.scale, b.scale) })
	var axes []int
	for _, a := range byWidth {
		if len(axes) < mostAxesTried && allowed(a.axis) {
			axes = append(axes, a.axis)
		}
	}
	return axes
}

// cuts sorts the entries by their low sides and then by their high ones. For each order it yields every
// size of the first half that leaves both at least so many entries.
func (s *splitter) cuts(axis, least int) iter.Seq[int] {
	return func(yield func(int) bool) {
		lows, highs := s.node.Corners()
		sides := [][]float32{lows, highs}
		if s.node.Level == 0 {
			sides = sides[:1]
		}
		for _, corners := range sides {
			s.sort(corners[axis:], least)
			for at := least; at <= len(s.order)-least; at++ {
				if !yield(at) {
					return
				}
			}
		}
	}
}

// sort orders the entries by every row's first value, and finds the boxes of halves that leave out at least so many.
func (s *splitter) sort(rows []float32, least int) {
	dimensions := s.node.Dimensions()
	s.meter.Count(len(s.order) * dimensions)
	slices.SortFunc(s.order, func(a, b int) int {
		return cmp.Or(cmp.Compare(rows[a*dimensions], rows[b*dimensions]), a-b)
	})
	last := len(s.order) - 1
	before := &s.entries[s.order[0]]
	after := &s.entries[s.order[last]]
	for i := range len(s.order) - least {
		join(&s.upTo[i], before, &s.entries[s.order[i]])
		join(&s.from[last-i], after, &s.entries[s.order[last-i]])
		before = &s.upTo[i]
		after = &s.from[last-i]
	}
}

func (s *splitter) margins(at int) float64 {
	return margin(s.upTo[at-1].Low, s.upTo[at-1].High) + margin(s.from[at].Low, s.from[at].High)
}

// best returns the least of the cuts on some axes.
func (s *splitter) best(axes []int, least int, compare func(a, b division) int) division {
	var best division
	for _, axis := range axes {
		for at := range s.cuts(axis, least) {
			first := &s.upTo[at-1]
			second := &s.from[at]
			next := division{
				smaller: min(at, len(s.order)-at),
				overlap: s.overlap(first, second),
				volume:  s.volume(first) + s.volume(second),
				margin:  s.margins(at),
			}
			if best.Moved == nil || compare(next, best) < 0 {
				next.Cut = paged.Cut{Moved: append(best.Moved[:0], s.order[at:]...), Axis: axis}
				next.overlapShare = s.overlapShare(first, second)
				best = next
			}
		}
	}
	return best
}
