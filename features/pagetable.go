package features

import (
	"iter"
	"math/bits"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

// slot is a feature's place: its page and row. It stays the same until the
// feature is touched and is never used for another, so it serves as a cursor.
type slot uint32

// maxPages is where slots run out.
const maxPages = 1 << 32 / page.MaxRows

func slotAt(pageNumber, row int) slot { return slot(pageNumber*page.MaxRows + row) }
func (s slot) page() int              { return int(s / page.MaxRows) }
func (s slot) row() int               { return int(s % page.MaxRows) }

// pageRef is the resident part of one revision of a page.
type pageRef struct {
	cell     page.Cell
	number   int
	revision uint64
	// live has a bit for each row that holds a feature.
	live   uint64
	bounds geo.Box
	// bytes is the stored size.
	bytes int
	// unstored, unless nil, has the rows of a page whose latest edits are only in the
	// journal. revision and bytes are then those of what is stored, and 0 if nothing is.
	unstored []page.Record
}

const refsPerChunk = 128

// pageTable lists a collection's pages in two levels, so that a write copies little of it.
type pageTable struct {
	chunks []*[refsPerChunk]*pageRef
	count  int
}

func (t *pageTable) at(number int) *pageRef {
	return t.chunks[uint(number)/refsPerChunk][uint(number)%refsPerChunk]
}

func (t *pageTable) holds(s slot) bool {
	return s.page() < t.count && t.at(s.page()).live>>s.row()&1 == 1
}

// with returns a table in which the refs replace or follow the present ones.
func (t *pageTable) with(refs []*pageRef) pageTable {
	next := pageTable{slices.Clone(t.chunks), t.count}
	for _, ref := range refs {
		chunk := ref.number / refsPerChunk
		for len(next.chunks) <= chunk {
			next.chunks = append(next.chunks, new([refsPerChunk]*pageRef))
		}
		if chunk < len(t.chunks) && next.chunks[chunk] == t.chunks[chunk] {
			next.chunks[chunk] = new(*t.chunks[chunk])
		}
		next.chunks[chunk][ref.number%refsPerChunk] = ref
		next.count = max(next.count, ref.number+1)
	}
	return next
}

func (t *pageTable) all(yield func(*pageRef) bool) {
	for number := range t.count {
		if !yield(t.at(number)) {
			return
		}
	}
}

func (t *pageTable) extent() geo.Box {
	box := geo.EmptyBox()
	for ref := range t.all {
		box = box.Union(ref.bounds)
	}
	return box
}

// slots yields the live slots from one on, in order.
func (t *pageTable) slots(from slot) iter.Seq[slot] {
	return maskedSlots(t.count, func(number int) uint64 { return t.at(number).live }, from)
}

// maskedSlots yields the slots from one on whose bits are set in their page's mask.
func maskedSlots(pages int, mask func(number int) uint64, from slot) iter.Seq[slot] {
	return func(yield func(slot) bool) {
		for number := from.page(); number < pages; number++ {
			for rows := mask(number); rows != 0; rows &= rows - 1 {
				if s := slotAt(number, bits.TrailingZeros64(rows)); s >= from && !yield(s) {
					return
				}
			}
		}
	}
}
