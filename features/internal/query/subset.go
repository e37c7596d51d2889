package query

import (
	"iter"
	"math/bits"

	"plat/features/internal/keyset"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/halt"
)

// Subset is some of a layer's features.
type Subset struct {
	Layer *layer.Layer
	Count int
	// masks has a bit for each member, by page. It is nil if all features are members.
	masks []uint64
}

// Subset returns the features that meet the criteria.
func (p *Planner) Subset(cr *Criteria) (Subset, error) {
	l := p.layer
	if cr.bbox == nil && len(cr.filters) == 0 && len(cr.tests) == 0 {
		return Subset{Layer: l, Count: l.Len()}, nil
	}
	all, err := p.candidates(cr)
	if err != nil {
		return Subset{}, err
	}
	if len(all.Tests) == 0 && all.found != nil && all.found.masks != nil {
		return Subset{Layer: l, Count: all.count, masks: all.found.masks}, nil
	}
	set := Subset{Layer: l, masks: make([]uint64, l.Pages())}
	meter := halt.On(p.ctx)
	for slot, err := range all.scan(0) {
		if err != nil {
			return Subset{}, err
		}
		if meter.Stops(1) {
			return Subset{}, meter.Err()
		}
		set.masks[slot.Page()] |= 1 << slot.Row()
		set.Count++
	}
	return set, nil
}

// IsAll reports whether no criteria have narrowed the set.
func (set *Subset) IsAll() bool { return set.masks == nil }

// CountAmong counts the members that have one of the keys in an index.
func (set *Subset) CountAmong(m *halt.Meter, index *lookup.Property, keys keyset.Set) int {
	matching := &keyed{matches: index.Match(m, keys)}
	if set.IsAll() {
		return matching.most()
	}
	count := 0
	for number, rows := range selectedPages(m, set.Layer, matching, 0) {
		count += bits.OnesCount64(rows & set.masks[number])
	}
	return count
}

// Has reports whether a feature is a member.
func (set *Subset) Has(slot layer.Slot) bool {
	return set.masks == nil || set.masks[slot.Page()]>>slot.Row()&1 == 1
}

// Slots yields the members in order.
func (set *Subset) Slots() iter.Seq[layer.Slot] {
	if set.masks == nil {
		return set.Layer.Slots(0)
	}
	return maskedSlots(set.masks, 0)
}

func maskedSlots(masks []uint64, from layer.Slot) iter.Seq[layer.Slot] {
	return layer.MaskedSlots(len(masks), func(number int) uint64 { return masks[number] }, from)
}
