package query

import (
	"iter"

	"plat/features/internal/layer"
	"plat/internal/halt"
)

// subset is some of a layer's features.
type subset struct {
	layer *layer.Layer
	count int
	// masks has a bit for each member, by page. It is nil if all features are members.
	masks []uint64
}

// subset returns the features that meet the criteria.
func (p *planner) subset(cr *criteria) (subset, error) {
	l := p.layer
	if cr.bbox == nil && len(cr.filters) == 0 && len(cr.tests) == 0 {
		return subset{layer: l, count: l.Len()}, nil
	}
	all, err := p.candidates(cr)
	if err != nil {
		return subset{}, err
	}
	if len(all.tests) == 0 && all.found != nil && all.found.masks != nil {
		return subset{layer: l, count: all.count, masks: all.found.masks}, nil
	}
	set := subset{layer: l, masks: make([]uint64, l.Pages())}
	meter := halt.On(p.ctx)
	for slot, err := range all.scan(0) {
		if err != nil {
			return subset{}, err
		}
		if meter.Stops(1) {
			return subset{}, meter.Err()
		}
		set.masks[slot.Page()] |= 1 << slot.Row()
		set.count++
	}
	return set, nil
}

func (set *subset) has(slot layer.Slot) bool {
	return set.masks == nil || set.masks[slot.Page()]>>slot.Row()&1 == 1
}

func (set *subset) slots() iter.Seq[layer.Slot] {
	if set.masks == nil {
		return set.layer.Slots(0)
	}
	return maskedSlots(set.masks, 0)
}

func maskedSlots(masks []uint64, from layer.Slot) iter.Seq[layer.Slot] {
	return layer.MaskedSlots(len(masks), func(number int) uint64 { return masks[number] }, from)
}
