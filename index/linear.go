package index

import "math"

// linearSplit starts two groups from the pair that lies farthest apart on
// either axis, relative to the node's size, and places the rest as they come.
func linearSplit(entries []slot, minFill int) int {
	all := boundsOf(entries)
	a, b, widest := 0, 1, math.Inf(-1)
	for _, axis := range axes {
		last := 0
		for i := range entries {
			if entries[i].box.low(axis) > entries[last].box.low(axis) {
				last = i
			}
		}
		first := (last + 1) % len(entries)
		for i := range entries {
			if i != last && entries[i].box.high(axis) < entries[first].box.high(axis) {
				first = i
			}
		}
		if apart := separation(entries[first].box, entries[last].box, all, axis); apart > widest {
			a, b, widest = first, last, apart
		}
	}
	return growGroups(entries, a, b, minFill, func([]slot, Box, Box) int { return 0 })
}

// separation is the gap between two boxes on an axis, as a share of all's
// length. It is negative if they overlap, and least if there is no length.
func separation(a, b, all Box, on axis) float64 {
	length := float64(all.high(on)) - float64(all.low(on))
	if length == 0 {
		return math.Inf(-1)
	}
	return (float64(max(a.low(on), b.low(on))) - float64(min(a.high(on), b.high(on)))) / length
}
