package join

import (
	"context"
	"slices"

	"plat/features/internal/query/derived"
	"plat/internal/halt"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

const joinCount = "join_count"

// Features gives every left feature, with the number of its matches and aggregates of their properties.
func (j *Join) Features(ctx context.Context, aggregates []derived.Aggregate) (derived.Features, error) {
	totals, err := derived.NewTotals(j.right.Layer, joinCount, aggregates)
	if err != nil {
		return derived.Features{}, err
	}
	all := func(yield func(page.Item, error) bool) {
		var left page.Record
		flush := func() bool {
			if left == (page.Record{}) {
				return true
			}
			item := left.Item()
			item.Properties = totals.AddTo(item.Properties)
			return yield(item, nil)
		}
		meter := halt.On(ctx)
		for pair, err := range j.pairs(ctx, joinMode{grouped: true, counted: len(aggregates) == 0}) {
			if err == nil && meter.Stops(len(totals.Names)) {
				err = meter.Err()
			}
			if err != nil {
				yield(page.Item{}, err)
				return
			}
			if pair.Right != (page.Record{}) {
				totals.Add(&meter, pair.Right)
				continue
			}
			if !flush() {
				return
			}
			left = pair.Left
			meter.Count(len(left.Properties()) / halt.BytesPerStep)
			totals.Reset()
			totals.Features = pair.tally
		}
		flush()
	}
	own := slices.DeleteFunc(j.left.PropertyNames(), totals.Writes)
	return derived.Features{Properties: append(own, totals.Names...), Items: pipeline.Batches(all, page.MaxRows)}, nil
}
