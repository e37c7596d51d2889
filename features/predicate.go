package features

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/relate"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
)

// Predicate is a spatial relation, read as "left predicate right". The empty one is Intersects.
type Predicate string

// The predicates. All but the last two are the OGC's, decided exactly in the lon/lat plane.
const (
	Intersects Predicate = "intersects"
	Contains   Predicate = "contains"
	Within     Predicate = "within"
	Covers     Predicate = "covers"
	CoveredBy  Predicate = "covered-by"
	Touches    Predicate = "touches"
	Crosses    Predicate = "crosses"
	Overlaps   Predicate = "overlaps"
	Equals     Predicate = "equals"
	// DWithin holds within a distance in metres.
	DWithin Predicate = "dwithin"
	// Nearest pairs each left feature of a join with its nearest on the right.
	Nearest Predicate = "nearest"
)

// test returns the predicate as a function. distance must be given for DWithin, and for it alone.
func (p Predicate) test(distance *float64) (relate.Predicate, error) {
	switch test := relate.Named[string(cmp.Or(p, Intersects))]; {
	case test != nil && distance == nil:
		return test, nil
	case test != nil:
		return nil, fault.Invalid("distance goes with predicate dwithin, not %s", cmp.Or(p, Intersects))
	case p != DWithin:
		return nil, fault.Invalid("the predicate %.40q is not one of %s, dwithin and, for a join, nearest", p, strings.Join(slices.Sorted(maps.Keys(relate.Named)), ", "))
	case distance == nil:
		return nil, fault.Invalid("predicate dwithin needs a distance, in metres")
	}
	limit, err := haversineLimit(distance)
	return func(a, b *shape.Shape) bool { return sphere.Within(a, b, limit) }, err
}

// haversineLimit checks an optional distance. It errs upward by a rounding, so
// that a distance which an answer has reported is within itself.
func haversineLimit(metres *float64) (float64, error) {
	if metres == nil {
		return 2, nil // Beyond any haversine.
	} else if !(*metres >= 0) {
		return 0, fault.Invalid("the distance is %v; it must be 0 or more metres", *metres)
	}
	return sphere.Haversine(*metres) * (1 + 1e-14), nil
}
