package query

import (
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/halt"
)

// membership tests many slots against a selector, for one goroutine. Once a block
// has been asked about often enough, its features are marked, and a test is one bit.
type membership struct {
	selector selector
	blocks   []knownBlock
}

type knownBlock struct {
	asked int
	// masks is nil until the block is marked.
	masks *lookup.Masks
}

const (
	// marksPerTest is how many features are marked in the time that one is tested.
	marksPerTest = 8
	// leastTests pays for the masks themselves.
	leastTests = 64
)

func (m *membership) has(slot layer.Slot) bool {
	number := slot.Page() / lookup.BlockPages
	b := &m.blocks[number]
	if b.masks != nil {
		return b.masks[slot.Page()%lookup.BlockPages]>>slot.Row()&1 == 1
	}
	b.asked++
	if b.asked%leastTests == 0 && b.asked*marksPerTest > m.selector.mostIn(number) {
		// The marking costs no more than the tests that led to it.
		var endless halt.Meter
		b.masks = new(lookup.Masks)
		m.selector.mark(&endless, number, b.masks)
	}
	return m.selector.has(slot)
}
