// Package derived has what joins and dissolves share: features that are computed as they are read, and their totals.
package derived

import (
	"context"
	"fmt"
	"iter"
	"strconv"

	"plat/features/internal/cql2"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

// Features is features that are computed as they are read.
type Features struct {
	// Properties lists the names that the features can have.
	Properties []string
	Items      iter.Seq2[[]page.Item, error]
	// Offer, unless nil, adds a property that the items have only on request, and reports whether there is one
	// of that name. It must be called before they are read.
	Offer func(name string) bool
}

// Having compiles a CQL2 filter to a test of derived features. check refuses a name that they do not have.
func Having(ctx context.Context, filter string, check func(name string) error) (func(page.Item) (bool, error), error) {
	lookUp := func(name string) ([]props.Type, error) { return nil, check(name) }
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

// Numbered gives the items the ids 1, 2, 3 and so on.
func Numbered(batches iter.Seq2[[]page.Item, error]) iter.Seq2[[]page.Item, error] {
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
