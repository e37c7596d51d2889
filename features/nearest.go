package features

import (
	"context"

	"plat/features/internal/query/nearest"
	"plat/internal/store/page"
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
	vicinity := nearest.Vicinity{
		From:        *q.From.flat(),
		K:           q.K,
		MaxDistance: q.MaxDistance,
		Filter:      q.Filter,
		Except:      q.Except.json,
		Indexes:     c.indexes,
	}
	found := make([]Neighbour, 0, max(min(q.K, 64), 0))
	err := nearest.Find(ctx, c.layer, &vicinity, func(r page.Record, metres float64) {
		found = append(found, Neighbour{Record: Record(r), Metres: metres})
	})
	if err != nil {
		return nil, err
	}
	return found, nil
}
