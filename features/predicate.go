package features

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
