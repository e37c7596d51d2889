// Package join pairs the features of two layers, and gives the pairs, their count, totals or intersections.
package join

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/features/internal/query"
	"plat/features/internal/query/nearest"
	"plat/internal/fault"
	"plat/internal/geometry/relate"
	"plat/internal/pipeline"
	"plat/internal/store/page"
)

// Terms says which pairs of features a join has. Its fields are those of the public JoinQuery.
type Terms struct {
	Predicate               query.Predicate
	Distance                *float64
	K                       int
	LeftFilter, RightFilter string
	BBox                    *query.Box
	Heights                 *query.Heights
	ExcludeSelf             bool
	// Indexes may be nil.
	Indexes *lookup.Cache
}

// Join is a checked join, ready to run in any of its forms.
type Join struct {
	left, right side
	indexes     *lookup.Cache
	// test is nil if nearest is not.
	test    relate.Predicate
	nearest *nearest.Search
	// reach is the distance of a dwithin join, and limit its haversine.
	reach       *float64
	limit       float64
	excludeSelf bool
}

// side is the features that take part on one side of a join.
type side struct {
	*layer.Layer
	criteria query.Criteria
}

// New checks a join of two layers of one moment, which may be the same.
func New(left, right *layer.Layer, terms Terms) (*Join, error) {
	j := &Join{
		left:        side{Layer: left},
		right:       side{Layer: right},
		indexes:     terms.Indexes,
		excludeSelf: terms.ExcludeSelf && left.Name() == right.Name(),
	}
	if err := j.setPredicate(terms); err != nil {
		return nil, err
	}
	within, err := query.Within(terms.BBox, terms.Heights)
	if err != nil {
		return nil, err
	}
	j.left.criteria = within
	if j.nearest == nil {
		j.right.criteria = within
	}
	if err := j.left.criteria.AddFilter(left, terms.LeftFilter, nil); err != nil {
		return nil, fmt.Errorf("left-filter: %w", err)
	}
	if err := j.right.criteria.AddFilter(right, terms.RightFilter, nil); err != nil {
		return nil, fmt.Errorf("right-filter: %w", err)
	}
	return j, nil
}

func (j *Join) setPredicate(terms Terms) (err error) {
	if terms.Predicate == query.Nearest {
		j.nearest, err = nearest.NewSearch(j.right.Layer, cmp.Or(terms.K, 1), terms.Distance)
		return err
	}
	if terms.K != 0 {
		return fault.Invalid("k goes with predicate nearest")
	}
	j.test, err = terms.Predicate.Test(terms.Distance)
	if err != nil {
		return err
	}
	j.reach = terms.Distance
	j.limit, err = query.HaversineLimit(terms.Distance)
	return err
}

// Pair is one match of a join.
type Pair struct {
	Left, Right page.Record
	// Metres is set for dwithin and nearest.
	Metres float64
	// tally is the number of matches that a pair with no right stands for.
	tally int
}

// Pairs yields the matches.
func (j *Join) Pairs(ctx context.Context) iter.Seq2[Pair, error] {
	return j.pairs(ctx, joinMode{measured: true})
}

func (j *Join) pairs(ctx context.Context, mode joinMode) iter.Seq2[Pair, error] {
	clone := func(pairs []Pair) ([]Pair, error) { return slices.Clone(pairs), nil }
	return pipeline.Flatten(runJoin(ctx, j, mode, clone))
}

// Count returns the number of matches.
func (j *Join) Count(ctx context.Context) (int, error) {
	size := func(pairs []Pair) (int, error) {
		matches := 0
		for i := range pairs {
			matches += pairs[i].tally
			if pairs[i].Right != (page.Record{}) {
				matches++
			}
		}
		return matches, nil
	}
	total := 0
	for count, err := range runJoin(ctx, j, joinMode{counted: true}, size) {
		if err != nil {
			return 0, err
		}
		total += count
	}
	return total, nil
}
