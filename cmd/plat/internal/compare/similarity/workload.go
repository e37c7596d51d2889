// Package similarity measures the kinds of similarity index on one file's values, shapes or routes.
package similarity

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"plat/index/similar"
)

const (
	// Neighbours is the k of the queries.
	Neighbours  = 10
	mostQueries = 200
	// The queries are repeated for at least leastTime, unless their first asking took enoughTime.
	leastTime  = 50 * time.Millisecond
	enoughTime = time.Second
)

// Workload is the same objects and queries for every kind. It is seeded, so the queries repeat exactly.
type Workload struct {
	// Count is the number of features that take part, and Skipped that of those without the values or geometry.
	Count, Skipped int
	// Dimensions is 0 for routes.
	Dimensions int
	// Scale is empty but for values.
	Scale Scale
	// Bytes is the size of the vectors or lines, which a Result's Bytes leaves out unless the kind copies them.
	Bytes   int64
	Queries int

	kinds   []similar.Kind
	measure func(context.Context, similar.Kind) (Result, answers, error)
}

// answers has the matches of each query.
type answers [][]similar.Match

// Result is how one kind did.
type Result struct {
	// Built is Kind, or the kind that Auto picked.
	Kind, Built similar.Kind
	Build       time.Duration
	Bytes       int64
	// NodesRead, DistancesComputed and Query are means for one query.
	NodesRead, DistancesComputed float64
	Query                        time.Duration
}

// Results builds and queries each kind that applies, the scan first and Auto last.
// It fails if a kind's answers are not the scan's.
func (w *Workload) Results(ctx context.Context) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		var scanned answers
		for _, kind := range w.kinds {
			result, found, err := w.measure(ctx, kind)
			if kind == similar.Scan {
				scanned = found
			}
			if err == nil {
				err = sameAnswers(kind, found, scanned)
			}
			if !yield(result, err) || err != nil {
				return
			}
		}
	}
}

func sameAnswers(kind similar.Kind, found, scanned answers) error {
	for i := range scanned {
		if !slices.Equal(found[i], scanned[i]) {
			return fmt.Errorf("%s found %v and the scan %v; please report this", kind, found[i], scanned[i])
		}
	}
	return nil
}

// loader builds one kind of index.
type loader[T any] func(context.Context, similar.Kind, []similar.Item[T]) (*similar.Index[T], error)

// newWorkload draws the queries from the objects, of which there must be some: queries go where the data is.
func newWorkload[T any](objects []T, applies func(similar.Kind) bool, load loader[T]) *Workload {
	items := make([]similar.Item[T], len(objects))
	for i, object := range objects {
		items[i] = similar.Item[T]{ID: uint32(i), Object: object}
	}
	var queries []similar.Query[T]
	rng := rand.New(rand.NewPCG(1, 1))
	for _, i := range rng.Perm(len(objects))[:min(mostQueries, len(objects))] {
		queries = append(queries, similar.Query[T]{Like: objects[i], K: Neighbours})
	}
	w := &Workload{Count: len(objects), Queries: len(queries), kinds: []similar.Kind{similar.Scan}}
	for _, kind := range similar.Kinds() {
		if kind != similar.Scan && kind != similar.Auto && applies(kind) {
			w.kinds = append(w.kinds, kind)
		}
	}
	w.kinds = append(w.kinds, similar.Auto)
	w.measure = func(ctx context.Context, kind similar.Kind) (Result, answers, error) {
		started := time.Now()
		x, err := load(ctx, kind, items)
		if err != nil {
			return Result{}, nil, err
		}
		result := Result{Kind: kind, Built: x.Kind(), Build: time.Since(started), Bytes: x.Bytes()}
		runtime.GC() // Or the build's garbage would be collected within the queries' time.
		found, err := query(ctx, x, queries, &result)
		return result, found, err
	}
	return w
}

func newVectorWorkload(vectors [][]float32) *Workload {
	dimensions := len(vectors[0])
	load := func(
		ctx context.Context, kind similar.Kind, items []similar.Item[[]float32],
	) (*similar.Index[[]float32], error) {
		return similar.LoadVectors(ctx, kind, dimensions, items)
	}
	w := newWorkload(vectors, func(similar.Kind) bool { return true }, load)
	w.Dimensions = dimensions
	w.Bytes = 4 * int64(dimensions) * int64(len(vectors))
	return w
}

// query fills in the cost of a query.
func query[T any](ctx context.Context, x *similar.Index[T], queries []similar.Query[T], r *Result) (answers, error) {
	found := make(answers, len(queries))
	var total similar.Work
	started := time.Now()
	for i, q := range queries {
		matches, work, err := x.Search(ctx, q)
		if err != nil {
			return nil, err
		}
		found[i] = matches
		total.NodesRead += work.NodesRead
		total.DistancesComputed += work.DistancesComputed
	}
	first := time.Since(started)
	r.NodesRead = float64(total.NodesRead) / float64(len(queries))
	r.DistancesComputed = float64(total.DistancesComputed) / float64(len(queries))
	if first >= enoughTime {
		r.Query = first / time.Duration(len(queries))
		return found, nil
	}
	asked := 0
	started = time.Now()
	for asked == 0 || time.Since(started) < leastTime {
		for _, q := range queries {
			if _, _, err := x.Search(ctx, q); err != nil {
				return nil, err
			}
		}
		asked += len(queries)
	}
	r.Query = time.Since(started) / time.Duration(asked)
	return found, nil
}
