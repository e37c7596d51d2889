package query

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"iter"
	"slices"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

// SortKey is a property to sort by. "id" is the feature's id, unless a property has that name.
type SortKey struct {
	Property   string
	Descending bool
}

// rank is a feature's place in a sorted answer. As JSON, it is the cursor.
type rank struct {
	Values []json.RawMessage `json:"v"`
	// Slot breaks ties.
	Slot layer.Slot `json:"s"`
}

// compareSteps is the work of comparing two short JSON values.
const compareSteps = 8

// ordering sorts one layer's features.
type ordering struct {
	keys []SortKey
	// byID is set unless a property has taken the name "id".
	byID  bool
	meter halt.Meter
}

// maxSortKeys bounds the memory of a page's ranks.
const maxSortKeys = 100

func newOrdering(ctx context.Context, l *layer.Layer, keys []SortKey) (ordering, error) {
	if len(keys) > maxSortKeys {
		return ordering{}, fault.Invalid("sortby has %d properties; it may have %d", len(keys), maxSortKeys)
	}
	for _, key := range keys {
		if key.Property == "id" {
			continue
		}
		if err := l.CheckProperty(key.Property); err != nil {
			return ordering{}, err
		}
	}
	return ordering{keys: keys, byID: !l.Schema().Has("id"), meter: halt.On(ctx)}, nil
}

// read fills in a record's values, which refer to its page.
func (o *ordering) read(r page.Record, values []json.RawMessage) {
	o.meter.Count(len(o.keys) * len(r.Properties()) / halt.BytesPerStep)
	for i, key := range o.keys {
		if o.byID && key.Property == "id" {
			values[i] = r.ID()
		} else {
			values[i] = json.RawMessage(props.Get(r.Properties(), key.Property))
		}
	}
}

func (o *ordering) compare(a, b rank) int {
	for i, key := range o.keys {
		x, y := props.Value(a.Values[i]), props.Value(b.Values[i])
		o.meter.Count(compareSteps + (len(x)+len(y))/halt.BytesPerStep)
		order := cql2.Compare(x, y)
		// Compare puts nulls first.
		if key.Descending || x.Type() == props.Null || y.Type() == props.Null {
			order = -order
		}
		if order != 0 {
			return order
		}
	}
	return cmp.Compare(a.Slot, b.Slot)
}

// parseCursor returns nil for an empty cursor.
func (o *ordering) parseCursor(cursor string) (*rank, error) {
	if cursor == "" {
		return nil, nil
	}
	text, err := base64.RawURLEncoding.DecodeString(cursor)
	if err != nil {
		return nil, badCursor(cursor)
	}
	var after rank
	if err := json.Unmarshal(text, &after); err != nil || len(after.Values) != len(o.keys) {
		return nil, badCursor(cursor)
	}
	return &after, nil
}

func (r rank) cursor() (string, error) {
	text, err := json.Marshal(r)
	return base64.RawURLEncoding.EncodeToString(text), err
}

func (r rank) bytes() (sum int) {
	for _, value := range r.Values {
		sum += len(value)
	}
	return sum
}

// clone returns a rank that does not keep its page in memory.
func (r rank) clone() rank {
	values := make([]json.RawMessage, len(r.Values))
	for i, value := range r.Values {
		values[i] = bytes.Clone(value)
	}
	return rank{Values: values, Slot: r.Slot}
}

// leaders keeps the first limit ranks that it is offered, or all if that is 0. It holds at most twice as many.
type leaders struct {
	*ordering
	limit int
	ranks []rank
	// overflowed is set once a rank has been left out.
	overflowed bool
	// bytes is the size of the ranks' values. Should it pass room, the limit falls, and the page is shorter.
	bytes, room int
}

func (best *leaders) offer(next rank) error {
	if best.overflowed && best.compare(next, best.ranks[best.limit-1]) > 0 {
		return nil
	}
	best.ranks = append(best.ranks, next.clone())
	best.bytes += next.bytes()
	if best.bytes > best.room && best.limit > 0 {
		best.limit = min(best.limit, max(len(best.ranks)/2, 1))
	}
	if best.limit > 0 && len(best.ranks) >= 2*best.limit {
		return best.trim()
	}
	return nil
}

func (best *leaders) trim() error {
	if err := halt.Sort(&best.meter, best.ranks, 1, best.compare); err != nil {
		return err
	}
	if best.limit > 0 && len(best.ranks) > best.limit {
		for _, dropped := range best.ranks[best.limit:] {
			best.bytes -= dropped.bytes()
		}
		best.ranks = slices.Delete(best.ranks, best.limit, len(best.ranks))
		best.overflowed = true
	}
	return nil
}

// sortedPage takes the first matches after the cursor.
func sortedPage(ctx context.Context, l *layer.Layer, q *Selection, matches iter.Seq2[layer.Slot, error]) (Page, error) {
	order, err := newOrdering(ctx, l, q.SortBy)
	if err != nil {
		return Page{}, err
	}
	after, err := order.parseCursor(q.Cursor)
	if err != nil {
		return Page{}, err
	}
	var p Page
	best := leaders{ordering: &order, limit: q.Limit, room: roomIn(l)}
	values := make([]json.RawMessage, len(q.SortBy))
	for slot, err := range matches {
		if err != nil {
			return Page{}, err
		}
		p.Matched++
		r, err := read(&order.meter, l, slot)
		if err != nil {
			return Page{}, err
		}
		order.read(r, values)
		next := rank{Values: values, Slot: slot}
		if after != nil && order.compare(next, *after) <= 0 {
			continue
		}
		if err := best.offer(next); err != nil {
			return Page{}, err
		}
	}
	if err := best.trim(); err != nil {
		return Page{}, err
	}
	for _, each := range best.ranks {
		p.Slots = append(p.Slots, each.Slot)
	}
	if best.overflowed {
		p.Next, err = best.ranks[len(best.ranks)-1].cursor()
	}
	return p, err
}
