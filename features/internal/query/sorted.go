package query

import (
	"bytes"
	"slices"
	"sort"

	"plat/features/internal/cql2"
	"plat/features/internal/keyset"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/halt"
)

// stepsPerRead is how many features an index goes past in the time that one is read and ranked.
const stepsPerRead = 8

// sortedPage takes the first matches after the cursor, from an index if that is quicker than reading them all.
func sortedPage(q *Selection, all *candidates) (Page, error) {
	// The planner's own meter is not free while the candidates are scanned.
	meter := halt.On(all.ctx)
	order, err := newOrdering(&meter, all.layer, q.SortBy)
	if err != nil {
		return Page{}, err
	}
	after, err := order.parseCursor(q.Cursor)
	if err != nil {
		return Page{}, err
	}
	best := &leaders{ordering: order, after: after, limit: q.Limit, room: RoomIn(all.layer) / 2}
	index, err := all.orderingIndex(order.subject(), q.Limit)
	if err != nil {
		return Page{}, err
	}
	matched := all.count
	if index != nil {
		err = best.takeInOrder(all, index)
	} else {
		matched, err = best.takeByReading(all)
	}
	if err != nil {
		return Page{}, err
	}
	return best.page(all, matched)
}

// orderingIndex returns nil if the candidates had better be read. With tests to pass they must be, to be counted.
func (c *candidates) orderingIndex(subject cql2.Subject, limit int) (*lookup.Property, error) {
	if len(c.Tests) > 0 || c.count <= c.TooFewToLookUp() {
		return nil, nil
	}
	span := c.layer.Len()
	if within := keyedOn(c.selector, subject); within != nil {
		span = within.most()
	}
	wanted := c.count
	if limit > 0 {
		wanted = min(limit, c.count)
	}
	steps := float64(wanted) * float64(span) / float64(c.count)
	if steps > float64(c.count*stepsPerRead) {
		return nil, nil
	}
	return c.Index(subject, c.worthBuilding(c.count))
}

func (best *leaders) takeByReading(all *candidates) (matched int, err error) {
	for slot, err := range all.scan(0) {
		if err != nil {
			return 0, err
		}
		matched++
		if err := best.offerFeature(all, slot); err != nil {
			return 0, err
		}
	}
	if len(all.Tests) == 0 {
		all.Trace.CountReads(matched)
	}
	return matched, nil
}

func (best *leaders) offerFeature(all *candidates, slot layer.Slot) error {
	r, err := Read(best.meter, all.layer, slot)
	if err != nil {
		return err
	}
	return best.offer(best.rankOf(r, slot))
}

// takeInOrder goes through the index of the first sort key until the page is full.
func (best *leaders) takeInOrder(all *candidates, index *lookup.Property) error {
	all.Trace.UseIndexOf(best.subject())
	if all.found == nil && all.selector == nil {
		all.Trace.DriveBy(ByProperty)
	}
	walk := indexWalk{leaders: best, all: all}
	// The ranges are within those of a selector that has only the sort key.
	lone, _ := all.selector.(*keyed)
	walk.allMatch = all.found == nil && lone != nil && lone.subject == best.subject()
	best.ranks = make([]rank, 0, min(best.limit+1, all.count, keysAtOnce))
	var previous []byte
	for _, keys := range best.rangesInOrder(all.selector) {
		for run := range index.Runs(keys, best.keys[0].Descending) {
			// Further sort keys order the features that tie in the first, so those must all be seen.
			tied := len(best.keys) > 1 && bytes.Equal(run.Key, previous)
			if best.full() && !tied {
				return nil
			}
			previous = run.Key
			if err := walk.offerRun(run); err != nil {
				return err
			}
		}
		if best.meter.Stops(all.TooFewToLookUp()) {
			return best.meter.Err()
		}
	}
	return nil
}

// rangesInOrder lists the first sort key's ranges that the page can be in.
func (best *leaders) rangesInOrder(among selector) []keyset.Range {
	values, null := cql2.ValueKeys, keyset.Only(cql2.NullKey)
	if within := keyedOn(among, best.subject()); within != nil {
		values, null = values.Intersect(within.keys), null.Intersect(within.keys)
	}
	descending := best.keys[0].Descending
	switch {
	case best.after == nil:
	case IsNull(best.after.keys[0]):
		values = nil
	case descending:
		values = values.Intersect(keyset.Between("", keyset.After(string(best.after.keys[0]))))
	default:
		values = values.Intersect(keyset.Between(string(best.after.keys[0]), cql2.NullKey))
	}
	ranges := slices.Concat(values, null)
	if descending {
		slices.Reverse(ranges[:len(values)])
	}
	return ranges
}

// keysAtOnce is how many ranks an indexWalk allocates for at a time.
const keysAtOnce = 64

// indexWalk offers the runs of the first sort key's index.
type indexWalk struct {
	*leaders
	all *candidates
	// allMatch is set if every feature of the runs is a candidate.
	allMatch bool
	// keyRoom is where the next ranks keep their one key, which stays in the index.
	keyRoom [][]byte
}

// offerKey offers a feature that is sorted by one key, without reading it.
func (w *indexWalk) offerKey(key []byte, slot layer.Slot) error {
	if len(w.keyRoom) == 0 {
		w.keyRoom = make([][]byte, keysAtOnce)
	}
	w.keyRoom[0] = key
	next := rank{keys: w.keyRoom[:1], slot: slot}
	if !w.wants(next) {
		return nil
	}
	w.keyRoom = w.keyRoom[1:]
	return w.keep(next)
}

func (w *indexWalk) offerRun(run *lookup.Run) error {
	best := w.leaders
	all := w.all
	alone := len(best.keys) == 1
	first := 0
	if alone && best.after != nil && bytes.Equal(run.Key, best.after.keys[0]) {
		first = sort.Search(run.Len(), func(i int) bool { return run.Slot(i) > best.after.slot })
	}
	for i := first; i < run.Len() && (!alone || !best.full()); i++ {
		slot := run.Slot(i)
		var err error
		switch {
		case best.meter.Stops(CompareSteps):
			err = best.meter.Err()
		case !w.allMatch && !all.has(slot):
		case alone:
			err = w.offerKey(run.Key, slot)
		default:
			all.Trace.CountReads(1)
			err = best.offerFeature(all, slot)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (best *leaders) page(all *candidates, matched int) (Page, error) {
	if err := best.trim(); err != nil {
		return Page{}, err
	}
	p := Page{Matched: matched, Slots: make([]layer.Slot, len(best.ranks))}
	for i, each := range best.ranks {
		p.Slots[i] = each.slot
	}
	if best.bar == nil {
		return p, nil
	}
	last := p.Slots[len(p.Slots)-1]
	r, err := all.layer.Record(last)
	if err != nil {
		return Page{}, err
	}
	p.Next = best.cursorAt(r, last)
	return p, nil
}
