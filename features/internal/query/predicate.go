package query

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/relate"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
)

// Predicate names a spatial relation: one of [relate.Named], or of the two below. The empty one is "intersects".
type Predicate string

// The predicates of distance. Nearest is for a join alone.
const (
	DWithin Predicate = "dwithin"
	Nearest Predicate = "nearest"
)

// Test returns the predicate as a function. distance must be given for dwithin, and for it alone.
func (p Predicate) Test(distance *float64) (relate.Predicate, error) {
	if p == DWithin {
		return withinTest(distance)
	}
	name := cmp.Or(string(p), "intersects")
	test := relate.Named[name]
	if test == nil {
		known := strings.Join(slices.Sorted(maps.Keys(relate.Named)), ", ")
		return nil, fault.Invalid("the predicate %.40q is not one of %s, dwithin and, for a join, nearest", p, known)
	}
	if distance != nil {
		return nil, fault.Invalid("distance goes with predicate dwithin, not %s", name)
	}
	return test, nil
}

func withinTest(metres *float64) (relate.Predicate, error) {
	if metres == nil {
		return nil, fault.Invalid("predicate dwithin needs a distance, in metres")
	}
	limit, err := HaversineLimit(metres)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, a, b *shape.Shape) bool {
		meter := halt.On(ctx)
		return sphere.Within(&meter, a, b, limit)
	}, nil
}

// HaversineLimit checks an optional distance. It errs upward by a rounding, so
// that a distance which an answer has reported is within itself.
func HaversineLimit(metres *float64) (float64, error) {
	if metres == nil {
		return 2, nil // Beyond any haversine.
	}
	if !(*metres >= 0) {
		return 0, fault.Invalid("the distance is %v; it must be 0 or more metres", *metres)
	}
	return sphere.Haversine(*metres) * (1 + 1e-14), nil
}
