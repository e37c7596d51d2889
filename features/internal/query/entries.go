package query

import (
	"plat/features/internal/layer"
	"plat/index"
	"plat/internal/halt"
	"plat/internal/pipeline"
)

// entryBytes is about what a feature takes while a tree is made for it.
const entryBytes = 96

// CanIndex reports whether property indexes have left few enough features for [Planner.TreeOf].
func (p *Planner) CanIndex(n *Narrowing) bool {
	return n.selector != nil && p.Most(n) <= RoomIn(p.layer)/entryBytes
}

// TreeOf indexes just the features that property indexes have left.
func (p *Planner) TreeOf(n *Narrowing) (*index.Tree, error) {
	p.Trace.DriveBy(ByProperty)
	found, err := p.gather(n.selector)
	if err != nil {
		return nil, err
	}
	all := candidates{Planner: p, found: found, count: found.seal()}
	entries, err := all.entries()
	if err != nil {
		return nil, err
	}
	return index.LoadContext(p.ctx, entries, index.Options{})
}

// entries reads the candidates, and returns the tree's entries for those that pass.
func (c *candidates) entries() ([]index.Entry, error) {
	ctx, l := c.ctx, c.layer
	readAll := func(batch []layer.Slot) ([]index.Entry, error) {
		meter := halt.On(ctx)
		entries := make([]index.Entry, 0, len(batch))
		for _, slot := range batch {
			r, err := Read(&meter, l, slot)
			if err != nil {
				return nil, err
			}
			if box := r.Box(); !box.IsEmpty() {
				id := layer.Locator(layer.HashID(r.ID()), slot)
				entries = append(entries, index.Entry{Box: layer.IndexBox(box), ID: id})
			}
		}
		return entries, ctx.Err()
	}
	if len(c.Tests) == 0 {
		c.Trace.CountReads(c.count)
	}
	var all []index.Entry
	for entries, err := range pipeline.Map(pipeline.Batches(c.scan(0), scanBatch/4), readAll) {
		if err != nil {
			return nil, err
		}
		all = append(all, entries...)
	}
	return all, nil
}
