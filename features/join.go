package features

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"plat/internal/fault"
	"plat/internal/geometry/relate"
	"plat/internal/pipeline"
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
	// ExcludeSelf leaves out each feature's pair with itself, in a join of a collection with itself.
	ExcludeSelf bool
}

// Join is a checked join, ready to run in any of its forms. Each uses every
// core, streams in bounded memory, and gives the same order for the same snapshot.
type Join struct {
	left, right *Collection
	criteria    [2]criteria
	// test is nil if nearest is not.
	test    relate.Predicate
	nearest *nearestSearch
	// reach is the distance of a DWithin join, and limit its haversine.
	reach       *float64
	limit       float64
	excludeSelf bool
}

// NewJoin checks a join of two collections of one snapshot, which may be the same.
func NewJoin(left, right *Collection, q JoinQuery) (j *Join, err error) {
	j = &Join{left: left, right: right, excludeSelf: q.ExcludeSelf && left.name == right.name}
	switch {
	case q.Predicate == Nearest:
		j.nearest, err = right.newNearestSearch(cmp.Or(q.K, 1), q.Distance)
	case q.K != 0:
		err = fault.Invalid("k goes with predicate nearest")
	default:
		if j.test, err = q.Predicate.test(q.Distance); err == nil {
			j.reach = q.Distance
			j.limit, err = haversineLimit(q.Distance)
		}
	}
	if err == nil {
		err = j.criteria[0].setBox(q.BBox)
	}
	if err != nil {
		return nil, err
	}
	if j.nearest == nil {
		j.criteria[1].bbox = j.criteria[0].bbox
	}
	if err := j.criteria[0].addFilter(left, q.LeftFilter, nil); err != nil {
		return nil, fmt.Errorf("left-filter: %w", err)
	}
	if err := j.criteria[1].addFilter(right, q.RightFilter, nil); err != nil {
		return nil, fmt.Errorf("right-filter: %w", err)
	}
	return j, nil
}

// Pair is one match of a join.
type Pair struct {
	Left, Right Record
	// Metres is set for DWithin and Nearest.
	Metres float64
}

// Pairs yields the matches.
func (j *Join) Pairs(ctx context.Context) iter.Seq2[Pair, error] {
	return pipeline.Flatten(runJoin(ctx, j, joinMode{measured: true}, clonePairs))
}

// Count returns the number of matches.
func (j *Join) Count(ctx context.Context) (total int, err error) {
	for count, err := range runJoin(ctx, j, joinMode{}, func(pairs []Pair) (int, error) { return len(pairs), nil }) {
		if total += count; err != nil {
			return 0, err
		}
	}
	return total, nil
}
