package features

import (
	"context"
	"math"

	"plat/index"
	"plat/internal/fault"
	"plat/internal/shape"
	"plat/internal/sphere"
)

// NearestQuery asks for the features nearest to a geometry.
type NearestQuery struct {
	From Geometry
	// K is how many to return, at least 1.
	K int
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
	if q.K < 1 {
		return nil, fault.Invalid("k is %d; it must be at least 1", q.K)
	}
	origin := sphere.From(from)
	var scratch shape.Shape
	var failure error
	metric := index.Metric{
		Bound: func(b index.Box) float64 { return origin.Bound(geoBox(b)) },
		Exact: func(e index.Entry) float64 {
			r, err := c.record(slotOf(e.ID))
			if err == nil {
				err = ctx.Err()
			}
			if err != nil {
				failure = err
				return math.Inf(-1) // Comes out at once, and ends the loop below.
			}
			return origin.To(r.Shape(&scratch))
		},
	}
	found := make([]Neighbour, 0, min(q.K, 64))
	for e, haversine := range c.tree.Nearest(metric) {
		r, err := c.record(slotOf(e.ID))
		if failure != nil {
			return nil, failure
		} else if err != nil {
			return nil, err
		}
		if found = append(found, Neighbour{Record(r), sphere.Metres(haversine)}); len(found) == q.K {
			break
		}
	}
	return found, nil
}
