package query

import (
	"context"
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/pipeline"
)

// Sieve tests the entries of a layer's tree against a filter, for one goroutine.
type Sieve struct {
	*planner
	narrowing
	criteria criteria
	row      cql2.Row
	selected membership
}

// NewSieve plans a filter for the entries that meet a box.
func NewSieve(ctx context.Context, l *layer.Layer, indexes *lookup.Cache, filter string, within Box) (*Sieve, error) {
	s := &Sieve{planner: newPlanner(ctx, l, indexes), row: cql2.Row{Meter: halt.On(ctx)}}
	if err := s.criteria.setBox(&within); err != nil {
		return nil, err
	}
	if err := s.criteria.addFilter(l, filter, nil); err != nil {
		return nil, err
	}
	n, err := s.narrow(&s.criteria, s.criteria.bbox)
	if err != nil {
		return nil, err
	}
	s.narrowing = n
	s.selected = membership{selector: n.selector, blocks: make([]knownBlock, lookup.Blocks(l))}
	s.trace.driveBy(byPlace)
	s.trace.noteIndexes(n.selector)
	return s, nil
}

// Most bounds how many of the layer's features pass.
func (s *Sieve) Most() int { return s.most(&s.narrowing) }

// Passes reads the feature only if the property indexes cannot tell.
func (s *Sieve) Passes(entry index.Entry) (bool, error) {
	slot := layer.SlotOf(entry.ID)
	if s.row.Meter.Stops(1) {
		return false, s.row.Meter.Err()
	}
	if s.selector != nil && !s.selected.has(slot) {
		return false, nil
	}
	if len(s.tests) == 0 {
		return true, nil
	}
	s.trace.countReads(1)
	r, err := read(&s.row.Meter, s.layer, slot)
	if err != nil {
		return false, err
	}
	s.row.Record = r
	return s.tests.pass(&s.row), s.ctx.Err()
}

// Entries returns those that meet the box and pass, in the order of their slots.
func (s *Sieve) Entries() ([]index.Entry, error) {
	found, err := s.findIn(region{windows: s.criteria.bbox}, s.selector, s.Most())
	if err != nil {
		return nil, err
	}
	all := candidates{planner: s.planner, narrowing: s.narrowing, found: found, count: found.seal()}
	entries, err := all.entries()
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(entries, func(entry index.Entry) bool {
		meets := func(window geo.Box) bool { return layer.IndexBox(window).Intersects(entry.Box) }
		return !slices.ContainsFunc(s.criteria.bbox, meets)
	}), nil
}

// entries reads the candidates, and returns the tree's entries for those that pass.
func (c *candidates) entries() ([]index.Entry, error) {
	ctx, l := c.ctx, c.layer
	readAll := func(batch []layer.Slot) ([]index.Entry, error) {
		meter := halt.On(ctx)
		entries := make([]index.Entry, 0, len(batch))
		for _, slot := range batch {
			r, err := read(&meter, l, slot)
			if err != nil {
				return nil, err
			}
			if box := r.Box(); !box.IsEmpty() {
				entries = append(entries, index.Entry{Box: layer.IndexBox(box), ID: layer.Locator(layer.HashID(r.ID()), slot)})
			}
		}
		return entries, ctx.Err()
	}
	if len(c.tests) == 0 {
		c.trace.countReads(c.count)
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
