package features

import (
	"context"
	"iter"
	"strconv"

	"plat/features/internal/cql2"
	"plat/internal/fault"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
)

// Query selects the features that meet all its conditions. The zero value selects all.
type Query struct {
	// BBox keeps the features whose geometry intersects it.
	BBox *Box
	// Geometry keeps those for which "feature Predicate Geometry" holds. Distance is for DWithin.
	Geometry  *Geometry
	Predicate Predicate
	Distance  *float64
	// Filter is CQL2 text. FilterToLonLat, unless nil, converts its positions.
	Filter         string
	FilterToLonLat func(x, y float64) (lon, lat float64)
	// Equal maps properties to their values, as text.
	Equal map[string]string
	// Since and Until bound the collection's time property, and are included.
	// Each is an RFC 3339 date or timestamp, or empty.
	Since, Until string

	// SortBy orders the answer; nulls come last. Without it, neighbours come together.
	SortBy []SortKey
	// Limit is the most features to return; 0 is no limit.
	Limit int
	// Cursor is the Next of an earlier Result of the same query. Whatever was
	// written meanwhile, each feature that was not touched comes exactly once.
	Cursor string
}

// Result is one page of a query's answer.
type Result struct {
	// Returned counts the features here, and Matched those on all pages. Matched
	// is -1 where a Filter has too many features to test for a count to be quick.
	Returned, Matched int
	// Next is the cursor for the next page, or empty on the last.
	Next string

	collection *Collection
	slots      []slot
}

// Records yields the features. It needs the snapshot to be still open.
func (r *Result) Records() iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		for _, s := range r.slots {
			if record, err := r.collection.record(s); !yield(Record(record), err) || err != nil {
				return
			}
		}
	}
}

// countUpTo is the most features that a filter is run on just to count its matches.
const countUpTo = 250_000

// Query returns a page of the matching features.
func (c *Collection) Query(ctx context.Context, q Query) (*Result, error) {
	cr, err := c.criteria(&q)
	if err != nil {
		return nil, err
	}
	all, err := c.candidates(ctx, &cr)
	if err != nil {
		return nil, err
	}
	result := &Result{collection: c}
	if len(q.SortBy) > 0 {
		err = result.fillSorted(&q, c.scan(ctx, &cr, all, 0))
	} else {
		err = result.fill(ctx, &q, &cr, all)
	}
	result.Returned = len(result.slots)
	return result, err
}

func (r *Result) fill(ctx context.Context, q *Query, cr *criteria, all candidates) error {
	var from slot
	if q.Cursor != "" {
		number, err := strconv.ParseUint(q.Cursor, 36, 32)
		if from = slot(number); err != nil {
			return badCursor(q.Cursor)
		}
	}
	counting, start := len(cr.tests) > 0 && (q.Filter == "" || all.count <= countUpTo), from
	if counting {
		start = 0
	}
	r.slots = make([]slot, 0, min(q.Limit, all.count))
	for s, err := range r.collection.scan(ctx, cr, all, start) {
		if r.Matched++; err != nil {
			return err
		} else if s < from || r.Next != "" {
			continue
		}
		if q.Limit == 0 || len(r.slots) < q.Limit {
			r.slots = append(r.slots, s)
		} else if r.Next = strconv.FormatUint(uint64(s), 36); !counting {
			break
		}
	}
	if len(cr.tests) == 0 {
		r.Matched = all.count
	} else if !counting && (from > 0 || r.Next != "") {
		r.Matched = -1
	}
	return nil
}

func badCursor(cursor string) error {
	return fault.Invalid("cursor %.40q is not one of this query's; follow the next link unchanged", cursor)
}

func (c *Collection) criteria(q *Query) (cr criteria, err error) {
	if err := cr.setBox(q.BBox); err != nil {
		return cr, err
	}
	for name, value := range q.Equal {
		types, err := c.propertyTypes(name)
		if err != nil {
			return cr, err
		}
		equal, err := cql2.Equal(name, value, types)
		if err != nil {
			return cr, err
		}
		cr.tests = append(cr.tests, equal.Match)
	}
	if q.Since != "" || q.Until != "" {
		if c.head.TimeProperty == "" {
			return cr, fault.Invalid("collection %q has no time property for datetime to test; upload it with time-property, or PATCH its timeProperty", c.name)
		}
		during, err := cql2.During(c.head.TimeProperty, q.Since, q.Until)
		if err != nil {
			return cr, err
		}
		cr.tests = append(cr.tests, during.Match)
	}
	if err := cr.addFilter(c, q.Filter, q.FilterToLonLat); err != nil {
		return cr, err
	}
	return cr, cr.addGeometry(q)
}

func (cr *criteria) addGeometry(q *Query) error {
	if q.Geometry == nil {
		if q.Predicate != "" || q.Distance != nil {
			return fault.Invalid("a predicate or a distance needs a geometry")
		}
		return nil
	}
	holds, err := q.Predicate.test(q.Distance)
	if err != nil {
		return err
	}
	drawn := shape.New(*q.Geometry.flat())
	windows := drawn.Windows()
	if q.Distance != nil && len(windows) > 0 {
		windows = sphere.Around(drawn.Box, *q.Distance)
	}
	cr.hint = cql2.Narrower(cr.hint, windows)
	cr.tests = append(cr.tests, func(row *cql2.Row) bool { return holds(row.Shape(), drawn) })
	return nil
}
