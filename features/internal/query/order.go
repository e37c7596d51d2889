package query

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"slices"
	"strconv"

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

// rank is a feature's place in a sorted answer.
type rank struct {
	// keys has a [cql2.AppendKey] for each sort key.
	keys [][]byte
	// slot breaks ties.
	slot layer.Slot
}

func (r rank) bytes() (sum int) {
	for _, key := range r.keys {
		sum += len(key)
	}
	return sum
}

func (r rank) clone() rank {
	text := make([]byte, 0, r.bytes())
	keys := make([][]byte, len(r.keys))
	for i, key := range r.keys {
		text = append(text, key...)
		keys[i] = text[len(text)-len(key):]
	}
	return rank{keys: keys, slot: r.slot}
}

const (
	// CompareSteps is the work of comparing two short values.
	CompareSteps = 8
	// maxSortKeys bounds the memory of a page's ranks.
	maxSortKeys = 100
)

// ordering sorts one layer's features, for one goroutine.
type ordering struct {
	keys []SortKey
	// byID is set unless a property has taken the name "id".
	byID   bool
	meter  *halt.Meter
	picker Picker
	// values and scratch are those of the last feature that was read.
	values  []props.Value
	scratch [][]byte
}

func newOrdering(m *halt.Meter, l *layer.Layer, keys []SortKey) (*ordering, error) {
	if len(keys) > maxSortKeys {
		return nil, fault.Invalid("sortby has %d properties; it may have %d", len(keys), maxSortKeys)
	}
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.Property
		if key.Property == "id" {
			continue
		}
		if err := l.CheckProperty(key.Property); err != nil {
			return nil, err
		}
	}
	return &ordering{
		keys:    keys,
		byID:    !l.Schema().Has("id"),
		meter:   m,
		picker:  NewPicker(names),
		values:  make([]props.Value, len(keys)),
		scratch: make([][]byte, len(keys)),
	}, nil
}

func (o *ordering) isID(key SortKey) bool { return o.byID && key.Property == "id" }

// subject returns what an index must hold to give the first key's order.
func (o *ordering) subject() cql2.Subject {
	if o.isID(o.keys[0]) {
		return cql2.Subject{ID: true}
	}
	return cql2.Subject{Property: o.keys[0].Property}
}

func (o *ordering) readValues(r page.Record) {
	o.meter.Count(len(o.keys))
	o.picker.PickFrom(o.meter, r, o.values)
	for i, key := range o.keys {
		if o.isID(key) {
			o.values[i] = r.ID()
		}
	}
}

// rankOf returns a feature's rank, which is good until the next call.
func (o *ordering) rankOf(r page.Record, slot layer.Slot) rank {
	o.readValues(r)
	for i, value := range o.values {
		o.scratch[i] = cql2.AppendKey(o.scratch[i][:0], value)
	}
	return rank{keys: o.scratch, slot: slot}
}

// IsNull reports whether a key is that of no value.
func IsNull(key []byte) bool { return string(key) == cql2.NullKey }

func (o *ordering) compare(a, b rank) int {
	for i, key := range o.keys {
		x, y := a.keys[i], b.keys[i]
		o.meter.Count(1 + min(len(x), len(y))/halt.BytesPerStep)
		order := bytes.Compare(x, y)
		if order == 0 {
			continue
		}
		if key.Descending && !IsNull(x) && !IsNull(y) {
			return -order
		}
		return order
	}
	return cmp.Compare(a.slot, b.slot)
}

// sortCursor is the last feature of a page, as it is written in a cursor.
type sortCursor struct {
	Values []json.RawMessage `json:"v"`
	Slot   layer.Slot        `json:"s"`
}

func (o *ordering) cursorAt(r page.Record, slot layer.Slot) string {
	o.readValues(r)
	text := append(make([]byte, 0, 64), `{"v":[`...)
	for i, value := range o.values {
		if i > 0 {
			text = append(text, ',')
		}
		if len(value) == 0 {
			value = props.Value("null")
		}
		// As the value is written, or an array or an object would come back with another key.
		text = append(text, value...)
	}
	text = append(text, `],"s":`...)
	text = strconv.AppendUint(text, uint64(slot), 10)
	text = append(text, '}')
	return base64.RawURLEncoding.EncodeToString(text)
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
	var last sortCursor
	if err := json.Unmarshal(text, &last); err != nil || len(last.Values) != len(o.keys) {
		return nil, badCursor(cursor)
	}
	after := &rank{slot: last.Slot}
	for _, value := range last.Values {
		after.keys = append(after.keys, cql2.AppendKey(nil, props.Value(value)))
	}
	return after, nil
}

// leaders keeps the ranks of one page: the first after a cursor, as many as the limit and the room allow.
// Which those are does not depend on the order in which they are offered. It holds at most twice that.
type leaders struct {
	*ordering
	// after is nil on the first page, and a limit of 0 is none.
	after *rank
	limit int
	// room bounds the bytes of a page's keys, if it has a limit.
	room int

	ranks []rank
	bytes int
	// bar is the first rank that was left out, or nil.
	bar *rank
}

// offer keeps a copy of the rank if it may be on the page.
func (best *leaders) offer(next rank) error {
	if !best.wants(next) {
		return nil
	}
	return best.keep(next.clone())
}

func (best *leaders) wants(next rank) bool {
	if best.after != nil && best.compare(next, *best.after) <= 0 {
		return false
	}
	return best.bar == nil || best.compare(next, *best.bar) < 0
}

func (best *leaders) keep(next rank) error {
	best.ranks = append(best.ranks, next)
	best.bytes += next.bytes()
	if best.limit > 0 && (len(best.ranks) > 2*best.limit || best.bytes > 2*best.room) {
		return best.trim()
	}
	return nil
}

// full reports whether a rank after all those offered so far would be left out.
func (best *leaders) full() bool {
	return best.bar != nil || best.limit > 0 && len(best.ranks) > best.limit
}

func (best *leaders) trim() error {
	if err := halt.Sort(best.meter, best.ranks, 1, best.compare); err != nil {
		return err
	}
	if best.limit == 0 {
		return nil
	}
	best.bytes = 0
	for i, r := range best.ranks {
		if i == best.limit || i > 0 && best.bytes+r.bytes() > best.room {
			best.bar = &rank{keys: r.keys, slot: r.slot}
			best.ranks = slices.Delete(best.ranks, i, len(best.ranks))
			return nil
		}
		best.bytes += r.bytes()
	}
	return nil
}
