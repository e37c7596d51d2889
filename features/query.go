package features

import (
	"context"
	"iter"
	"strconv"

	"plat/internal/fault"
	"plat/internal/geo"
	"plat/internal/shape"
)

// Query selects features. The zero value selects all.
type Query struct {
	// BBox keeps the features whose geometry intersects it.
	BBox *Box
	// Limit is the most features to return; 0 is no limit.
	Limit int
	// Cursor is the Next of an earlier Result of the same query. Whatever was
	// written meanwhile, each feature that was not touched comes exactly once.
	Cursor string
}

// Result is one page of a query's answer.
type Result struct {
	// Returned counts the features here, and Matched those on all pages.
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

// Query returns the matching features, in an order that keeps neighbours together.
func (c *Collection) Query(ctx context.Context, q Query) (*Result, error) {
	from, err := parseCursor(q.Cursor)
	if err != nil {
		return nil, err
	}
	result, matches := &Result{collection: c, Matched: c.head.Features}, c.pages.slots
	if q.BBox != nil {
		windows, err := q.BBox.windows()
		if err != nil {
			return nil, err
		}
		set, err := c.inWindows(ctx, windows)
		if err != nil {
			return nil, err
		}
		result.Matched, matches = set.seal(), set.slots
	}
	for s := range matches(from) {
		if q.Limit > 0 && len(result.slots) == q.Limit {
			result.Next = strconv.FormatUint(uint64(s), 36)
			break
		}
		result.slots = append(result.slots, s)
	}
	result.Returned = len(result.slots)
	return result, nil
}

func parseCursor(cursor string) (slot, error) {
	if cursor == "" {
		return 0, nil
	}
	s, err := strconv.ParseUint(cursor, 36, 32)
	if err != nil {
		return 0, fault.Invalid("cursor %.40q is not one of this query's; follow the next link unchanged", cursor)
	}
	return slot(s), nil
}

// inWindows finds the features that intersect a window. It reads the geometry
// only of those whose box straddles an edge.
func (c *Collection) inWindows(ctx context.Context, windows []geo.Box) (*slotSet, error) {
	set := &slotSet{pages: c.pages.count, list: make([]slot, 0, 128)}
	var scratch shape.Shape
	for _, window := range windows {
		for e := range c.tree.Search(indexBox(window)) {
			if !window.Covers(geoBox(e.Box)) {
				r, err := c.record(slotOf(e.ID))
				if err != nil {
					return nil, err
				}
				if !r.Shape(&scratch).IntersectsBox(window) {
					continue
				}
			}
			set.add(slotOf(e.ID))
		}
	}
	return set, ctx.Err()
}
