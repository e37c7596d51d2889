package index

import (
	"cmp"
	"math"
	"slices"
)

// The R*-tree (Beckmann, Kriegel, Schneider and Seeger, 1990) is Guttman's with
// its own choice of subtree, its own split, and forced reinserts.

// reinserted is how many entries an overfull node gives up: the paper's 30%.
// More would improve the nodes' shapes no further, and slow inserts down.
const reinserted = (3*fanout + 5) / 10

// leastOverlap is ChooseSubtree. Just above the leaves it picks the child whose
// overlap with its siblings grows least; higher up, and in a tie, Guttman's rule holds.
func leastOverlap(n *node, box Box) int {
	best := leastGrowth(n, box)
	if n.level > 1 || n.boxes[best].Covers(box) {
		return best
	}
	least := overlapGrowth(n, best, box, math.Inf(1))
	if least == 0 {
		return best
	}
	leastCost := costOf(n.boxes[best], box)
	for i := range n.len() {
		growth := overlapGrowth(n, i, box, least)
		if growth <= least {
			cost := costOf(n.boxes[i], box)
			if growth < least || cost.below(leastCost) {
				best = i
				least, leastCost = growth, cost
			}
		}
	}
	return best
}

// overlapGrowth stops adding once the sum is past limit.
func overlapGrowth(n *node, i int, box Box, limit float64) (sum float64) {
	grown := n.boxes[i].union(box)
	siblings := n.hits(grown) &^ (1 << i)
	for hits := siblings; hits != 0 && sum <= limit; hits &= hits - 1 {
		sibling := n.boxes[lowest(hits)]
		sum += grown.overlap(sibling) - n.boxes[i].overlap(sibling)
	}
	return sum
}

// distribution is one way to split a node: its entries in some order, parted at a position.
type distribution struct {
	order         []slot
	at            int
	overlap, area float64
}

func (d distribution) beats(o distribution) bool {
	if d.overlap != o.overlap {
		return d.overlap < o.overlap
	}
	return d.area < o.area
}

// rstarSplit picks the axis whose distributions have the least margin in sum,
// and on it the distribution with the least overlap, then the least area.
func rstarSplit(entries []slot, minFill int) int {
	var chosen distribution
	leastMargin := math.Inf(1)
	for _, on := range axes {
		best := distribution{overlap: math.Inf(1)}
		margin := 0.0
		byLow, byHigh := slices.Clone(entries), slices.Clone(entries)
		sortAlong(byLow, on, Box.low, Box.high)
		sortAlong(byHigh, on, Box.high, Box.low)
		for _, order := range [...][]slot{byLow, byHigh} {
			for at := minFill; at <= len(order)-minFill; at++ {
				one, other := boundsOf(order[:at]), boundsOf(order[at:])
				margin += one.margin() + other.margin()
				d := distribution{order: order, at: at, overlap: one.overlap(other), area: one.area() + other.area()}
				if d.beats(best) {
					best = d
				}
			}
		}
		if margin < leastMargin {
			chosen, leastMargin = best, margin
		}
	}
	copy(entries, chosen.order)
	return chosen.at
}

// farthestEntries puts last the entries whose centres lie farthest from the
// node's. They go back in nearest first: the paper's close reinsert.
func farthestEntries(entries []slot) int {
	x, y := boundsOf(entries).centre()
	distance := func(s slot) float64 {
		sx, sy := s.box.centre()
		return (sx-x)*(sx-x) + (sy-y)*(sy-y)
	}
	slices.SortFunc(entries, func(a, b slot) int { return cmp.Compare(distance(a), distance(b)) })
	return len(entries) - reinserted
}
