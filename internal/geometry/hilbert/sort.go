package hilbert

import (
	"math"
	"math/bits"
)

// Keyed ties a curve value to the position of its item in the caller's list.
type Keyed struct {
	Value uint64
	Item  int
}

// Sort orders the list by value, keeping the order of equal values. It is quickest if few are out of place.
func Sort(list []Keyed) {
	const movesPerItem = 4
	if !insertionSort(list, movesPerItem*len(list)) {
		radixSort(list, make([]Keyed, len(list)))
	}
}

// radixSort buckets by the highest bits in which the values differ, so that
// clustered data costs no more passes than even data.
func radixSort(list, spare []Keyed) {
	if len(list) <= 48 {
		insertionSort(list, math.MaxInt)
		return
	}
	var differing uint64
	for _, k := range list {
		differing |= k.Value ^ list[0].Value
	}
	if differing == 0 {
		return
	}
	shift := max(bits.Len64(differing)-8, 0)
	var next [256]int
	for _, k := range list {
		next[uint8(k.Value>>shift)]++
	}
	total := 0
	for digit, count := range next {
		next[digit] = total
		total += count
	}
	for _, k := range list {
		digit := uint8(k.Value >> shift)
		spare[next[digit]] = k
		next[digit]++
	}
	copy(list, spare)
	start := 0
	for _, end := range next {
		if end-start > 1 {
			radixSort(list[start:end], spare[start:end])
		}
		start = end
	}
}

// insertionSort reports false if it gave up, after about so many moves.
func insertionSort(list []Keyed, moves int) bool {
	for i := 1; i < len(list); i++ {
		k := list[i]
		at := i
		for ; at > 0 && list[at-1].Value > k.Value; at-- {
			list[at] = list[at-1]
		}
		list[at] = k
		moves -= i - at
		if moves < 0 {
			return false
		}
	}
	return true
}
