package features

import (
	"context"
	"iter"

	"plat/features/internal/query"
	"plat/features/internal/query/join"
)

// JoinQuery says which pairs of features a join has. The zero value asks for those that intersect.
type JoinQuery struct {
	Predicate Predicate
	// Distance is in metres. DWithin needs it, and for Nearest it is an optional limit.
	Distance *float64
	// K is how many right features Nearest gives each left one; 1 by default.
	K int
	// LeftFilter and RightFilter are CQL2 text.
	LeftFilter, RightFilter string
	// BBox keeps to the features that intersect it: on both sides, but for Nearest on the left alone.
	BBox *Box
	// Heights is as in a [Query], on the same sides.
	Heights *Heights
	// ExcludeSelf leaves out each feature's pair with itself, in a join of a collection with itself.
	ExcludeSelf bool
}

// Join is a checked join, ready to run in any of its forms. Each uses every
// core, streams in bounded memory, and gives the same order for the same snapshot.
type Join struct {
	join *join.Join
}

// NewJoin checks a join of two collections of one snapshot, which may be the same.
func NewJoin(left, right *Collection, q JoinQuery) (*Join, error) {
	checked, err := join.New(left.layer, right.layer, join.Terms{
		Predicate:   query.Predicate(q.Predicate),
		Distance:    q.Distance,
		K:           q.K,
		LeftFilter:  q.LeftFilter,
		RightFilter: q.RightFilter,
		BBox:        (*query.Box)(q.BBox),
		Heights:     (*query.Heights)(q.Heights),
		ExcludeSelf: q.ExcludeSelf,
		Indexes:     left.indexes,
	})
	if err != nil {
		return nil, err
	}
	return &Join{join: checked}, nil
}

// Pair is one match of a join.
type Pair struct {
	Left, Right Record
	// Metres is set for DWithin and Nearest.
	Metres float64
}

// Pairs yields the matches.
func (j *Join) Pairs(ctx context.Context) iter.Seq2[Pair, error] {
	return func(yield func(Pair, error) bool) {
		for pair, err := range j.join.Pairs(ctx) {
			if !yield(Pair{Left: Record(pair.Left), Right: Record(pair.Right), Metres: pair.Metres}, err) {
				return
			}
		}
	}
}

// Count returns the number of matches.
func (j *Join) Count(ctx context.Context) (total int, err error) { return j.join.Count(ctx) }

// Features gives every left feature, with the number of its matches as the
// property join_count, and with aggregates of their properties.
func (j *Join) Features(ctx context.Context, aggregates []Aggregate) (*Derived, error) {
	return publicDerived(j.join.Features(ctx, queryAggregates(aggregates)))
}

// Overlay gives each pair's intersection, with the properties left_id and right_id
// and those of both features. A name that is taken gets "right_" or "left_" before it.
func (j *Join) Overlay(ctx context.Context) (*Derived, error) {
	return j.OverlayKeeping(ctx, AllParts)
}

// Parts names the parts of a geometry by their dimension.
type Parts string

// The parts that an overlay can keep.
const (
	AllParts Parts = ""
	Polygons Parts = "polygons"
	Lines    Parts = "lines"
	Points   Parts = "points"
)

// OverlayKeeping is [Join.Overlay] with only some parts of each intersection, and without the pairs that have none.
func (j *Join) OverlayKeeping(ctx context.Context, keep Parts) (*Derived, error) {
	return publicDerived(j.join.Overlay(ctx, string(keep)))
}
