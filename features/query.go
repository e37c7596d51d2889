package features

import (
	"context"
	"iter"
	"slices"

	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/internal/store/page"
)

// Query selects the features that meet all its conditions. The zero value selects all.
type Query struct {
	// BBox keeps the features whose geometry intersects it.
	BBox *Box
	// Heights, unless nil, keeps those that do so between two heights.
	Heights *Heights
	// Geometry keeps those for which "feature Predicate Geometry" holds. Distance is for DWithin.
	Geometry  *Geometry
	Predicate Predicate
	Distance  *float64
	// Filter is CQL2 text. FilterToLonLat, unless nil, converts its positions.
	Filter         string
	FilterToLonLat func(x, y float64) (lon, lat float64)
	// Equal maps properties, or "id", to their values, as text.
	Equal map[string]string
	// Since and Until bound the collection's time property, and are included.
	// Each is an RFC 3339 date or timestamp, or empty. If there is no such property, every feature matches.
	Since, Until string

	// SortBy orders the answer; nulls come last. Without it, neighbours come together.
	SortBy []SortKey
	// Limit is the most features to return; 0 is no limit.
	Limit int
	// Cursor is the Next of an earlier Result of the same query. Whatever was
	// written meanwhile, each feature that was not touched comes exactly once.
	Cursor string
}

// SortKey is a property to sort by. "id" is the feature's id, unless a property has that name.
type SortKey struct {
	Property   string
	Descending bool
}

// Result is one page of a query's answer.
type Result struct {
	// Returned counts the features here, and Matched those on all pages. Matched
	// is -1 where a Filter has too many features to test for a count to be quick.
	Returned, Matched int
	// Next is the cursor for the next page, or empty on the last.
	Next string

	layer *layer.Layer
	slots []layer.Slot
}

// readAhead is how many features of a result are looked up together.
const readAhead = 16

// Records yields the features. It needs the snapshot to be still open.
func (r *Result) Records() iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		var room [readAhead]page.Record
		for slots := range slices.Chunk(r.slots, readAhead) {
			records, err := r.layer.AppendRecords(room[:0], slots)
			page.PrefetchGeoJSON(records)
			for _, record := range records {
				if !yield(Record(record), nil) {
					return
				}
			}
			if err != nil {
				yield(Record{}, err)
				return
			}
		}
	}
}

// Query returns a page of the matching features.
func (c *Collection) Query(ctx context.Context, q Query) (*Result, error) {
	selection := q.selection()
	selection.Indexes = c.indexes
	p, err := query.Select(ctx, c.layer, &selection)
	if err != nil {
		return nil, err
	}
	return &Result{Returned: len(p.Slots), Matched: p.Matched, Next: p.Next, layer: c.layer, slots: p.Slots}, nil
}

func (q *Query) selection() query.Selection {
	s := query.Selection{
		BBox:           (*query.Box)(q.BBox),
		Heights:        (*query.Heights)(q.Heights),
		Predicate:      query.Predicate(q.Predicate),
		Distance:       q.Distance,
		Filter:         q.Filter,
		FilterToLonLat: q.FilterToLonLat,
		Equal:          q.Equal,
		Since:          q.Since,
		Until:          q.Until,
		Limit:          q.Limit,
		Cursor:         q.Cursor,
	}
	if q.Geometry != nil {
		s.Geometry = q.Geometry.flat()
	}
	for _, key := range q.SortBy {
		s.SortBy = append(s.SortBy, query.SortKey(key))
	}
	return s
}

// Matcher compiles a CQL2 text filter to a test of records, which is for one goroutine.
func (c *Collection) Matcher(filter string) (func(Record) bool, error) {
	test, err := c.MatcherContext(context.Background(), filter)
	if err != nil {
		return nil, err
	}
	return func(r Record) bool {
		matches, _ := test(r) // Only the context can fail it.
		return matches
	}, nil
}

// MatcherContext is [Collection.Matcher], but the test fails with the context's error once it has ended.
func (c *Collection) MatcherContext(ctx context.Context, filter string) (func(Record) (bool, error), error) {
	test, err := query.Matcher(ctx, c.layer, filter)
	if err != nil {
		return nil, err
	}
	return func(r Record) (bool, error) { return test(page.Record(r)) }, nil
}
