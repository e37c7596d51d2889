package index

import "math"

// quadraticSplit starts two groups from the pair that would waste the most area
// together, then always places the entry that cares most which group it joins.
func quadraticSplit(entries []slot, minFill int) int {
	a, b := mostWastefulPair(entries)
	return growGroups(entries, a, b, minFill, strongestPreference)
}

// strongestPreference is PickNext.
func strongestPreference(rest []slot, one, other Box) (next int) {
	strongest := -1.0
	for i := range rest {
		preference := math.Abs(one.growth(rest[i].box) - other.growth(rest[i].box))
		if preference > strongest {
			next, strongest = i, preference
		}
	}
	return next
}

// mostWastefulPair is PickSeeds.
func mostWastefulPair(entries []slot) (a, b int) {
	most := math.Inf(-1)
	for i := range entries {
		for k := i + 1; k < len(entries); k++ {
			waste := entries[i].box.growth(entries[k].box) - entries[k].box.area()
			if waste > most {
				a, b = i, k
				most = waste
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
		inOne, inOther := front, len(entries)-back
		left := back - front
		// A group that needs all the rest gets them.
		if inOne+left <= minFill {
			return back
		}
		if inOther+left <= minFill {
			return front
		}
		i := front + pickNext(entries[front:back], one, other)
		box := entries[i].box
		toOne, toOther := costOf(one, box), costOf(other, box)
		if toOne.below(toOther) || (toOne == toOther && inOne <= inOther) {
			entries[i], entries[front] = entries[front], entries[i]
			one = one.union(box)
			front++
		} else {
			back--
			entries[i], entries[back] = entries[back], entries[i]
			other = other.union(box)
		}
	}
	return front
}
