package layer

import (
	"cmp"
	"context"
	"slices"

	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/store/page"
)

var (
	// worldSquare is the square of hilbert.World, so that trees share the pages' order.
	worldSquare = index.Box{MinX: -180, MinY: -180, MaxX: 180, MaxY: 180}
	everywhere  = index.Box{MinX: -360, MinY: -360, MaxX: 360, MaxY: 360}
)

// IndexBox rounds a box outward to the index's precision.
func IndexBox(b geo.Box) index.Box { return index.Enclose(b.MinX, b.MinY, b.MaxX, b.MaxY) }

// GeoBox widens a box of the index, without loss.
func GeoBox(b index.Box) geo.Box {
	return geo.Box{MinX: float64(b.MinX), MinY: float64(b.MinY), MaxX: float64(b.MaxX), MaxY: float64(b.MaxY)}
}

// entryFor returns the zero Entry for a row that is not in the index.
func entryFor(item *page.Item, s Slot) index.Entry {
	box := item.Geometry.Bounds()
	if box.IsEmpty() {
		return index.Entry{}
	}
	return index.Entry{Box: IndexBox(box), ID: Locator(HashID(item.ID), s)}
}

// buildTree indexes the entries, which it may reorder. The kinds with a packing
// of their own use it; the rest are what their insertion makes them.
func buildTree(ctx context.Context, kind index.Kind, entries []index.Entry) (*index.Tree, error) {
	options := index.Options{Kind: kind, Domain: worldSquare}
	if kind.HasOwnPacking() {
		return index.LoadContext(ctx, entries, options)
	}
	tree, err := index.New(options)
	if err != nil {
		return nil, err
	}
	// Ids start with a hash, so this shuffles; sorted input would leave nodes half empty.
	meter := halt.On(ctx)
	if err := halt.Sort(&meter, entries, 1, func(a, b index.Entry) int { return cmp.Compare(a.ID, b.ID) }); err != nil {
		return nil, err
	}
	return tree, insertAll(ctx, tree, entries)
}

func insertAll(ctx context.Context, tree *index.Tree, entries []index.Entry) error {
	const insertSteps = 256
	meter := halt.On(ctx)
	for _, entry := range entries {
		if meter.Stops(insertSteps) {
			return meter.Err()
		}
		tree.Insert(entry)
	}
	return nil
}

// Reindex builds the tree anew if the settings ask for another kind.
func (d *Draft) Reindex(ctx context.Context) error { return d.index(ctx, nil) }

// index adds entries to the tree, and builds it anew if they outnumber it or the kind has changed.
func (d *Draft) index(ctx context.Context, added []index.Entry) error {
	if d.tree.Kind() == d.head.Index && len(added) <= d.tree.Len() {
		return insertAll(ctx, d.tree, added)
	}
	all := slices.AppendSeq(added, d.tree.Search(everywhere))
	tree, err := buildTree(ctx, d.head.Index, all)
	if err != nil {
		return err
	}
	d.tree = tree
	return nil
}
