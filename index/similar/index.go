// Package similar finds the objects nearest to another, exactly, among vectors or under any metric.
//
// Every [Kind] inserts, deletes, and answers k-nearest and range queries, with the same answers.
// Any number of goroutines may search an [Index], or one may change it. To search while
// changing, change a [Index.Clone].
package similar

import (
	"context"
	"errors"
	"math"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Item is an Object under its ID, a uint32 that no other item of the index has.
// The index may keep the object, which must not change afterwards.
type Item[T any] = search.Item[T]

// Match is an item's ID and its Distance.
type Match = search.Match

// Work counts a search's NodesRead, which are pages, buckets or blocks of an array, and its DistancesComputed.
type Work = search.Work

// Index holds objects of type T. Make one with [LoadVectors] or [LoadObjects].
type Index[T any] struct {
	kind      Kind
	structure search.Structure[T]
	size      int
	// check refuses an object that the structure cannot take.
	check func(T) error
}

// Query asks for the objects nearest to one.
type Query[T any] struct {
	Like T
	// K is the most to return; 0 is no limit.
	K int
	// MaxDistance, unless nil, is the greatest distance to return.
	MaxDistance *float64
	// Accept, unless nil, leaves objects out before K is counted. It should be cheap: it may be asked about
	// any object, more than once, and from several goroutines.
	Accept func(id uint32) bool
	// Refine, unless nil, is the distance to answer by.
	Refine *Refinement
}

// Refinement lets an index answer exactly by a distance that its own only approximates. An object at d
// by the index's must be at least AtLeast × (d - Slack) and at most AtMost × (d + Slack) away.
type Refinement struct {
	// Distance may be called from several goroutines.
	Distance        func(id uint32) float64
	AtLeast, AtMost float64
	Slack           float64
}

// Kind returns the index's kind, which is never Auto.
func (x *Index[T]) Kind() Kind { return x.kind }

// Len returns the number of items.
func (x *Index[T]) Len() int { return x.size }

// Bytes is about how much memory the index holds, apart from objects that it shares with its caller.
func (x *Index[T]) Bytes() int64 { return x.structure.Bytes() }

// Clone returns an independent copy, in time that grows with the index's size.
func (x *Index[T]) Clone() *Index[T] {
	clone := *x
	clone.structure = x.structure.Clone()
	return &clone
}

// Insert adds an item. If the context ends meanwhile, the index must not be used again.
func (x *Index[T]) Insert(ctx context.Context, item Item[T]) error {
	if err := x.check(item.Object); err != nil {
		return err
	}
	meter := halt.On(ctx)
	x.structure.Insert(&meter, item)
	x.size++
	return ctx.Err()
}

// Delete removes the item with this id and object, and reports whether there was one.
// If the context ends meanwhile, the index must not be used again.
func (x *Index[T]) Delete(ctx context.Context, item Item[T]) (bool, error) {
	if err := x.check(item.Object); err != nil {
		return false, err
	}
	meter := halt.On(ctx)
	found := x.structure.Delete(&meter, item)
	if found {
		x.size--
	}
	return found, ctx.Err()
}

// Search returns the matches by distance, and then by id.
func (x *Index[T]) Search(ctx context.Context, q Query[T]) ([]Match, Work, error) {
	terms := search.Terms{K: q.K, Within: math.Inf(1), Accept: q.Accept, Refine: (*search.Refinement)(q.Refine)}
	if q.MaxDistance != nil {
		terms.Within = *q.MaxDistance
	}
	if terms.K < 0 || !(terms.Within >= 0) {
		return nil, Work{}, errors.New("a query's K and MaxDistance must be 0 or more")
	}
	if r := q.Refine; r != nil && !(r.Distance != nil && r.AtLeast > 0 && r.AtMost >= r.AtLeast && r.Slack >= 0) {
		return nil, Work{}, errors.New("a refinement needs a Distance, 0 < AtLeast ≤ AtMost, and a Slack of 0 or more")
	}
	if err := x.check(q.Like); err != nil {
		return nil, Work{}, err
	}
	c := search.NewCollector(ctx, terms)
	defer c.Release()
	x.structure.Search(q.Like, c)
	matches := c.Matches()
	if err := ctx.Err(); err != nil {
		return nil, Work{}, err
	}
	return matches, c.Work, nil
}
