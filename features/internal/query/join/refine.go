package join

import (
	"math"

	"plat/features/internal/cql2"
	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/features/internal/query/nearest"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// refiner finds the matches among one batch of a join's prospects.
type refiner struct {
	*pairing
	// row holds the meter.
	row                       cql2.Row
	leftScratch, rightScratch shape.Shape
	pairs                     []Pair
	// seeker is for a nearest join, and seekingFor its present left feature.
	seeker     *nearest.Seeker
	seekingFor layer.Slot
}

// refine appends the prospects that are matches.
func (p *pairing) refine(batch []prospect, pairs []Pair) ([]Pair, error) {
	r := refiner{pairing: p, row: cql2.Row{Meter: halt.On(p.ctx)}, pairs: pairs}
	err := r.run(batch)
	return r.pairs, err
}

func (r *refiner) run(batch []prospect) (err error) {
	meter := &r.row.Meter
	var left page.Record
	var leftShape *shape.Shape
	for i, next := range batch {
		if i == 0 || next.left != batch[i-1].left {
			left, err = query.Read(meter, r.left.Layer, next.left)
			if err != nil {
				return err
			}
			leftShape = left.Shape(&r.leftScratch)
		}
		if next.alone {
			if err := r.addAlone(next, left, leftShape); err != nil {
				return err
			}
			continue
		}
		meter.Count(leftShape.Steps())
		right, err := query.Read(meter, r.right.Layer, next.right)
		if err != nil {
			return err
		}
		if metres, matches := r.match(leftShape, right.Shape(&r.rightScratch)); matches {
			r.pairs = append(r.pairs, Pair{Left: left, Right: right, Metres: metres})
		}
	}
	return meter.Err()
}

func (r *refiner) match(left, right *shape.Shape) (metres float64, matches bool) {
	if r.reach == nil || !r.measured {
		return 0, r.test(r.ctx, left, right)
	}
	haversine := sphere.Between(&r.row.Meter, left, right, r.limit)
	if math.IsInf(haversine, 1) {
		return 0, false
	}
	return sphere.Metres(haversine), true
}

// addAlone deals with a left feature that comes with no right one.
func (r *refiner) addAlone(next prospect, left page.Record, from *shape.Shape) error {
	if next.tallied {
		matches, err := r.tally(next.left, from)
		r.pairs = append(r.pairs, Pair{Left: left, tally: matches})
		return err
	}
	if r.grouped {
		r.pairs = append(r.pairs, Pair{Left: left})
	}
	if r.nearest == nil || from.Box.IsEmpty() {
		return nil
	}
	return r.findNearest(next.left, from, func(right page.Record, metres float64) {
		r.pairs = append(r.pairs, Pair{Left: left, Right: right, Metres: metres})
	})
}
