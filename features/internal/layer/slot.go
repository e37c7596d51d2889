package layer

import (
	"iter"
	"math/bits"

	"plat/internal/store/page"
)

// Slot is a feature's place: its page and row. It stays the same until the
// feature is touched and is never used for another, so it serves as a cursor.
type Slot uint32

// maxPages is where slots run out.
const maxPages = 1 << 32 / page.MaxRows

func slotAt(pageNumber, row int) Slot { return Slot(pageNumber*page.MaxRows + row) }

// Page returns the number of the slot's page.
func (s Slot) Page() int { return int(s / page.MaxRows) }

// Row returns the slot's place on its page.
func (s Slot) Row() int { return int(s % page.MaxRows) }

// Locator returns a feature's id in the index: the hash of its own id above its
// slot. The hash comes first so that ties, in nearest and in tiles, fall the same
// way whatever the order in which features were written.
func Locator(hash uint32, s Slot) uint64 { return uint64(hash)<<32 | uint64(s) }

// SlotOf returns a locator's slot.
func SlotOf(locator uint64) Slot { return Slot(locator) }

func hashOf(locator uint64) uint32 { return uint32(locator >> 32) }

// MaskedSlots yields the slots, from one on, whose bits are set in their page's mask.
func MaskedSlots(pages int, mask func(number int) uint64, from Slot) iter.Seq[Slot] {
	return func(yield func(Slot) bool) {
		for number := from.Page(); number < pages; number++ {
			for rows := mask(number); rows != 0; rows &= rows - 1 {
				s := slotAt(number, bits.TrailingZeros64(rows))
				if s >= from && !yield(s) {
					return
				}
			}
		}
	}
}

// PageSlots yields the slots of a page whose bits are set.
func PageSlots(number int, rows uint64) iter.Seq[Slot] {
	return func(yield func(Slot) bool) {
		for rest := rows; rest != 0; rest &= rest - 1 {
			if !yield(slotAt(number, bits.TrailingZeros64(rest))) {
				return
			}
		}
	}
}
