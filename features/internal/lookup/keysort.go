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
	compareBelow = 8
	compareDepth = 200
)

// sortedPlaces returns the places of a block's keys in their order, and those of equal keys in their own.
// Each is in the low 16 bits.
func sortedPlaces(keys *keyList) []uint64 {
	items := make([]uint64, keys.len())
	for i := range items {
		items[i] = uint64(i)
	}
	sortFrom(keys, items, 0)
	return items
}

// sortFrom sorts items whose keys agree in their first depth bytes.
func sortFrom(keys *keyList, items []uint64, depth int) {
	keyOf := func(item uint64) []byte { return keys.key(int(uint16(item)))[depth:] }
	if len(items) < compareBelow || depth >= compareDepth {
		slices.SortFunc(items, func(a, b uint64) int {
			return cmp.Or(bytes.Compare(keyOf(a), keyOf(b)), cmp.Compare(uint16(a), uint16(b)))
		})
		return
	}
	for i, item := range items {
		rest := keyOf(item)
		var packed [8]byte
		copy(packed[:stepBytes], rest)
		packed[stepBytes] = byte(min(len(rest), stepBytes+1))
		items[i] = binary.BigEndian.Uint64(packed[:]) | uint64(uint16(item))
	}
	slices.Sort(items)
	for start := 0; start < len(items); {
		head := items[start] >> placeBits
		end := start + 1
		for end < len(items) && items[end]>>placeBits == head {
			end++
		}
		if goesOn := byte(head) > stepBytes; goesOn && end-start > 1 {
			sortFrom(keys, items[start:end], depth+stepBytes)
		}
		start = end
	}
}
