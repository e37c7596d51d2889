package index

import "math"

// linearSplit starts two groups from the pair that lies farthest apart on
// either axis, relative to the node's size, and places the rest as they come.
func linearSplit(entries []slot, minFill int) int {
	all := boundsOf(entries)
	a, b := 0, 1
	widest := math.Inf(-1)
	for _, on := range axes {
		first, last := extremes(entries, on)
		apart := separation(entries[first].box, entries[last].box, all, on)
		if apart > widest {
			a, b = first, last
			widest = apart
		}
	}
	asTheyCome := func([]slot, Box, Box) int { return 0 }
	return growGroups(entries, a, b, minFill, asTheyCome)
}

// extremes returns the entry that starts last on an axis and, of the others, the one that ends first.
func extremes(entries []slot, on axis) (first, last int) {
	for i := range entries {
		if entries[i].box.low(on) > entries[last].box.low(on) {
			last = i
		}
	}
	first = (last + 1) % len(entries)
	for i := range entries {
		if i != last && entries[i].box.high(on) < entries[first].box.high(on) {
			first = i
		}
	}
	return first, last
}

// separation is the gap between two boxes on an axis, as a share of all's
// length. It is negative if they overlap, and least if there is no length.
func separation(a, b, all Box, on axis) float64 {
	length := float64(all.high(on)) - float64(all.low(on))
	if length == 0 {
		return math.Inf(-1)
	}
	laterStart := max(a.low(on), b.low(on))
	earlierEnd := min(a.high(on), b.high(on))
	return (float64(laterStart) - float64(earlierEnd)) / length
}
