package features

import (
	"cmp"
	"context"
	"slices"

	"plat/index"
)

// The Hilbert curve covers one fixed square, so that pages and trees share its order.
var (
	worldSquare = index.Box{MinX: -180, MinY: -180, MaxX: 180, MaxY: 180}
	everywhere  = index.Box{MinX: -360, MinY: -360, MaxX: 360, MaxY: 360}
)

// buildTree indexes the entries, which it may reorder. The kinds with a packing
// of their own use it; the rest are what their insertion makes them.
func buildTree(ctx context.Context, kind index.Kind, entries []index.Entry) (*index.Tree, error) {
	options := index.Options{Kind: kind, Domain: worldSquare}
	if kind == index.Hilbert || kind == index.RPlus {
		return index.Load(entries, options)
	}
	tree, err := index.New(options)
	// Ids start with a hash, so this shuffles; sorted input would leave nodes half empty.
	slices.SortFunc(entries, func(a, b index.Entry) int { return cmp.Compare(a.ID, b.ID) })
	for i := 0; i < len(entries) && err == nil; i++ {
		if tree.Insert(entries[i]); i%4096 == 0 {
			err = ctx.Err()
		}
	}
	return tree, err
}
