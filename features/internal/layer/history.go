package layer

import (
	"math/bits"
	"slices"
)

// History lists the slots whose rows have lately changed, so that what is derived
// from one state of a generation can be brought to another. Its value never changes.
type History struct {
	// start counts the changes that are no longer listed.
	start uint64
	// slots shares its array with earlier states, which do not see past their own ends.
	slots []Slot
}

// History returns the changes that led to the layer.
func (l *Layer) History() History { return l.history }

// End counts the changes. Two states of a generation have the same features if it is equal.
func (h History) End() uint64 { return h.start + uint64(len(h.slots)) }

// Between returns the slots in which two states differ, in either order and perhaps
// with repeats. It reports false if they are too far apart to tell.
func (h History) Between(other History) ([]Slot, bool) {
	if h.End() < other.End() {
		h, other = other, h
	}
	if other.End() < h.start {
		return nil, false
	}
	return h.slots[other.End()-h.start:], true
}

// historyLength is how many changes are kept, at most. Past that, deriving anew is about as quick.
func historyLength(features int) int { return 4096 + features/2 }

func (d *Draft) noteChange(s Slot) {
	h := &d.history
	if len(h.slots) >= historyLength(d.head.Features) {
		forgotten := len(h.slots) / 2
		h.start += uint64(forgotten)
		h.slots = slices.Clone(h.slots[forgotten:])
	}
	h.slots = append(h.slots, s)
}

// notePages records that whole pages were added.
func (d *Draft) notePages(refs []*pageRef, features int) {
	if d.storedSchema == nil || features > historyLength(d.head.Features)/4 {
		d.history = History{start: d.history.End() + uint64(features)}
		return
	}
	for _, ref := range refs {
		for rows := ref.live; rows != 0; rows &= rows - 1 {
			d.noteChange(slotAt(ref.number, bits.TrailingZeros64(rows)))
		}
	}
}
