package bulk

import (
	"slices"
	"unsafe"

	"plat/internal/geometry/hilbert"
	"plat/internal/store/page"
)

const (
	// A slab holds many rows, or one that is longer than slabBytes.
	slabBits  = 16
	slabBytes = 1 << slabBits
	// keyBytes is what a held row takes besides itself: its key, and room to sort that.
	keyBytes = 2 * int(unsafe.Sizeof(hilbert.Keyed{}))
	// fetchRows is how many rows are looked up at a time, so that their cache misses overlap.
	fetchRows = 256
	// lineBytes is what one cache miss brings.
	lineBytes = 64
)

// heldRun is rows in memory. The zero value is empty.
type heldRun struct {
	slabs [][]byte
	// spare has the slabs of an earlier run, to fill again.
	spare [][]byte
	// keys has each row's order, and its place: the slab's number above slabBits, and the offset below.
	keys  []hilbert.Keyed
	bytes int
	// read counts the rows that next has returned.
	read int
	// touched keeps the compiler from dropping the reads that only fill the cache.
	touched byte
}

func (h *heldRun) add(item *page.Item, order uint64, unnamed int) {
	number := h.slabWithRoom(rowBound(item))
	offset := len(h.slabs[number])
	h.slabs[number] = appendRow(h.slabs[number], item, order, unnamed)
	if len(h.keys) == cap(h.keys) {
		h.keys = slices.Grow(h.keys, len(h.keys)) // Left to append, they would be copied four times over.
	}
	h.keys = append(h.keys, hilbert.Keyed{Value: order, Item: number<<slabBits | offset})
	h.bytes += keyBytes
}

// slabWithRoom returns the number of a slab that can take size more bytes.
func (h *heldRun) slabWithRoom(size int) int {
	last := len(h.slabs) - 1
	if last >= 0 && len(h.slabs[last])+size <= min(cap(h.slabs[last]), slabBytes) {
		return last
	}
	var slab []byte
	switch {
	case size > slabBytes/2:
		slab = make([]byte, 0, size)
	case len(h.spare) > 0:
		slab = h.spare[len(h.spare)-1]
		h.spare = h.spare[:len(h.spare)-1]
	default:
		slab = make([]byte, 0, slabBytes)
	}
	h.slabs = append(h.slabs, slab)
	h.bytes += cap(slab)
	return last + 1
}

// sort puts the rows in Hilbert order, and equal ones in the order they came in.
func (h *heldRun) sort() { hilbert.Sort(h.keys) }

func (h *heldRun) next(rows []row) ([]row, error) {
	keys := h.keys[h.read:min(h.read+fetchRows, len(h.keys))]
	h.read += len(keys)
	// This loop does so little that many of its reads are under way at once.
	var touched byte
	for _, key := range keys {
		data := h.from(key)
		touched += data[0] + data[min(lineBytes, len(data)-1)] + data[min(lineBytes*3/2, len(data)-1)]
	}
	h.touched = touched
	for _, key := range keys {
		rows = append(rows, firstRow(h.from(key)))
	}
	return rows, nil
}

// from returns a slab from a key's row on.
func (h *heldRun) from(key hilbert.Keyed) []byte {
	return h.slabs[key.Item>>slabBits][key.Item&(slabBytes-1):]
}

// emptied returns an empty run that takes over up to budget bytes of this one's memory.
func (h *heldRun) emptied(budget int) *heldRun {
	fresh := &heldRun{keys: h.keys[:0]}
	for _, slab := range h.slabs {
		if cap(slab) == slabBytes && len(fresh.spare)*slabBytes < budget {
			fresh.spare = append(fresh.spare, slab[:0])
		}
	}
	return fresh
}
