package index

import "math"

// quadraticSplit starts two groups from the pair that would waste the most area
// together, then always places the entry that cares most which group it joins.
func quadraticSplit(entries []slot, minFill int) int {
	a, b := mostWastefulPair(entries)
	return growGroups(entries, a, b, minFill, func(rest []slot, one, other Box) (next int) {
		strongest := -1.0
		for i := range rest {
			if preference := math.Abs(one.growth(rest[i].box) - other.growth(rest[i].box)); preference > strongest {
				next, strongest = i, preference
			}
		}
		return next
	})
}

// mostWastefulPair is PickSeeds.
func mostWastefulPair(entries []slot) (a, b int) {
	most := math.Inf(-1)
	for i := range entries {
		for k := i + 1; k < len(entries); k++ {
			if waste := entries[i].box.growth(entries[k].box) - entries[k].box.area(); waste > most {
				a, b, most = i, k, waste
			}
		}
	}
	return a, b
}

// growGroups grows one group from the front of entries and one from the back,
// from seeds a and b, and returns where they meet. pickNext chooses among the rest.
func growGroups(entries []slot, a, b, minFill int, pickNext func(rest []slot, one, other Box) int) int {
	front, back := 1, len(entries)-1
	a, b = min(a, b), max(a, b)
	entries[0], entries[a] = entries[a], entries[0]
	entries[back], entries[b] = entries[b], entries[back]
	one, other := entries[0].box, entries[back].box
	for front < back {
		// A group that needs all the rest gets them.
		if back <= minFill {
			return back
		} else if len(entries)-front <= minFill {
			return front
		}
		i := front + pickNext(entries[front:back], one, other)
		box := entries[i].box
		toOne, toOther := costOf(one, box), costOf(other, box)
		if toOne.below(toOther) || toOne == toOther && front <= len(entries)-back {
			entries[i], entries[front] = entries[front], entries[i]
			one, front = one.union(box), front+1
		} else {
			back--
			entries[i], entries[back] = entries[back], entries[i]
			other = other.union(box)
		}
	}
	return front
}
