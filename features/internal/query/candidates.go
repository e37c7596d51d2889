package query

import (
	"context"
	"iter"
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/internal/pipeline"
)

// candidates is the features that the index cannot rule out, and the tests that they have yet to pass.
type candidates struct {
	layer *layer.Layer
	count int
	// from yields them in slot order.
	from  func(layer.Slot) iter.Seq[layer.Slot]
	tests tests
}

// findCandidates searches the tree with the narrowest windows that the criteria offer.
func findCandidates(ctx context.Context, l *layer.Layer, cr criteria) (candidates, error) {
	if cr.bbox == nil && cr.hint == nil {
		return candidates{layer: l, count: l.Len(), from: l.Slots, tests: cr.tests}, nil
	}
	windows := cr.bbox
	byHint := cr.hint != nil && slices.Equal(cql2.Narrower(cr.bbox, cr.hint), cr.hint)
	if byHint {
		windows = cr.hint
	}
	if byHint && cr.bbox != nil {
		cr.tests = append(slices.Clip(cr.tests), intersectsAny(cr.bbox))
	}
	set := newSlotSet(l.Pages())
	meter := halt.On(ctx)
	for _, window := range windows {
		if err := search(&meter, l, window, !byHint, set); err != nil {
			return candidates{}, err
		}
	}
	count := set.seal()
	return candidates{layer: l, count: count, from: set.slots, tests: cr.tests}, nil
}

func intersectsAny(windows []geo.Box) func(*cql2.Row) bool {
	return func(row *cql2.Row) bool { return slices.ContainsFunc(windows, row.Shape().IntersectsBox) }
}

// search adds the features whose boxes meet the window or, with exact, whose geometries do.
func search(m *halt.Meter, l *layer.Layer, window geo.Box, exact bool, found *slotSet) error {
	var scratch shape.Shape
	for entry := range l.Tree().Search(layer.IndexBox(window)) {
		slot := layer.SlotOf(entry.ID)
		// Only a feature whose box straddles an edge needs its geometry read.
		if exact && !window.Covers(layer.GeoBox(entry.Box)) {
			r, err := read(m, l, slot)
			if err != nil {
				return err
			}
			if !r.Shape(&scratch).IntersectsBox(window) {
				continue
			}
		}
		found.add(slot)
		if m.Stops(1) {
			break
		}
	}
	return m.Err()
}

// scanBatch is how many features one core tests at a time.
const scanBatch = 1024

// scan yields the candidates, from a slot on, that pass the tests.
func (c *candidates) scan(ctx context.Context, from layer.Slot) iter.Seq2[layer.Slot, error] {
	slots := pipeline.Items(c.from(from))
	if len(c.tests) == 0 {
		return slots
	}
	l, tests := c.layer, c.tests
	sift := func(batch []layer.Slot) ([]layer.Slot, error) {
		row := cql2.Row{Meter: halt.On(ctx)}
		passed := batch[:0]
		for _, slot := range batch {
			r, err := read(&row.Meter, l, slot)
			if err != nil {
				return nil, err
			}
			row.Record = r
			if tests.pass(&row) {
				passed = append(passed, slot)
			}
		}
		return passed, ctx.Err()
	}
	batches := pipeline.Batches(slots, min(c.count, scanBatch))
	return pipeline.Flatten(pipeline.Map(batches, sift))
}
