package thin

import (
	"context"

	"plat/features"
	"plat/index"
	"plat/tiles/internal/mercator"
)

// Source is one layer's features. How a filter is applied bears on the cost of a tile, and never on what is chosen.
type Source struct {
	Collection *features.Collection
	tree       *index.Tree
	// filter is nil if all of the tree passes.
	filter *features.Sieve
	// selective is set if property indexes turn most features away unread.
	selective bool
}

// readCost is about how many entries can be tested against a property index in the time of reading one feature.
const readCost = 256

// NewSource returns the features that pass a CQL2 text filter, if there is one, for the tile that has this frame.
func NewSource(ctx context.Context, c *features.Collection, filter string, frame *mercator.Frame) (Source, error) {
	source := Source{Collection: c, tree: c.Index()}
	if filter == "" {
		return source, nil
	}
	if err := ctx.Err(); err != nil {
		return Source{}, err
	}
	// The box wraps around to the other frames. The margin allows for the rounding in that.
	const margin = 1e-9
	w := frame.Window
	within := features.Box{West: w.MinX - margin, South: w.MinY, East: w.MaxX + margin, North: w.MaxY}
	sieve, err := c.Sieve(ctx, filter, within)
	if err != nil {
		return Source{}, err
	}
	all := source.tree.Len()
	likelyInTile := all >> (2 * frame.Zoom)
	if sieve.Most() >= likelyInTile/readCost {
		source.filter = sieve
		source.selective = sieve.Most() < all/4
		return source, nil
	}
	few, err := sieve.Entries()
	if err != nil {
		return Source{}, err
	}
	source.tree, err = index.LoadContext(ctx, few, index.Options{})
	return source, err
}
