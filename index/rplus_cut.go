package index

import (
	"math"
	"slices"
)

// What one crossed box costs, against one box of imbalance. Crossing an entry
// makes a copy; crossing a region splits a subtree into two underfull ones.
const (
	leafCrossingCost  = 1
	innerCrossingCost = 6
)

// deal gives each side the entries that reach it.
func (c cut) deal(entries []Entry) (low, high []Entry) {
	room := len(entries) * 5 / 8
	low = make([]Entry, 0, room)
	high = make([]Entry, 0, room)
	for _, e := range entries {
		if c.reachesLow(e.Box) {
			low = append(low, e)
		}
		if c.reachesHigh(e.Box) {
			high = append(high, e)
		}
	}
	return low, high
}

// worthwhile reports whether to cut n entries into low and high. The cut must
// copy at most half of them. Each side must get some of its own: at least a
// quarter as many as are copied, and n/64, which keeps the tree shallow.
func worthwhile(n, low, high int) bool {
	copied := low + high - n
	own := min(low, high) - copied
	return 2*copied <= n && own >= max(copied/4, n/64, 1)
}

// cheapestCut sweeps both axes for the cut that best balances the boxes and
// crosses the fewest; the longer axis wins a tie. If no cut leaves a box on each
// side alone, it returns one that has everything on its high side.
func cheapestCut(boxes []Box, crossingCost int) cut {
	n := len(boxes)
	all := nowhere
	for _, b := range boxes {
		all = all.union(b)
	}
	order := axes
	if all.height() > all.width() {
		order = [...]axis{axisY, axisX}
	}
	best := cut{on: axisX, at: -infinity}
	least := math.MaxInt
	lows, highs := make([]float32, n), make([]float32, n)
	for _, on := range order {
		for i, b := range boxes {
			lows[i], highs[i] = b.low(on), b.high(on)
		}
		slices.Sort(lows)
		slices.Sort(highs)
		// At lows[low], that many boxes reach the low side, and onlyLow end there.
		onlyLow := 0
		for low := 1; low < n; low++ {
			for highs[onlyLow] < lows[low] {
				onlyLow++
			}
			crossed := low - onlyLow
			cost := max(low, n-onlyLow) + crossingCost*crossed
			if lows[low] > lows[low-1] && onlyLow > 0 && cost < least {
				best = cut{on: on, at: lows[low]}
				least = cost
			}
		}
	}
	return best
}
