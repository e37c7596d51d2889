// Package sstree is the SS-tree, whose regions are spheres about centroids, and the SR-tree, which intersects each
// sphere with a box.
package sstree

import (
	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Variant says what a region is. Both insert, split and delete by centroids alone.
type Variant int

const (
	// SS has spheres.
	SS Variant = iota
	// SR has the intersection of a sphere and a tight box.
	SR
)

// A block holds leafVectors vectors, unless that takes more than mostBlockBytes.
const (
	leafVectors    = 64
	mostBlockBytes = 64 << 10
)

// mostInserted is the budget for loading by insertion, which then takes up to about a second.
const mostInserted = 3_000_000

// Load inserts the items one by one or, if there are many, packs them from the top down.
func Load(
	m *halt.Meter, v Variant, dimensions int, items []search.Item[search.Vector],
) search.Structure[search.Vector] {
	t := newTree(v, dimensions)
	t.Fill(m, items, mostInserted)
	return t
}

func newTree(v Variant, dimensions int) *paged.Tree {
	// An entry has a centre, a radius, a count and a child.
	entryBytes := 4*dimensions + 12
	if v == SR {
		entryBytes += 8 * dimensions
	}
	return paged.New(kind{boxes: v == SR}, paged.Rules{
		Dimensions: dimensions,
		BlockBytes: min(leafVectors*(4*dimensions+4), mostBlockBytes),
		EntryBytes: entryBytes,
		LeastFill:  0.4,
		Boxes:      v == SR,
		Centres:    true,
	})
}

type kind struct {
	boxes bool
}
