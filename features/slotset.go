package features

import (
	"iter"
	"math/bits"
	"slices"
)

// slotSet gathers slots in any order and gives them back in order, once each.
// It is a list while that is the smaller form, and then a mask per page.
type slotSet struct {
	pages int
	list  []slot
	masks []uint64
}

func (set *slotSet) add(s slot) {
	if set.masks != nil {
		set.masks[s.page()] |= 1 << s.row()
		return
	}
	if set.list = append(set.list, s); len(set.list) > set.pages/4+256 {
		list := set.list
		set.list, set.masks = nil, make([]uint64, set.pages)
		for _, s := range list {
			set.add(s)
		}
	}
}

// seal ends the adding and returns the number of slots.
func (set *slotSet) seal() int {
	slices.Sort(set.list)
	set.list = slices.Compact(set.list)
	count := len(set.list)
	for _, mask := range set.masks {
		count += bits.OnesCount64(mask)
	}
	return count
}

func (set *slotSet) slots(from slot) iter.Seq[slot] {
	if set.masks != nil {
		return maskedSlots(set.pages, func(number int) uint64 { return set.masks[number] }, from)
	}
	start, _ := slices.BinarySearch(set.list, from)
	return slices.Values(set.list[start:])
}
