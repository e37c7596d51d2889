package index

import (
	"cmp"
	"slices"
)

// The kinds made for points file each entry once, under its centre. Their cells steer inserts and deletes.
// Each node also keeps its cover, the box around all that it holds, as an R-tree's does, for the searches.

// point returns the centre, as a box.
func (b Box) point() Box {
	x, y := b.centre()
	return Box{float32(x), float32(y), float32(x), float32(y)}
}

func (b Box) middle(on axis) float32 { return float32((float64(b.low(on)) + float64(b.high(on))) / 2) }

// spread returns the box around the entries' centres.
func spread(entries []Entry) Box {
	all := nowhere
	for i := range entries {
		all = all.union(entries[i].Box.point())
	}
	return all
}

// compareIdentity orders entries that nothing else tells apart.
func compareIdentity(a, b Entry) int {
	if a.ID != b.ID {
		return cmp.Compare(a.ID, b.ID)
	}
	return slices.Compare(
		[]float32{a.Box.MinX, a.Box.MinY, a.Box.MaxX, a.Box.MaxY},
		[]float32{b.Box.MinX, b.Box.MinY, b.Box.MaxX, b.Box.MaxY})
}

// compareAlong is a total order of entries, by their centres first.
func compareAlong(on axis, a, b Entry) int {
	switch one, other := a.Box.middle(on), b.Box.middle(on); {
	case one < other:
		return -1
	case one > other:
		return 1
	}
	return compareIdentity(a, b)
}

// selectAlong moves entry k to its place in that order, with the lesser before it: Hoare's quickselect.
func selectAlong(on axis, entries []Entry, k int) {
	low, high := 0, len(entries)-1
	// The pivots are drawn by a fixed generator, so that no natural order of input is a bad one.
	for draw := uint64(len(entries)); low < high; {
		draw = draw*6364136223846793005 + 1442695040888963407
		pivot := entries[low+int(draw>>33)%(high-low+1)]
		i, j := low, high
		for i <= j {
			for compareAlong(on, entries[i], pivot) < 0 {
				i++
			}
			for compareAlong(on, entries[j], pivot) > 0 {
				j--
			}
			if i <= j {
				entries[i], entries[j] = entries[j], entries[i]
				i++
				j--
			}
		}
		if k <= j {
			high = j
		} else if k >= i {
			low = i
		} else {
			return
		}
	}
}

// partition moves the entries that are low to the front, and returns the two sides.
func partition(entries []Entry, isLow func(Box) bool) (low, high []Entry) {
	at := 0
	for i := range entries {
		if isLow(entries[i].Box) {
			entries[at], entries[i] = entries[i], entries[at]
			at++
		}
	}
	return entries[:at], entries[at:]
}

func (c cut) takesLow(b Box) bool { return b.middle(c.on) < c.at }

// medianCut returns the cut that parts the entries' centres most evenly, and false if all are equal on the axis.
// It reorders the entries.
func medianCut(on axis, entries []Entry) (cut, bool) {
	half := len(entries) / 2
	selectAlong(on, entries, half)
	median := entries[half].Box.middle(on)
	below, above := 0, 0
	next := infinity
	for i := range entries {
		if at := entries[i].Box.middle(on); at < median {
			below++
		} else if at > median {
			above++
			next = min(next, at)
		}
	}
	if above > below {
		return cut{on: on, at: next}, true
	}
	return cut{on: on, at: median}, below > 0
}

// tier is the level of an inner node over so many entries, in a tree that is not balanced by height. It is that
// of a packed R-tree's root, so that such a tree has about as many branches (see [Branch]).
func tier(entries int) int32 {
	level := int32(1)
	for room := fanout * fanout; room < entries; room *= fanout {
		level++
	}
	return level
}

// counted returns the slot of a child in such a tree, whose keys count the entries below each.
func counted(child *node, entries int) slot {
	return slot{box: child.bounds(), key: uint64(entries), child: child}
}

func (n *node) total() int {
	sum := 0
	for _, entries := range n.keys[:n.count] {
		sum += int(entries)
	}
	return sum
}
