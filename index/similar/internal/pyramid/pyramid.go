// Package pyramid is the Pyramid technique. The data's box is cut into two pyramids for each axis, which meet in
// its middle, and vectors are kept in a B+-tree by their pyramid and their height in it.
package pyramid

import (
	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Variant says where the pyramids meet.
type Variant int

const (
	// Plain has them meet in the middle of the data's box.
	Plain Variant = iota
	// Extended bends each axis, so that they meet at the data's median.
	Extended
)

type index struct {
	variant Variant
	// scales never change, and clones share them.
	scales scales
	tree   tree
	count  int
	// fewest is the least count since the scales were fitted.
	fewest int
}

// Load fits scales to the items and packs them into a tree. It does so anew whenever the count has doubled.
func Load(
	m *halt.Meter, v Variant, dimensions int, items []search.Item[search.Vector],
) search.Structure[search.Vector] {
	return load(m, v, dimensions, items)
}

func load(m *halt.Meter, v Variant, dimensions int, items []search.Item[search.Vector]) *index {
	x := &index{variant: v, scales: fit(m, v, dimensions, items), count: len(items), fewest: len(items)}
	records := make([]record, len(items))
	for i, item := range items {
		if m.Stops(dimensions) {
			return x
		}
		records[i] = x.record(item)
	}
	x.tree = pack(m, dimensions, records)
	return x
}

func (x *index) record(item search.Item[search.Vector]) record {
	return record{place: place{key: x.scales.key(item.Object), id: item.ID}, vector: item.Object}
}

func (x *index) Insert(m *halt.Meter, item search.Item[search.Vector]) {
	m.Count(len(item.Object))
	x.tree.insert(x.record(item))
	x.count++
	if x.count >= 2*x.fewest {
		*x = *load(m, x.variant, len(x.scales), x.tree.items())
	}
}

func (x *index) Delete(m *halt.Meter, item search.Item[search.Vector]) bool {
	m.Count(len(item.Object))
	if !x.tree.delete(x.record(item).place) {
		return false
	}
	x.count--
	x.fewest = min(x.fewest, x.count)
	return true
}

func (x *index) Clone() search.Structure[search.Vector] {
	clone := *x
	clone.tree = x.tree.clone()
	return &clone
}

func (x *index) Bytes() int64 { return scaleBytes*int64(len(x.scales)) + x.tree.root.bytes() }
