package query

import (
	"context"
	"slices"

	"plat/internal/halt"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

const joinCount = "join_count"

// Features gives every left feature, with the number of its matches and aggregates of their properties.
func (j *Join) Features(ctx context.Context, aggregates []Aggregate) (Derived, error) {
	totals, err := newTotals(j.right.Layer, joinCount, aggregates)
	if err != nil {
		return Derived{}, err
	}
	all := func(yield func(page.Item, error) bool) {
		var left page.Record
		flush := func() bool {
			if left == (page.Record{}) {
				return true
			}
			item := left.Item()
			item.Properties = totals.addTo(item.Properties)
			return yield(item, nil)
		}
		meter := halt.On(ctx)
		for pair, err := range j.pairs(ctx, joinMode{grouped: true, counted: len(aggregates) == 0}) {
			if err == nil && meter.Stops(len(totals.names)) {
				err = meter.Err()
			}
			if err != nil {
				yield(page.Item{}, err)
				return
			}
			if pair.Right != (page.Record{}) {
				totals.add(&meter, pair.Right)
				continue
			}
			if !flush() {
				return
			}
			left = pair.Left
			meter.Count(len(left.Properties()) / halt.BytesPerStep)
			totals.reset()
			totals.features = pair.tally
		}
		flush()
	}
	own := slices.DeleteFunc(j.left.PropertyNames(), totals.writes)
	return Derived{Properties: append(own, totals.names...), Items: pipeline.Batches(all, page.MaxRows)}, nil
}
