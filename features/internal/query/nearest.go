package query

import (
	"context"
	"math"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/index"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// Vicinity asks for the features nearest to a geometry. Its fields are those of the public NearestQuery.
type Vicinity struct {
	From        geo.Geometry
	K           int
	MaxDistance *float64
	Filter      string
	Except      layer.ID
}

// Nearest calls visit with the nearest features, nearest first.
func Nearest(ctx context.Context, l *layer.Layer, q *Vicinity, visit func(r page.Record, metres float64)) error {
	from := shape.New(q.From)
	if from.Box.IsEmpty() {
		return fault.Invalid("the geometry to measure from is null or empty")
	}
	search, err := newNearestSearch(l, q.K, q.MaxDistance)
	if err != nil {
		return err
	}
	var cr criteria
	if err := cr.addFilter(l, q.Filter, nil); err != nil {
		return err
	}
	search.tests = cr.tests
	if except := q.Except; except != "" {
		isOther := func(row *cql2.Row) bool { return !layer.SameID(row.Record.ID(), except) }
		search.tests = append(search.tests, isOther)
	}
	return search.run(ctx, from, nil, visit)
}

// nearestSearch is safe for concurrent use.
type nearestSearch struct {
	layer *layer.Layer
	tests tests
	k     int
	// limit is a haversine.
	limit float64
}

func newNearestSearch(l *layer.Layer, k int, maxDistance *float64) (*nearestSearch, error) {
	if k < 1 {
		return nil, fault.Invalid("k is %d; it must be at least 1", k)
	}
	limit, err := haversineLimit(maxDistance)
	if err != nil {
		return nil, err
	}
	return &nearestSearch{layer: l, k: k, limit: limit}, nil
}

// run visits the neighbours of a shape. allowed, unless nil, rules features out without their being read.
func (n *nearestSearch) run(
	ctx context.Context, from *shape.Shape, allowed func(layer.Slot) bool, visit func(page.Record, float64),
) error {
	origin := sphere.From(from)
	never := math.Inf(1)
	var row cql2.Row
	var failure error
	measured := 0
	bound := func(b index.Box) float64 {
		least := origin.Bound(layer.GeoBox(b))
		if least <= n.limit {
			return least
		}
		return never
	}
	exact := func(entry index.Entry) float64 {
		slot := layer.SlotOf(entry.ID)
		if allowed != nil && !allowed(slot) {
			return never
		}
		row.Record, failure = n.layer.Record(slot)
		if failure == nil && measured%32 == 0 {
			failure = ctx.Err()
		}
		measured++
		if failure != nil {
			return math.Inf(-1) // Comes out at once, and ends the loop below.
		}
		if !n.tests.pass(&row) {
			return never
		}
		return sphere.Between(new(halt.Meter), from, row.Shape(), n.limit)
	}
	found := 0
	for entry, haversine := range n.layer.Tree().Nearest(index.Metric{Bound: bound, Exact: exact}) {
		if failure != nil {
			return failure
		}
		r, err := n.layer.Record(layer.SlotOf(entry.ID))
		if err != nil {
			return err
		}
		visit(r, sphere.Metres(haversine))
		found++
		if found == n.k {
			break
		}
	}
	return nil
}
