// Package query chooses a layer's features: it compiles criteria, plans which indexes serve them,
// and pages the matches, sorted or not. The packages below it build on that. None changes anything.
package query

import (
	"context"
	"slices"
	"strconv"

	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// Selection is the features that meet all its conditions. Its fields are those of the public Query.
type Selection struct {
	BBox           *Box
	Heights        *Heights
	Geometry       *geo.Geometry
	Predicate      Predicate
	Distance       *float64
	Filter         string
	FilterToLonLat func(x, y float64) (lon, lat float64)
	Equal          map[string]string
	Since, Until   string

	SortBy []SortKey
	Limit  int
	Cursor string

	// Indexes may be nil.
	Indexes *lookup.Cache
}

// Page is one page of a selection.
type Page struct {
	Slots []layer.Slot
	// Matched counts the features on all pages, or is -1 if that would take too long.
	Matched int
	// Next is the cursor for the next page, or empty on the last.
	Next string
}

// countUpTo is the most features that a filter is run on just to count its matches.
const countUpTo = 250_000

// Select returns a page of the matching features.
func Select(ctx context.Context, l *layer.Layer, q *Selection) (Page, error) {
	cr, err := q.allCriteria(ctx, l)
	if err != nil {
		return Page{}, err
	}
	all, err := NewPlanner(ctx, l, q.Indexes).candidates(&cr)
	if err != nil {
		return Page{}, err
	}
	if len(q.SortBy) > 0 {
		return sortedPage(q, &all)
	}
	return pageInSlotOrder(ctx, q, &all)
}

func (q *Selection) allCriteria(ctx context.Context, l *layer.Layer) (Criteria, error) {
	cr, err := Within(q.BBox, q.Heights)
	if err != nil {
		return cr, err
	}
	for name, value := range q.Equal {
		if err := cr.addEqual(l, name, value); err != nil {
			return cr, err
		}
	}
	if err := cr.addInterval(ctx, l, q.Indexes, q.Since, q.Until); err != nil {
		return cr, err
	}
	if err := cr.AddFilter(l, q.Filter, q.FilterToLonLat); err != nil {
		return cr, err
	}
	err = cr.addGeometry(q.Geometry, q.Predicate, q.Distance)
	return cr, err
}

func pageInSlotOrder(ctx context.Context, q *Selection, all *candidates) (Page, error) {
	from, err := parseSlotCursor(q.Cursor)
	if err != nil {
		return Page{}, err
	}
	if len(all.Tests) == 0 && all.found != nil && all.found.masks == nil {
		return pageOfList(all.found.list, from, q.Limit), nil
	}
	return pageOfScan(ctx, q, all, from)
}

// pageOfList is given all the matches, in order.
func pageOfList(matches []layer.Slot, from layer.Slot, limit int) Page {
	start, _ := slices.BinarySearch(matches, from)
	p := Page{Slots: matches[start:], Matched: len(matches)}
	if limit > 0 && len(p.Slots) > limit {
		p.Next = slotCursor(p.Slots[limit])
		p.Slots = p.Slots[:limit]
	}
	return p
}

func pageOfScan(ctx context.Context, q *Selection, all *candidates, from layer.Slot) (Page, error) {
	tested := len(all.Tests) > 0
	counting := tested && (q.Filter == "" || all.count <= countUpTo)
	start := from
	if counting {
		start = 0
	}
	p := Page{Slots: make([]layer.Slot, 0, min(q.Limit, all.count))}
	meter := halt.On(ctx)
	for slot, err := range all.scan(start) {
		if err != nil {
			return Page{}, err
		}
		if meter.Stops(1) {
			return Page{}, meter.Err()
		}
		p.Matched++
		if slot < from || p.Next != "" {
			continue
		}
		if q.Limit == 0 || len(p.Slots) < q.Limit {
			p.Slots = append(p.Slots, slot)
			continue
		}
		p.Next = slotCursor(slot)
		if !counting {
			break
		}
	}
	sawAll := counting || from == 0 && p.Next == ""
	switch {
	case !tested:
		p.Matched = all.count
	case !sawAll:
		p.Matched = -1
	}
	return p, nil
}

func slotCursor(slot layer.Slot) string { return strconv.FormatUint(uint64(slot), 36) }

func parseSlotCursor(cursor string) (layer.Slot, error) {
	if cursor == "" {
		return 0, nil
	}
	number, err := strconv.ParseUint(cursor, 36, 32)
	if err != nil {
		return 0, badCursor(cursor)
	}
	return layer.Slot(number), nil
}

func badCursor(cursor string) error {
	return fault.Invalid("cursor %.40q is not one of this query's; follow the next link unchanged", cursor)
}
