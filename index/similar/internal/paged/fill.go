package paged

import (
	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// insertOverhead is what an insert costs whatever the vector's length, in values.
const insertOverhead = 32

// Fill loads an empty tree by insertion if that is within a budget of values, and by packing otherwise.
func (t *Tree) Fill(m *halt.Meter, items []search.Item[search.Vector], budget int) {
	if len(items) <= budget/(t.Dimensions+insertOverhead) {
		t.insertAll(m, items)
	} else {
		t.Pack(m, items)
	}
}
