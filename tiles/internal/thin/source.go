package thin

import (
	"context"
	"math"
	"slices"
	"strings"

	"plat/features"
	"plat/index"
	"plat/internal/bridge"
	"plat/internal/geometry/derive"
	"plat/internal/geometry/geo"
	"plat/tiles/internal/draw"
	"plat/tiles/internal/mercator"
)

// Source is one layer's features. How a filter is applied bears on the cost of a tile, and never on what is chosen.
type Source struct {
	Collection *features.Collection
	tree       *index.Tree
	// filter is nil if all of the tree passes.
	filter bridge.Sieve
	// selective is set if property indexes turn most features away unread.
	selective bool
	// priorities is nil if the collection has none.
	priorities bridge.Priorities
	form       derive.Form
	// dimension is that of every feature, or else -1.
	dimension int
	// countLimit is where a pixel's count stops. Past it, a filter need not be asked about the pixel's losers.
	countLimit uint32
}

// Terms say which features a tile is of, and what it shows of them.
type Terms struct {
	// Filter is CQL2 text, or empty.
	Filter string
	Form   derive.Form
	// Counted asks for exact counts.
	Counted bool
}

const exactCounts = math.MaxUint32

// fullCounts are, by dimension, the counts of a pixel from which its stand-in looks no darker.
var fullCounts = [...]uint32{0, draw.FullLineCount, draw.FullPolygonCount}

// ByBox reports whether a form can reach tiles that the geometry does not. A feature then takes part by its box.
func ByBox(form derive.Form) bool {
	return form == derive.AsCentroid || form == derive.AsBox || form == derive.AsHull
}

// MayGather reports whether the layer may have features that Coarsen can gather.
func (s *Source) MayGather() bool { return s.dimension != 2 }

// HasOnlyPoints reports whether every geometry is a point or a multipoint.
func (s *Source) HasOnlyPoints() bool { return s.dimension == 0 }

func (s *Source) mayHavePolygons() bool { return s.dimension != 0 && s.dimension != 1 }

func sharedDimension(geometryTypes []string) int {
	for dimension, suffix := range []string{"Point", "LineString", "Polygon"} {
		differs := func(name string) bool { return !strings.HasSuffix(name, suffix) }
		if !slices.ContainsFunc(geometryTypes, differs) {
			return dimension
		}
	}
	return -1
}

// readCost is about how many entries can be tested against a property index in the time of reading one feature.
const readCost = 256

// NewSource returns a collection's features for the tile that has this frame.
func NewSource(ctx context.Context, c *features.Collection, terms Terms, frame *mercator.Frame) (Source, error) {
	priorities, err := bridge.PrioritiesOf(ctx, c)
	if err != nil {
		return Source{}, err
	}
	source := Source{Collection: c, tree: c.Index(), priorities: priorities, form: terms.Form}
	source.dimension = sharedDimension(bridge.GeometryTypes(c))
	switch {
	case terms.Counted:
		source.countLimit = exactCounts
	case source.dimension >= 0:
		source.countLimit = fullCounts[source.dimension]
	default:
		source.countLimit = slices.Max(fullCounts[:])
	}
	if terms.Filter == "" {
		return source, nil
	}
	if err := ctx.Err(); err != nil {
		return Source{}, err
	}
	// The box wraps around to the other frames. The margin allows for the rounding in that.
	const margin = 1e-9
	w := frame.Window
	within := geo.Box{MinX: w.MinX - margin, MinY: w.MinY, MaxX: w.MaxX + margin, MaxY: w.MaxY}
	if ByBox(terms.Form) {
		within = geo.Box{MinX: -180, MinY: -90, MaxX: 180, MaxY: 90}
	}
	sieve, err := bridge.NewSieve(ctx, c, terms.Filter, within)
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
