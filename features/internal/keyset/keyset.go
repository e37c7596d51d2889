// Package keyset is sets of byte strings, as ranges in their order. It is how a
// filter tells a property index what it wants, so that neither need know the other.
package keyset

import (
	"slices"
	"sort"
	"strings"
)

// Range is the keys from From up to, but not including, To.
type Range struct {
	From, To string
}

// Set is ranges in order, none empty and no two touching. It never changes.
type Set []Range

// Between returns the keys from one up to another.
func Between(from, to string) Set {
	if from >= to {
		return nil
	}
	return Set{{from, to}}
}

// After returns the key that follows one at once.
func After(key string) string { return key + "\x00" }

// Only returns the set of one key.
func Only(key string) Set {
	next := After(key)
	return Set{{next[:len(key)], next}} // One text serves for both, so the key need not be kept.
}

// AfterPrefix returns the first key after all that start with the prefix, which must have a byte below 0xFF.
func AfterPrefix(prefix string) string {
	last := len(prefix) - 1
	for prefix[last] == 0xFF {
		last--
	}
	return prefix[:last] + string([]byte{prefix[last] + 1})
}

// WithPrefix returns the keys that start with a prefix, which must have a byte below 0xFF.
func WithPrefix(prefix string) Set { return Set{{prefix, AfterPrefix(prefix)}} }

// Union returns the keys that are in any of the sets.
func Union(sets ...Set) Set {
	all := slices.Concat(sets...)
	slices.SortFunc(all, func(a, b Range) int { return strings.Compare(a.From, b.From) })
	merged := all[:0]
	for _, r := range all {
		last := len(merged) - 1
		if last >= 0 && r.From <= merged[last].To {
			merged[last].To = max(merged[last].To, r.To)
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

// Intersect returns the keys that are in both sets.
func (s Set) Intersect(other Set) Set {
	var common Set
	for len(s) > 0 && len(other) > 0 {
		from := max(s[0].From, other[0].From)
		to := min(s[0].To, other[0].To)
		if from < to {
			common = append(common, Range{from, to})
		}
		if s[0].To == to {
			s = s[1:]
		} else {
			other = other[1:]
		}
	}
	return common
}

// Without returns the keys of s that are not in other.
func (s Set) Without(other Set) Set {
	if len(s) == 0 {
		return nil
	}
	var gaps Set
	from := ""
	for _, r := range other {
		gaps = append(gaps, Between(from, r.From)...)
		from = r.To
	}
	gaps = append(gaps, Between(from, s[len(s)-1].To)...)
	return s.Intersect(gaps)
}

// From returns the ranges that hold the key or later ones.
func (s Set) From(key []byte) Set {
	return s[sort.Search(len(s), func(i int) bool { return s[i].To > string(key) }):]
}

// Has reports whether the key is in the set.
func (s Set) Has(key []byte) bool {
	rest := s.From(key)
	return len(rest) > 0 && rest[0].From <= string(key)
}
