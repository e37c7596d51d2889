// Package search is what every kind of similarity index shares: the interface that each meets,
// the collector of an answer, best-first search, and a page of vectors.
package search

import (
	"context"

	"plat/internal/halt"
	"plat/internal/vector"
)

// Item is an object under its id. No two of a structure share an id.
type Item[T any] struct {
	ID     uint32
	Object T
}

// Vector has finite values. All of one structure have the same length, which is at least 1.
type Vector = []float32

// Structure is one kind of index. Many goroutines may search or clone it, or one may change it.
// It may keep the objects that it is given, which never change.
//
// If the meter stops a change, or the loading, that returns soon, and the structure is never used again.
type Structure[T any] interface {
	Insert(m *halt.Meter, item Item[T])
	// Delete reports whether the item was there. Its object equals the one inserted.
	Delete(m *halt.Meter, item Item[T]) bool
	// Search offers, once each, at least the objects that are within the collector's radius.
	Search(like T, c *Collector)
	// Clone returns a copy that can be changed while the original is searched.
	Clone() Structure[T]
	// Bytes is about how much memory it holds, apart from what its objects point to if it shares that.
	Bytes() int64
}

// Metric measures a distance that obeys the triangle inequality, but for rounding. Once it knows that
// to be above the limit, it may return any value that is too. Once the context ends, it may return 0.
type Metric[T any] func(ctx context.Context, a, b T, limit float64) float64

// Euclidean is the metric of vectors.
func Euclidean(_ context.Context, a, b Vector, _ float64) float64 { return vector.Distance(a, b) }

// Rounding is how far a metric may be off, as a share of the distance. A bound
// that subtracts distances must give up this share of each.
const Rounding = 1e-9
