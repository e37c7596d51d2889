package similar

import (
	"context"
	"errors"
	"fmt"

	"plat/index/similar/internal/auto"
	"plat/index/similar/internal/dindex"
	"plat/index/similar/internal/mtree"
	"plat/index/similar/internal/pyramid"
	"plat/index/similar/internal/scan"
	"plat/index/similar/internal/search"
	"plat/index/similar/internal/sstree"
	"plat/index/similar/internal/tvtree"
	"plat/index/similar/internal/va"
	"plat/index/similar/internal/xtree"
	"plat/internal/halt"
)

// LoadVectors indexes vectors of finite values by Euclidean distance. It neither changes nor keeps the slice.
func LoadVectors(ctx context.Context, kind Kind, dimensions int, items []Item[[]float32]) (*Index[[]float32], error) {
	kind, err := ParseKind(string(kind))
	if err != nil {
		return nil, err
	}
	if dimensions < 1 {
		return nil, errors.New("a vector needs at least one dimension")
	}
	check := func(v []float32) error { return checkVector(v, dimensions) }
	for _, item := range items {
		if err := check(item.Object); err != nil {
			return nil, fmt.Errorf("item %d: %w", item.ID, err)
		}
	}
	meter := halt.On(ctx)
	x := &Index[[]float32]{kind: kind, size: len(items), check: check}
	if kind == Auto {
		return x.adopt(auto.Vectors(&meter, dimensions, items))
	}
	x.structure = loadVectors(&meter, kind, dimensions, items)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return x, nil
}

func checkVector(v []float32, dimensions int) error {
	if len(v) != dimensions {
		return fmt.Errorf("the vector has %d values, and the index's have %d", len(v), dimensions)
	}
	for _, value := range v {
		if value-value != 0 {
			return fmt.Errorf("the vector holds %v", value)
		}
	}
	return nil
}

// LoadObjects indexes objects under a metric, in a kind that [Kind.TakesAnyMetric]. It neither changes nor keeps
// the slice.
//
// The metric must obey the triangle inequality, to one part in a billion, and may be called from several
// goroutines. Once it knows a distance to be above the limit, it may return any value that is too. Once the
// context ends, it may return 0.
func LoadObjects[T any](
	ctx context.Context, kind Kind, metric func(ctx context.Context, a, b T, limit float64) float64, items []Item[T],
) (*Index[T], error) {
	kind, err := ParseKind(string(kind))
	if err != nil {
		return nil, err
	}
	if !kind.TakesAnyMetric() {
		return nil, fmt.Errorf("the kind %s indexes only vectors", kind)
	}
	meter := halt.On(ctx)
	x := &Index[T]{kind: kind, size: len(items), check: func(T) error { return nil }}
	if kind == Auto {
		return x.adopt(auto.Objects(&meter, metric, items))
	}
	x.structure = loadObjects(&meter, kind, metric, items)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return x, nil
}

var chosenKinds = [...]Kind{auto.Scan: Scan, auto.XTree: XTree, auto.VA: VA, auto.DIndex: DIndex, auto.MTree: MTree}

// adopt completes an index with the outcome of a trial.
func (x *Index[T]) adopt(choice auto.Choice, structure search.Structure[T], err error) (*Index[T], error) {
	if err != nil {
		return nil, err
	}
	x.kind = chosenKinds[choice]
	x.structure = structure
	return x, nil
}

func loadVectors(m *halt.Meter, kind Kind, dimensions int, items []Item[[]float32]) search.Structure[[]float32] {
	switch kind {
	case Scan:
		return scan.LoadVectors(m, dimensions, items)
	case XTree:
		return xtree.Load(m, xtree.X, dimensions, items)
	case XO:
		return xtree.Load(m, xtree.XO, dimensions, items)
	case XOOvaloid:
		return xtree.Load(m, xtree.XOOvaloid, dimensions, items)
	case XOOvaloidBox:
		return xtree.Load(m, xtree.XOOvaloidBox, dimensions, items)
	case Pyramid:
		return pyramid.Load(m, pyramid.Plain, dimensions, items)
	case PyramidExtended:
		return pyramid.Load(m, pyramid.Extended, dimensions, items)
	case SS:
		return sstree.Load(m, sstree.SS, dimensions, items)
	case SR:
		return sstree.Load(m, sstree.SR, dimensions, items)
	case TV:
		return tvtree.Load(m, dimensions, items)
	case VA:
		return va.Load(m, dimensions, items)
	}
	return loadObjects(m, kind, search.Euclidean, items)
}

func loadObjects[T any](m *halt.Meter, kind Kind, metric search.Metric[T], items []Item[T]) search.Structure[T] {
	switch kind {
	case MTree:
		return mtree.Load(m, mtree.M, metric, items)
	case Slim:
		return mtree.Load(m, mtree.Slim, metric, items)
	case DIndex:
		return dindex.Load(m, metric, items)
	}
	return scan.LoadObjects(metric, items)
}
