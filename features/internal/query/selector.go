package query

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
	"sync"

	"plat/features/internal/cql2"
	"plat/features/internal/keyset"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// selector is features as property indexes give them. It reads none, and is safe for concurrent use.
type selector interface {
	// mostIn bounds how many there are in a block, and most how many in all.
	mostIn(block int) int
	most() int
	has(layer.Slot) bool
	// mark sets the bits of a block's features, and leaves the others as they are.
	mark(m *halt.Meter, block int, masks *lookup.Masks)
}

// keyed is the features with some keys of one index.
type keyed struct {
	subject cql2.Subject
	keys    keyset.Set
	matches *lookup.Matches
}

func (k *keyed) mostIn(block int) int     { return k.matches.CountIn(block) }
func (k *keyed) most() int                { return k.matches.Count() }
func (k *keyed) has(slot layer.Slot) bool { return k.matches.Has(slot) }

func (k *keyed) mark(m *halt.Meter, block int, masks *lookup.Masks) {
	if !m.Stops(1 + k.mostIn(block)) {
		k.matches.Mark(block, masks)
	}
}

// anyOf is a union.
type anyOf []selector

func (parts anyOf) mostIn(block int) int {
	sum := 0
	for _, part := range parts {
		sum += part.mostIn(block)
	}
	return sum
}

func (parts anyOf) most() int {
	sum := 0
	for _, part := range parts {
		sum += part.most()
	}
	return sum
}

func (parts anyOf) has(slot layer.Slot) bool {
	return slices.ContainsFunc(parts, func(part selector) bool { return part.has(slot) })
}

func (parts anyOf) mark(m *halt.Meter, block int, masks *lookup.Masks) {
	for _, part := range parts {
		if part.mostIn(block) > 0 {
			part.mark(m, block, masks)
		}
	}
}

// allOf is an intersection. Its first part is the most selective, which drives while the rest are tested.
type allOf []selector

// intersect returns nil for no parts.
func intersect(parts []selector) selector {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	slices.SortStableFunc(parts, func(a, b selector) int { return cmp.Compare(a.most(), b.most()) })
	return allOf(parts)
}

func (parts allOf) mostIn(block int) int { return parts[0].mostIn(block) }
func (parts allOf) most() int            { return parts[0].most() }

func (parts allOf) has(slot layer.Slot) bool {
	for _, part := range parts {
		if !part.has(slot) {
			return false
		}
	}
	return true
}

func (parts allOf) mark(m *halt.Meter, block int, masks *lookup.Masks) {
	var driver lookup.Masks
	parts[0].mark(m, block, &driver)
	rest := parts[1:]
	for i, rows := range driver {
		first := layer.Slot((block*lookup.BlockPages + i) * page.MaxRows)
		for ; rows != 0 && !m.Stops(len(rest)); rows &= rows - 1 {
			row := bits.TrailingZeros64(rows)
			if rest.has(first + layer.Slot(row)) {
				masks[i] |= 1 << row
			}
		}
	}
}

// selectedPages yields, from a page on, those that have any of a selector's features, with their rows.
// It ends early if the meter stops.
func selectedPages(m *halt.Meter, l *layer.Layer, s selector, from int) iter.Seq2[int, uint64] {
	return func(yield func(int, uint64) bool) {
		masks := maskBuffers.Get().(*lookup.Masks)
		defer maskBuffers.Put(masks)
		for block := from / lookup.BlockPages; block < lookup.Blocks(l) && !m.Stops(1); block++ {
			if s.mostIn(block) == 0 {
				continue
			}
			clear(masks[:])
			s.mark(m, block, masks)
			for i, rows := range masks {
				number := block*lookup.BlockPages + i
				if rows != 0 && number >= from && !yield(number, rows) {
					return
				}
			}
		}
	}
}

var maskBuffers = sync.Pool{New: func() any { return new(lookup.Masks) }}

// keyedOn returns the part of a selector that holds all its features to some keys of a subject, or nil.
func keyedOn(s selector, subject cql2.Subject) *keyed {
	switch s := s.(type) {
	case *keyed:
		if s.subject == subject {
			return s
		}
	case allOf:
		for _, part := range s {
			if found := keyedOn(part, subject); found != nil {
				return found
			}
		}
	}
	return nil
}
