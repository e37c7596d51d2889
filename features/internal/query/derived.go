package query

import (
	"context"
	"fmt"
	"iter"
	"strconv"

	"plat/features/internal/cql2"
	"plat/internal/fault"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Derived is features that are computed as they are read.
type Derived struct {
	// Properties lists the names that the features can have.
	Properties []string
	Items      iter.Seq2[[]page.Item, error]
}

// Having compiles a CQL2 filter to a test of derived features that have those properties.
func Having(ctx context.Context, filter string, properties []string) (func(page.Item) (bool, error), error) {
	known := make(map[string]bool, len(properties))
	for _, name := range properties {
		known[name] = true
	}
	lookUp := func(name string) ([]props.Type, error) {
		if known[name] {
			return nil, nil
		}
		// The computed ones come last.
		last := properties[max(len(properties)-20, 0):]
		return nil, fault.Invalid("the result has no property %.100q; it has %.100q", name, last)
	}
	test, err := cql2.Parse(filter, cql2.Context{Property: lookUp})
	if err != nil {
		return nil, fmt.Errorf("having: %w", err)
	}
	return func(item page.Item) (bool, error) {
		row := cql2.Row{Item: &item, Meter: halt.On(ctx)}
		passes := test.Match(&row)
		return passes, ctx.Err()
	}, nil
}

// numbered gives the items the ids 1, 2, 3 and so on.
func numbered(batches iter.Seq2[[]page.Item, error]) iter.Seq2[[]page.Item, error] {
	return func(yield func([]page.Item, error) bool) {
		var count int64
		for batch, err := range batches {
			for i := range batch {
				count++
				batch[i].ID = strconv.AppendInt(nil, count, 10)
			}
			if !yield(batch, err) {
				return
			}
		}
	}
}
