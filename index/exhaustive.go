package index

import (
	"math"
	"math/bits"
)

// maxSplitSteps bounds a search whose worst case is exponential. The best split so far is then taken.
const maxSplitSteps = 100_000

// exhaustiveSplit finds the two groups with the least sum of areas. A full node has billions of
// splits, so this is a branch and bound that starts from the quadratic one.
func exhaustiveSplit(entries []slot, minFill int) int {
	at := quadraticSplit(entries, minFill)
	s := splitSearch{entries: entries, minFill: minFill, first: 1<<at - 1}
	s.least = boundsOf(entries[:at]).area() + boundsOf(entries[at:]).area()
	everyOther := uint64(1)<<len(entries) - 2
	s.extend([2]group{{box: entries[0].box, members: 1}, {box: nowhere}}, everyOther)

	at = 0
	for i := range entries {
		if s.first>>i&1 == 1 {
			entries[at], entries[i] = entries[i], entries[at]
			at++
		}
	}
	return at
}

type splitSearch struct {
	entries []slot
	minFill int
	steps   int
	// first has a bit for each entry in the first group of the best split so far, and least is its sum.
	first uint64
	least float64
}

// group is one side of a split that is being made.
type group struct {
	box     Box
	area    float64
	members uint64
}

func (g group) with(i int, box Box) group {
	g.box = g.box.union(box)
	g.area = g.box.area()
	g.members |= 1 << i
	return g
}

// extend tries each way to place the rest of the entries that might beat the best split.
func (s *splitSearch) extend(groups [2]group, rest uint64) {
	s.steps++
	sum := groups[0].area + groups[1].area
	if sum >= s.least || s.steps > maxSplitSteps {
		return
	}
	// next is the entry whose cheaper side costs most, which makes the bound as high as it can be.
	next, cheaper := 0, 0
	highest := math.Inf(-1)
	reachable := [2]int{bits.OnesCount64(groups[0].members), bits.OnesCount64(groups[1].members)}
	for left := rest; left != 0; left &= left - 1 {
		i := bits.TrailingZeros64(left)
		var sums [2]float64
		for side, g := range groups {
			sums[side] = g.box.union(s.entries[i].box).area() + groups[1-side].area
			if sums[side] < s.least {
				reachable[side]++
			}
		}
		if low := min(sums[0], sums[1]); low > highest {
			highest = low
			next = i
			cheaper = 0
			if sums[1] < sums[0] {
				cheaper = 1
			}
		}
	}
	if highest >= s.least || min(reachable[0], reachable[1]) < s.minFill {
		return
	}
	if rest == 0 {
		s.first = groups[0].members
		s.least = sum
		return
	}
	for _, side := range [...]int{cheaper, 1 - cheaper} {
		placed := groups
		placed[side] = groups[side].with(next, s.entries[next].box)
		s.extend(placed, rest&^(1<<next))
	}
}
