package features

import (
	"context"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/index"
)

// Priorities orders the entries of [Collection.Index] by the collection's priority property.
// It is safe for concurrent use.
type Priorities struct {
	layer  *layer.Layer
	recipe lookup.ByPriority
	// known is nil if it does not fit in memory.
	known *lookup.Priorities
}

// Priorities returns nil if the collection has no priority property.
func (c *Collection) Priorities(ctx context.Context) (*Priorities, error) {
	name := c.layer.Head().PriorityProperty
	if name == "" {
		return nil, nil
	}
	p := &Priorities{layer: c.layer, recipe: lookup.ByPriority(name)}
	derived, err := c.indexes.Get(ctx, c.layer, p.recipe)
	if err != nil {
		return nil, err
	}
	p.known, _ = derived.(*lookup.Priorities)
	return p, nil
}

// Of returns a number that is higher for a higher value, and 0 for none.
func (p *Priorities) Of(e index.Entry) (uint64, error) {
	slot := layer.SlotOf(e.ID)
	if p.known != nil {
		return p.known.At(p.layer, slot)
	}
	r, err := p.layer.Record(slot)
	if err != nil {
		return 0, err
	}
	return p.recipe.Of(r), nil
}

// Epoch changes with the setting, and is 0 only for nil. Within one epoch, the priorities
// below a branch of the index stay the same for as long as that keeps what [index.Derive] made.
func (p *Priorities) Epoch() uint64 {
	if p == nil {
		return 0
	}
	return p.layer.PriorityChanges() + 1
}
