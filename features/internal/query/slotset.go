package query

import (
	"iter"
	"math/bits"
	"slices"

	"plat/features/internal/layer"
)

// slotSet gathers slots in any order and gives them back in order, once each.
// It is a list while that is the smaller form, and then a mask per page.
type slotSet struct {
	pages int
	list  []layer.Slot
	masks []uint64
}

func newSlotSet(pages int) *slotSet {
	return &slotSet{pages: pages, list: make([]layer.Slot, 0, 128)}
}

func (set *slotSet) add(slot layer.Slot) {
	if set.masks != nil {
		set.masks[slot.Page()] |= 1 << slot.Row()
		return
	}
	set.list = append(set.list, slot)
	if len(set.list) > set.pages/4+256 {
		set.changeToMasks()
	}
}

func (set *slotSet) addPage(number int, rows uint64) {
	if set.masks != nil {
		set.masks[number] |= rows
		return
	}
	for slot := range layer.PageSlots(number, rows) {
		set.add(slot)
	}
}

func (set *slotSet) changeToMasks() {
	set.masks = make([]uint64, set.pages)
	for _, slot := range set.list {
		set.add(slot)
	}
	set.list = nil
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

// has is for a sealed set.
func (set *slotSet) has(slot layer.Slot) bool {
	if set.masks != nil {
		return set.masks[slot.Page()]>>slot.Row()&1 == 1
	}
	_, found := slices.BinarySearch(set.list, slot)
	return found
}

func (set *slotSet) slots(from layer.Slot) iter.Seq[layer.Slot] {
	if set.masks != nil {
		return maskedSlots(set.masks, from)
	}
	start, _ := slices.BinarySearch(set.list, from)
	return slices.Values(set.list[start:])
}
