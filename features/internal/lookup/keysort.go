package lookup

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

// Keys are sorted a few bytes at a time, as plain integers, which is several times as fast as comparing them:
//
//	the next five bytes | how many bytes are left, up to six (1) | the key's place in its list (2)
const (
	stepBytes = 5
	placeBits = 16
	// Small groups, and those that agree in a long start, are compared instead.
	compareBelow = 3
	compareDepth = 200
	radixAbove   = 256
)

// keySorter sorts one block's keys after another.
type keySorter struct {
	keys         *keyList
	items, spare []uint64
}

// sort returns the places of the keys in their order, and those of equal keys in their own.
// Each is in the low 16 bits, and they are good until the next call.
func (s *keySorter) sort(keys *keyList) []uint64 {
	s.keys = keys
	s.items = slices.Grow(s.items[:0], keys.len())[:keys.len()]
	s.spare = slices.Grow(s.spare[:0], keys.len())[:keys.len()]
	for i := range s.items {
		s.items[i] = uint64(i)
	}
	s.sortFrom(s.items, 0)
	return s.items
}

// sortFrom sorts items whose keys agree in their first depth bytes, and which are in the order of their places.
func (s *keySorter) sortFrom(items []uint64, depth int) {
	keyOf := func(item uint64) []byte { return s.keys.key(int(uint16(item)))[depth:] }
	if len(items) < compareBelow || depth >= compareDepth {
		slices.SortFunc(items, func(a, b uint64) int {
			return cmp.Or(bytes.Compare(keyOf(a), keyOf(b)), cmp.Compare(uint16(a), uint16(b)))
		})
		return
	}
	for i, item := range items {
		items[i] = pack(keyOf(item)) | uint64(uint16(item))
	}
	if len(items) < radixAbove {
		slices.Sort(items)
	} else {
		radixSort(items, s.spare[:len(items)])
	}
	for start := 0; start < len(items); {
		head := items[start] >> placeBits
		end := start + 1
		for end < len(items) && items[end]>>placeBits == head {
			end++
		}
		if goesOn := byte(head) > stepBytes; goesOn && end-start > 1 {
			s.sortFrom(items[start:end], depth+stepBytes)
		}
		start = end
	}
}

// pack returns an item with no place, for what is left of a key.
func pack(rest []byte) uint64 {
	var word uint64
	if cap(rest) >= 8 {
		word = binary.BigEndian.Uint64(rest[:8]) // The mask takes off what is past the key.
	} else {
		var padded [8]byte
		copy(padded[:], rest)
		word = binary.BigEndian.Uint64(padded[:])
	}
	mask := ^(^uint64(0) >> (8 * min(len(rest), stepBytes)))
	return word&mask | uint64(min(len(rest), stepBytes+1))<<placeBits
}

// radixSort sorts by all but the places, and keeps the order of items that agree in the rest.
func radixSort(items, spare []uint64) {
	var differing uint64
	for _, item := range items {
		differing |= item ^ items[0]
	}
	from, to := items, spare
	for shift := placeBits; shift < 64; shift += 8 {
		if byte(differing>>shift) == 0 {
			continue
		}
		var next [256]int32
		for _, item := range from {
			next[byte(item>>shift)]++
		}
		var start int32
		for digit, count := range next {
			next[digit] = start
			start += count
		}
		for _, item := range from {
			digit := byte(item >> shift)
			to[next[digit]] = item
			next[digit]++
		}
		from, to = to, from
	}
	copy(items, from)
}
