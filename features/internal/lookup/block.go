package lookup

import (
	"bytes"
	"cmp"
	"slices"
	"sync"
	"unsafe"
)

// maxPatches is how many changed rows a block keeps beside its dictionary before it makes a new one.
const maxPatches = 256

// block is an immutable dictionary, and the few rows that have changed since it was made.
type block struct {
	*dictionary
	// stale lists the rows for which the dictionary no longer holds. isStale has the same, and is nil if there are none.
	stale   []row
	isStale *Masks
	// patches has what those rows now hold, in a dictionary's order.
	patches []patch
}

type patch struct {
	key []byte
	row row
}

func comparePatches(a, b patch) int {
	return cmp.Or(bytes.Compare(a.key, b.key), cmp.Compare(a.row, b.row))
}

func (b *block) bytes() int64 {
	if b == nil {
		return 0
	}
	size := b.dictionary.bytes() + int64(unsafe.Sizeof(*b)+unsafe.Sizeof(*b.dictionary))
	if b.isStale != nil {
		size += int64(unsafe.Sizeof(Masks{}))
	}
	for _, p := range b.patches {
		size += int64(len(p.key)) + int64(unsafe.Sizeof(p))
	}
	return size
}

func (b *block) outdates(r row) bool { return b.isStale != nil && b.isStale.has(r) }

// workbench is the memory for making one dictionary. It is used again, since fresh memory is slow to touch.
type workbench struct {
	keys    keyList
	rows    []row
	sorter  keySorter
	builder dictionaryBuilder
}

var workbenches = sync.Pool{New: func() any { return new(workbench) }}

func buildBlock(source *keySource, number int) (*block, error) {
	w := workbenches.Get().(*workbench)
	defer workbenches.Put(w)
	most := min(blockRows, source.layer.Len())
	keys := &w.keys
	keys.reset(16*most, most)
	w.rows = slices.Grow(w.rows[:0], most)
	for slot := range source.layer.Slots(slotAt(number, 0)) {
		in, r := blockOf(slot)
		if in != number {
			break
		}
		text, err := source.appendKey(keys.text, slot)
		if err != nil {
			return nil, err
		}
		keys.text = text
		keys.endKey()
		w.rows = append(w.rows, r)
	}
	w.builder.reset(len(keys.text), len(w.rows))
	for _, item := range w.sorter.sort(keys) {
		place := int(uint16(item))
		w.builder.add(keys.key(place), w.rows[place])
	}
	return &block{dictionary: w.builder.finish()}, nil
}

// patched returns the block with the changed rows, which are in order, as the source has them.
func (b *block) patched(source *keySource, number int, changed []row) (*block, error) {
	next := &block{dictionary: b.dictionary, stale: slices.Clone(b.stale), isStale: new(Masks)}
	if b.isStale != nil {
		*next.isStale = *b.isStale
	}
	var fresh []patch
	for _, r := range changed {
		if !next.isStale.has(r) {
			next.isStale.set(r)
			next.stale = append(next.stale, r)
		}
		if !source.layer.Holds(slotAt(number, r)) {
			continue
		}
		key, err := source.appendKey(nil, slotAt(number, r))
		if err != nil {
			return nil, err
		}
		fresh = append(fresh, patch{key: key, row: r})
	}
	slices.SortFunc(fresh, comparePatches)
	next.patches = mergePatches(b.patches, fresh, changed)
	if len(next.stale) > maxPatches {
		return next.folded(), nil
	}
	return next, nil
}

// mergePatches leaves out the old patches of the changed rows.
func mergePatches(old, fresh []patch, changed []row) []patch {
	merged := make([]patch, 0, len(old)+len(fresh))
	for _, p := range old {
		if _, replaced := slices.BinarySearch(changed, p.row); replaced {
			continue
		}
		for len(fresh) > 0 && comparePatches(fresh[0], p) < 0 {
			merged = append(merged, fresh[0])
			fresh = fresh[1:]
		}
		merged = append(merged, p)
	}
	return append(merged, fresh...)
}

// folded returns the block with its patches in its dictionary. It reads no feature.
func (b *block) folded() *block {
	w := workbenches.Get().(*workbench)
	defer workbenches.Put(w)
	builder := &w.builder
	builder.reset(len(b.text), len(b.rows)+len(b.patches))
	c := b.cursor(everything, false)
	for c.advance() {
		builder.add(c.key, c.rows...)
	}
	return &block{dictionary: builder.finish()}
}
