package query

import (
	"context"
	"iter"

	"plat/features/internal/layer"
)

// subset is some of a layer's features.
type subset struct {
	layer *layer.Layer
	count int
	// masks has a bit for each member, by page. It is nil if all features are members.
	masks []uint64
}

// findSubset returns the features that meet the criteria.
func findSubset(ctx context.Context, l *layer.Layer, cr criteria) (subset, error) {
	if cr.bbox == nil && len(cr.tests) == 0 {
		return subset{layer: l, count: l.Len()}, nil
	}
	all, err := findCandidates(ctx, l, cr)
	if err != nil {
		return subset{}, err
	}
	set := subset{layer: l, masks: make([]uint64, l.Pages())}
	for slot, err := range all.scan(ctx, 0) {
		if err != nil {
			return subset{}, err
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
