package query

import (
	"context"
	"iter"
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/pipeline"
)

// candidates is the features that the indexes cannot rule out, and the tests that they have yet to pass.
type candidates struct {
	*Planner
	Narrowing
	count int
	// found lists them. If it is nil, they are the selector's or, without one, all.
	found *slotSet
}

// listAtOnce is how many slots are sorted sooner than a block's masks are gone through.
const listAtOnce = 128

// candidates chooses between the property indexes and the tree, and uses both where it can.
func (p *Planner) candidates(cr *Criteria) (candidates, error) {
	where, byHint := cr.region()
	n, err := p.narrow(cr, where.windows)
	if err != nil {
		return candidates{}, err
	}
	if byHint && cr.bbox != nil {
		n.Tests = append(slices.Clip(n.Tests), intersectsAny(cr.bbox))
	}
	p.Trace.noteIndexes(n.selector)
	c := candidates{Planner: p, Narrowing: n, count: p.Most(&n)}
	if where.holdsAll(p.layer) {
		p.Trace.DriveBy(ByPlace)
		where.windows = nil
	}
	if n.selector != nil {
		p.Trace.DriveBy(ByProperty)
	}
	// One index counts its own matches, so that only those of a page need be listed.
	lone, _ := n.selector.(*keyed)
	switch {
	case where.windows != nil:
		c.found, err = p.findIn(where, n.selector, c.count)
	case lone != nil && c.count <= listAtOnce:
		c.found = &slotSet{pages: p.layer.Pages(), list: lone.matches.Slots()}
	case lone == nil && n.selector != nil:
		c.found, err = p.gather(n.selector)
	}
	if err != nil {
		return candidates{}, err
	}
	if c.found != nil {
		c.count = c.found.seal()
	}
	return c, nil
}

func (p *Planner) gather(s selector) (*slotSet, error) {
	found := newSlotSet(p.layer.Pages())
	for number, rows := range selectedPages(&p.Meter, p.layer, s, 0) {
		found.addPage(number, rows)
	}
	return found, p.Meter.Err()
}

func intersectsAny(windows []geo.Box) func(*cql2.Row) bool {
	return func(row *cql2.Row) bool { return slices.ContainsFunc(windows, row.Shape().IntersectsBox) }
}

// has reports whether a feature is a candidate.
func (c *candidates) has(slot layer.Slot) bool {
	if c.found != nil {
		return c.found.has(slot)
	}
	return c.selector == nil || c.selector.has(slot)
}

// slots yields the candidates in order, from a slot on.
func (c *candidates) slots(from layer.Slot) iter.Seq[layer.Slot] {
	if c.found != nil {
		return c.found.slots(from)
	}
	if c.selector == nil {
		return c.layer.Slots(from)
	}
	return func(yield func(layer.Slot) bool) {
		// The selector is of one index, and so quick with each block.
		var endless halt.Meter
		for number, rows := range selectedPages(&endless, c.layer, c.selector, from.Page()) {
			for slot := range layer.PageSlots(number, rows) {
				if slot >= from && !yield(slot) {
					return
				}
			}
		}
	}
}

const (
	// scanBatch is how many features one core tests at a time.
	scanBatch = 1024
	// scanAlone is how many are tested sooner than other cores would wake.
	scanAlone = 128
)

// scan yields the candidates, from a slot on, that pass the tests.
func (c *candidates) scan(from layer.Slot) iter.Seq2[layer.Slot, error] {
	slots := pipeline.Items(c.slots(from))
	if len(c.Tests) == 0 {
		return slots
	}
	sift := sifter{ctx: c.ctx, layer: c.layer, tests: c.Tests, trace: c.Trace}.sift
	if c.count > scanAlone {
		return pipeline.Flatten(pipeline.Map(pipeline.Batches(slots, min(c.count, scanBatch)), sift))
	}
	few := slices.AppendSeq(make([]layer.Slot, 0, c.count), c.slots(from))
	return pipeline.Flatten(func(yield func([]layer.Slot, error) bool) { yield(sift(few)) })
}

// sifter tests features. It is safe for concurrent use.
type sifter struct {
	ctx   context.Context
	layer *layer.Layer
	tests Tests
	trace *Trace
}

// sift returns those of the batch that pass, in its place.
func (s sifter) sift(batch []layer.Slot) ([]layer.Slot, error) {
	s.trace.CountReads(len(batch))
	row := cql2.Row{Meter: halt.On(s.ctx)}
	passed := batch[:0]
	for _, slot := range batch {
		r, err := Read(&row.Meter, s.layer, slot)
		if err != nil {
			return nil, err
		}
		row.Record = r
		if s.tests.Pass(&row) {
			passed = append(passed, slot)
		}
	}
	return passed, s.ctx.Err()
}
