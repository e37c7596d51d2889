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
)

// Sieve tests the entries of a layer's tree against a filter, for one goroutine.
type Sieve struct {
	planner   *Planner
	narrowing Narrowing
	criteria  Criteria
	row       cql2.Row
	selected  membership
}

// NewSieve plans a filter for the entries that meet a box.
func NewSieve(ctx context.Context, l *layer.Layer, indexes *lookup.Cache, filter string, within Box) (*Sieve, error) {
	cr, err := Within(&within, nil)
	if err != nil {
		return nil, err
	}
	s := &Sieve{planner: NewPlanner(ctx, l, indexes), criteria: cr, row: cql2.Row{Meter: halt.On(ctx)}}
	if err := s.criteria.AddFilter(l, filter, nil); err != nil {
		return nil, err
	}
	n, err := s.planner.narrow(&s.criteria, s.criteria.bbox)
	if err != nil {
		return nil, err
	}
	s.narrowing = n
	s.selected = membership{selector: n.selector, blocks: make([]knownBlock, lookup.Blocks(l))}
	s.planner.Trace.DriveBy(ByPlace)
	s.planner.Trace.noteIndexes(n.selector)
	return s, nil
}

// Most bounds how many of the layer's features pass.
func (s *Sieve) Most() int { return s.planner.Most(&s.narrowing) }

// Passes reads the feature only if the property indexes cannot tell.
func (s *Sieve) Passes(entry index.Entry) (bool, error) {
	slot := layer.SlotOf(entry.ID)
	if s.row.Meter.Stops(1) {
		return false, s.row.Meter.Err()
	}
	if s.narrowing.selector != nil && !s.selected.has(slot) {
		return false, nil
	}
	if len(s.narrowing.Tests) == 0 {
		return true, nil
	}
	s.planner.Trace.CountReads(1)
	r, err := Read(&s.row.Meter, s.planner.layer, slot)
	if err != nil {
		return false, err
	}
	s.row.Record = r
	return s.narrowing.Tests.Pass(&s.row), s.planner.ctx.Err()
}

// Entries returns those that meet the box and pass, in the order of their slots.
func (s *Sieve) Entries() ([]index.Entry, error) {
	found, err := s.planner.findIn(region{windows: s.criteria.bbox}, s.narrowing.selector, s.Most())
	if err != nil {
		return nil, err
	}
	all := candidates{Planner: s.planner, Narrowing: s.narrowing, found: found, count: found.seal()}
	entries, err := all.entries()
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(entries, func(entry index.Entry) bool {
		meets := func(window geo.Box) bool { return layer.IndexBox(window).Intersects(entry.Box) }
		return !slices.ContainsFunc(s.criteria.bbox, meets)
	}), nil
}
