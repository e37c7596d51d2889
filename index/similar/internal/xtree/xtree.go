// Package xtree is the X-tree and the XO-tree: paged trees of boxes that keep a supernode, of several blocks,
// where a split would leave two nodes that overlap much.
//
// The XO-tree avoids overlap at every level, allows more of it in a split, gives an underfull node's entries to
// its siblings, and has three regions that are smaller than a box.
package xtree

import (
	"plat/index/similar/internal/paged"
	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

// Variant is a tree with a shape of region.
type Variant int

// The variants.
const (
	// X is the X-tree.
	X Variant = iota
	// XO is the XO-tree whose boxes have their corners cut off.
	XO
	// XOOvaloid is the XO-tree with rounded boxes.
	XOOvaloid
	// XOOvaloidBox is the XO-tree with the intersection of a box and a rounded box.
	XOOvaloidBox
	// XOPlain is the XO-tree with plain boxes: a control, which shows what the other regions gain.
	XOPlain
)

// Design is what an empty tree is made from.
type Design struct {
	Variant    Variant
	Dimensions int
	BlockBytes int
	// OverlapLimit is the most that the halves of an R* split may share, as a part of their union.
	// If it is 0, it is the variant's own.
	OverlapLimit float64
}

// kind is a [paged.Kind].
type kind struct {
	shape
	xo           bool
	overlapLimit float64
	// leastFill is of a block, and also of the entries of a node that is split.
	leastFill float64
}

// shape is a form of region. Each has the node's tight box, which alone steers inserts and splits.
type shape interface {
	Describe(n *paged.Node, region *paged.Region)
	Holds(region paged.Region, v search.Vector) bool
	Bound(q *paged.Query, n *paged.Node)
	// extraBytes is what a region takes besides its box.
	extraBytes() int
}

var shapes = [...]shape{X: box{}, XO: cornerCut{}, XOOvaloid: ovaloid{}, XOOvaloidBox: ovaloidBox{}, XOPlain: box{}}

// New returns an empty tree.
func New(d Design) *paged.Tree {
	k := &kind{shape: shapes[d.Variant], xo: true, overlapLimit: 0.4, leastFill: 0.4}
	if d.Variant == X {
		k = &kind{shape: shapes[X], overlapLimit: 0.2, leastFill: 0.35}
	}
	if d.OverlapLimit > 0 {
		k.overlapLimit = d.OverlapLimit
	}
	const pointerBytes = 4
	historyBytes := (d.Dimensions + 7) / 8
	return paged.New(k, paged.Rules{
		Dimensions: d.Dimensions,
		BlockBytes: d.BlockBytes,
		EntryBytes: 8*d.Dimensions + k.extraBytes() + pointerBytes + historyBytes,
		LeastFill:  k.leastFill,
		Boxes:      true,
		History:    true,
		ToSiblings: k.xo,
	})
}

// A loaded tree's block holds leafVectors vectors, unless that takes more than mostBlockBytes.
const (
	leafVectors    = 64
	mostBlockBytes = 64 << 10
)

// mostInserted is the budget for loading by insertion, which then takes up to about a second.
const mostInserted = 600_000

// Load inserts the items one by one or, if there are many, packs them from the top down.
func Load(
	m *halt.Meter, v Variant, dimensions int, items []search.Item[search.Vector],
) search.Structure[search.Vector] {
	blockBytes := min(leafVectors*(4*dimensions+4), mostBlockBytes)
	tree := New(Design{Variant: v, Dimensions: dimensions, BlockBytes: blockBytes})
	tree.Fill(m, items, mostInserted)
	return tree
}
