package features

import (
	"context"
	"math"

	"plat/features/internal/cql2"
	"plat/index"
	"plat/internal/fault"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
)

// NearestQuery asks for the features nearest to a geometry.
type NearestQuery struct {
	From Geometry
	// K is how many to return, at least 1.
	K int
	// MaxDistance, unless nil, is in metres.
	MaxDistance *float64
	// Filter is CQL2 text.
	Filter string
	// Except, unless zero, is a feature to leave out.
	Except ID
}

// Neighbour is a feature and its distance.
type Neighbour struct {
	Record Record
	// Metres is measured on a sphere to the nearest point of the geometry, and is 0 inside a polygon.
	Metres float64
}

// Nearest returns the nearest features, nearest first. Equal distances come in
// an order that depends only on the ids.
func (c *Collection) Nearest(ctx context.Context, q NearestQuery) ([]Neighbour, error) {
	from := shape.New(*q.From.flat())
	if from.Box.IsEmpty() {
		return nil, fault.Invalid("the geometry to measure from is null or empty")
	}
	search, err := c.newNearestSearch(q.K, q.MaxDistance)
	if err == nil {
		err = search.addFilter(c, q.Filter, nil)
	}
	if err != nil {
		return nil, err
	}
	if !q.Except.IsZero() {
		search.tests = append(search.tests, func(row *cql2.Row) bool { return string(idKey(row.Record.ID())) != q.Except.key() })
	}
	return search.run(ctx, from, nil, make([]Neighbour, 0, min(q.K, 64)))
}

// nearestSearch is safe for concurrent use.
type nearestSearch struct {
	criteria
	collection *Collection
	k          int
	limit      float64
}

func (c *Collection) newNearestSearch(k int, maxDistance *float64) (*nearestSearch, error) {
	if k < 1 {
		return nil, fault.Invalid("k is %d; it must be at least 1", k)
	}
	limit, err := haversineLimit(maxDistance)
	return &nearestSearch{collection: c, k: k, limit: limit}, err
}

// run fills found, which is empty. allowed, unless nil, rules features out without their being read.
func (n *nearestSearch) run(ctx context.Context, from *shape.Shape, allowed func(slot) bool, found []Neighbour) ([]Neighbour, error) {
	origin, never := sphere.From(from), math.Inf(1)
	var row cql2.Row
	var failure error
	measured := 0
	metric := index.Metric{
		Bound: func(b index.Box) float64 {
			if bound := origin.Bound(geoBox(b)); bound <= n.limit {
				return bound
			}
			return never
		},
		Exact: func(e index.Entry) float64 {
			if allowed != nil && !allowed(slotOf(e.ID)) {
				return never
			}
			measured++
			if row.Record, failure = n.collection.record(slotOf(e.ID)); failure == nil && measured%32 == 1 {
				failure = ctx.Err()
			}
			if failure != nil {
				return math.Inf(-1) // Comes out at once, and ends the loop below.
			} else if !n.passes(&row) {
				return never
			}
			return sphere.Between(from, row.Shape(), n.limit)
		},
	}
	for e, haversine := range n.collection.tree.Nearest(metric) {
		if failure != nil {
			return nil, failure
		}
		r, err := n.collection.record(slotOf(e.ID))
		if err != nil {
			return nil, err
		}
		if found = append(found, Neighbour{Record(r), sphere.Metres(haversine)}); len(found) == n.k {
			break
		}
	}
	return found, nil
}
