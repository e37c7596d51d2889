package features

import (
	"context"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/features/internal/query"
	"plat/index"
	"plat/internal/bridge"
	"plat/internal/geometry/geo"
)

// Package tiles reaches these through the bridge, so that they need not be exported.
func init() {
	bridge.PrioritiesOf = prioritiesOf
	bridge.NewSieve = newSieve
	bridge.GeometryTypes = func(c any) []string { return c.(*Collection).layer.Schema().GeometryTypes() }
}

func newSieve(ctx context.Context, collection any, filter string, within geo.Box) (bridge.Sieve, error) {
	c := collection.(*Collection)
	box := query.Box{West: within.MinX, South: within.MinY, East: within.MaxX, North: within.MaxY}
	sieve, err := query.NewSieve(ctx, c.layer, c.indexes, filter, box)
	if err != nil {
		return nil, err
	}
	return sieve, nil
}

type priorities struct {
	layer  *layer.Layer
	recipe lookup.ByPriority
	// known is nil if it does not fit in memory.
	known *lookup.Priorities
}

func prioritiesOf(ctx context.Context, collection any) (bridge.Priorities, error) {
	c := collection.(*Collection)
	name := c.layer.Head().PriorityProperty
	if name == "" {
		return nil, nil
	}
	p := &priorities{layer: c.layer, recipe: lookup.ByPriority(name)}
	derived, err := c.indexes.Get(ctx, c.layer, p.recipe)
	if err != nil {
		return nil, err
	}
	p.known, _ = derived.(*lookup.Priorities)
	return p, nil
}

func (p *priorities) Of(e index.Entry) (uint64, error) {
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

func (p *priorities) Epoch() uint64 { return p.layer.PriorityChanges() + 1 }
