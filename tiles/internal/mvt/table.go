package mvt

import (
	"bytes"
	"hash/maphash"
)

// table numbers a layer's distinct keys or values. It finds them in their own
// encoding, where a map would allocate a string for each.
type table struct {
	tag     byte
	encoded []byte
	items   []tableItem
	// slots is open-addressed, and holds item numbers plus one.
	slots []uint32
}

type tableItem struct {
	start, end, hash uint32
}

var seed = maphash.MakeSeed()

// reset starts with so many slots, a power of two.
func (t *table) reset(tag byte, slots int) {
	t.tag = tag
	t.encoded = t.encoded[:0]
	t.items = t.items[:0]
	t.resize(slots)
}

func (t *table) resize(size int) {
	t.slots = append(t.slots[:0], make([]uint32, size)...)
	mask := uint32(size - 1)
	for i, item := range t.items {
		at := item.hash & mask
		for t.slots[at] != 0 {
			at = (at + 1) & mask
		}
		t.slots[at] = uint32(i + 1)
	}
}

// intern returns the content's number, adding it if it is new.
func (t *table) intern(content []byte) int {
	hash := uint32(maphash.Bytes(seed, content))
	mask := uint32(len(t.slots) - 1)
	at := hash & mask
	for ; t.slots[at] != 0; at = (at + 1) & mask {
		number := t.slots[at] - 1
		item := t.items[number]
		if item.hash == hash && bytes.Equal(t.encoded[item.start:item.end], content) {
			return int(number)
		}
	}
	t.encoded = appendField(t.encoded, t.tag, content)
	end := uint32(len(t.encoded))
	t.items = append(t.items, tableItem{start: end - uint32(len(content)), end: end, hash: hash})
	t.slots[at] = uint32(len(t.items))
	if 2*len(t.items) > len(t.slots) {
		t.resize(4 * len(t.slots))
	}
	return len(t.items) - 1
}
