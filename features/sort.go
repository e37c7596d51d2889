package features

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"iter"
	"slices"

	"plat/features/internal/cql2"
	"plat/internal/props"
)

// SortKey is a property to sort by. "id" is the feature's id, unless a property has that name.
type SortKey struct {
	Property   string
	Descending bool
}

// ranked is a feature's place in a sorted answer. As JSON, it is the cursor.
type ranked struct {
	Values []json.RawMessage `json:"v"`
	// Slot breaks ties.
	Slot slot `json:"s"`
}

func compareRanked(keys []SortKey, a, b *ranked) int {
	for i, key := range keys {
		x, y := props.Value(a.Values[i]), props.Value(b.Values[i])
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

// fillSorted takes the first features after the cursor. It holds at most two pages of them.
func (r *Result) fillSorted(q *Query, matches iter.Seq2[slot, error]) error {
	c, after := r.collection, (*ranked)(nil)
	for _, key := range q.SortBy {
		if err := c.checkProperty(key.Property); err != nil && key.Property != "id" {
			return err
		}
	}
	if q.Cursor != "" {
		text, err := base64.RawURLEncoding.DecodeString(q.Cursor)
		if err != nil || json.Unmarshal(text, &after) != nil || after == nil || len(after.Values) != len(q.SortBy) {
			return badCursor(q.Cursor)
		}
	}
	var best []ranked
	full, byID := false, !c.schema.has("id")
	trim := func() {
		slices.SortFunc(best, func(a, b ranked) int { return compareRanked(q.SortBy, &a, &b) })
		if q.Limit > 0 && len(best) > q.Limit {
			best, full = best[:q.Limit], true
		}
	}
	next := ranked{Values: make([]json.RawMessage, len(q.SortBy))}
	for s, err := range matches {
		if r.Matched++; err != nil {
			return err
		}
		record, err := c.record(s)
		if err != nil {
			return err
		}
		for i, key := range q.SortBy {
			if next.Values[i] = json.RawMessage(props.Get(record.Properties(), key.Property)); byID && key.Property == "id" {
				next.Values[i] = record.ID()
			}
		}
		if next.Slot = s; after != nil && compareRanked(q.SortBy, &next, after) <= 0 || full && compareRanked(q.SortBy, &next, &best[q.Limit-1]) > 0 {
			continue
		}
		kept := ranked{make([]json.RawMessage, len(next.Values)), s}
		for i, value := range next.Values {
			kept.Values[i] = bytes.Clone(value) // Or it would keep its page in memory.
		}
		if best = append(best, kept); len(best) == 2*q.Limit {
			trim()
		}
	}
	trim()
	for _, each := range best {
		r.slots = append(r.slots, each.Slot)
	}
	if full {
		r.Next = base64.RawURLEncoding.EncodeToString(mustJSON(best[len(best)-1]))
	}
	return nil
}
