package features

import (
	"context"
	"iter"

	"plat/index"
	"plat/internal/pipeline"
	"plat/internal/shape"
)

// Pair is one match of a join.
type Pair struct {
	Left, Right Record
}

// Join yields the pairs of features that intersect.
func Join(ctx context.Context, left, right *Collection) iter.Seq2[Pair, error] {
	candidates := func(yield func([2]slot, error) bool) {
		for a, b := range index.Join(left.tree, right.tree) {
			if !yield([2]slot{slotOf(a.ID), slotOf(b.ID)}, nil) {
				return
			}
		}
	}
	refine := func(batch [][2]slot) (pairs []Pair, err error) {
		var scratch [2]shape.Shape
		for _, slots := range batch {
			a, err := left.record(slots[0])
			if err != nil {
				return nil, err
			}
			b, err := right.record(slots[1])
			if err != nil {
				return nil, err
			}
			if shape.Intersects(a.Shape(&scratch[0]), b.Shape(&scratch[1])) {
				pairs = append(pairs, Pair{Record(a), Record(b)})
			}
		}
		return pairs, ctx.Err()
	}
	return func(yield func(Pair, error) bool) {
		for pairs, err := range pipeline.Map(pipeline.Batches(candidates, 1024), refine) {
			if err != nil {
				yield(Pair{}, err)
				return
			}
			for _, pair := range pairs {
				if !yield(pair, nil) {
					return
				}
			}
		}
	}
}
