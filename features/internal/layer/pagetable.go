package layer

import (
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

// pageRef is the resident part of one revision of a page.
type pageRef struct {
	cell     page.Cell
	number   int
	revision uint64
	// live has a bit for each row that holds a feature, and located for each whose feature has a position.
	live, located uint64
	bounds        geo.Box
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

func (t *pageTable) holds(s Slot) bool {
	return s.Page() < t.count && t.at(s.Page()).live>>s.Row()&1 == 1
}

// with returns a table in which the refs replace or follow the present ones.
func (t *pageTable) with(refs []*pageRef) pageTable {
	next := pageTable{chunks: slices.Clone(t.chunks), count: t.count}
	for _, ref := range refs {
		chunk := ref.number / refsPerChunk
		for len(next.chunks) <= chunk {
			next.chunks = append(next.chunks, new([refsPerChunk]*pageRef))
		}
		shared := chunk < len(t.chunks) && next.chunks[chunk] == t.chunks[chunk]
		if shared {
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
