package alike

import (
	"iter"
	"math/bits"
	"slices"

	"plat/features/internal/layer"
	"plat/internal/pipeline"
)

const chunkPages = 16

// chunk holds the rows of a few consecutive pages. It never changes, so an edit copies one chunk.
type chunk[Cell any] struct {
	firstPage int
	// has has a bit for each slot with a row, by page, and starts the number of rows before that page.
	has    [chunkPages]uint64
	starts [chunkPages]int
	count  int
	// cells is the rows, end to end.
	cells []Cell
	// moments is for vectors.
	moments moments
	bytes   int64
}

// chunkBytes is what a chunk takes apart from its cells and moments.
const chunkBytes = 512

// chunks is all of a layer's, in order.
type chunks[Cell any] = iter.Seq2[*chunk[Cell], error]

// row returns nil if the slot, which must be of the chunk's pages, has none.
func (c *chunk[Cell]) row(slot layer.Slot, width int) []Cell {
	i := slot.Page() - c.firstPage
	bit := uint64(1) << slot.Row()
	if c.has[i]&bit == 0 {
		return nil
	}
	start := (c.starts[i] + bits.OnesCount64(c.has[i]&(bit-1))) * width
	return c.cells[start : start+width]
}

func (c *chunk[Cell]) countAmong(among Among) int {
	count := 0
	for i, has := range c.has {
		count += bits.OnesCount64(has & among.rowsOf(c.firstPage+i))
	}
	return count
}

// table is the rows of one state of a layer.
type table[Cell any] struct {
	width int
	// chunks has nil for those that an interrupted reading did not reach.
	chunks []*chunk[Cell]
	count  int
	bytes  int64
}

func (t *table[Cell]) put(number int, c *chunk[Cell]) {
	t.chunks[number] = c
	t.count += c.count
	t.bytes += c.bytes
}

// row returns nil if the slot has none.
func (t *table[Cell]) row(slot layer.Slot) []Cell {
	number := slot.Page() / chunkPages
	if number >= len(t.chunks) {
		return nil
	}
	return t.chunks[number].row(slot, t.width)
}

func (t *table[Cell]) allChunks() chunks[Cell] { return pipeline.Items(slices.Values(t.chunks)) }

func (t *table[Cell]) allRows(yield func(layer.Slot, []Cell) bool) {
	for _, c := range t.chunks {
		cells := c.cells
		for i, has := range c.has {
			for slot := range layer.PageSlots(c.firstPage+i, has) {
				if !yield(slot, cells[:t.width]) {
					return
				}
				cells = cells[t.width:]
			}
		}
	}
}

func (t *table[Cell]) countAmong(among Among) int {
	if among.Masks == nil {
		return t.count
	}
	count := 0
	for _, c := range t.chunks {
		count += c.countAmong(among)
	}
	return count
}
