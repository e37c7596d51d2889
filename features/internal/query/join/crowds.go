package join

import (
	"math"
	"sync"
	"sync/atomic"

	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/features/internal/query/nearest"
	"plat/index"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/store/page"
)

const (
	// crowd is how many right features it is no waste to visit for one left feature.
	crowd = nearest.Crowd
	// crowdIndexCost is about what a crowdIndex costs to make, in visits for each right feature.
	crowdIndexCost = 8
)

// crowdIndex is a second index of a join's right side, which settles many features at once. Making it takes
// a pass over them all, so a join does without until it has wasted as much. No answer depends on when that is.
type crowdIndex struct {
	wasted atomic.Int64
	cost   int64
	get    func() (*index.Subset, error)
}

func (p *pairing) newCrowdIndex() *crowdIndex {
	build := func() (*index.Subset, error) {
		meter := halt.On(p.ctx)
		if p.nearest == nil {
			return indexOf(&meter, p.right.Layer, p.rights.Has)
		}
		// One more than k, since one may be the left feature itself.
		return withoutPiles(&meter, &p.rights, min(p.nearest.K, p.rights.Count)+1)
	}
	return &crowdIndex{cost: crowdIndexCost * int64(p.right.Len()), get: sync.OnceValues(build)}
}

// note records how many more right features were visited for a left one than its answer needs.
func (c *crowdIndex) note(visits int) {
	if visits > crowd {
		c.wasted.Add(int64(visits - crowd))
	}
}

func (c *crowdIndex) pays() bool { return c.wasted.Load() > c.cost }

// indexOf indexes some of a layer's features.
func indexOf(m *halt.Meter, l *layer.Layer, has func(layer.Slot) bool) (*index.Subset, error) {
	members := l.Tree().Subset(func(entry index.Entry) bool { return !m.Stops(1) && has(layer.SlotOf(entry.ID)) })
	return members, m.Err()
}

// findNearest visits the right features nearest to a left one.
func (r *refiner) findNearest(left layer.Slot, from *shape.Shape, visit func(page.Record, float64)) error {
	if r.seeker == nil {
		r.seeker = r.nearest.NewSeeker(&r.row)
		r.seeker.Allowed = func(right layer.Slot) bool { return r.allows(r.seekingFor, right) }
	}
	if r.seeker.Among == nil && r.crowds.pays() {
		trimmed, err := r.crowds.get()
		if err != nil {
			return err
		}
		r.seeker.Among = trimmed
	}
	r.seekingFor = left
	err := r.seeker.Run(from, visit)
	// An ordinary search comes to about twice as many entries as it takes.
	r.crowds.note(r.seeker.Considered()/2 - r.nearest.K)
	return err
}

// worthTallying reports whether the matches of a left feature with that box are better counted than listed.
func (p *pairing) worthTallying(box geo.Box, windows []geo.Box) bool {
	if !p.counted || p.reach == nil || !p.crowds.pays() {
		return false
	}
	// Whole nodes are taken by their distance from a few vertices, which say little of a large feature.
	const metresPerDegree = sphere.Radius * math.Pi / 180
	if box.HalfPerimeter()*metresPerDegree > 4**p.reach {
		return false
	}
	near := 0
	for _, window := range windows {
		for range p.right.Tree().Search(layer.IndexBox(window)) {
			near++
			if near > crowd {
				return true
			}
		}
	}
	return false
}

// tally counts the right features within reach of a left one. It reads only those whose boxes do not tell.
func (r *refiner) tally(left layer.Slot, from *shape.Shape) (int, error) {
	rights, err := r.crowds.get()
	if err != nil {
		return 0, err
	}
	meter := &r.row.Meter
	origin := sphere.From(from)
	matches := 0
	undecided := func(b index.Box, count int) bool {
		box := layer.GeoBox(b)
		if meter.Stops(from.Steps()) || origin.Bound(box) > r.limit {
			return false
		}
		if origin.Ceiling(box) > r.limit {
			return true
		}
		matches += count
		return false
	}
	for entry := range rights.Survey(undecided) {
		if !undecided(entry.Box, 1) {
			continue
		}
		right, err := query.Read(meter, r.right.Layer, layer.SlotOf(entry.ID))
		if err != nil {
			return 0, err
		}
		if sphere.Within(meter, from, right.Shape(&r.rightScratch), r.limit) {
			matches++
		}
	}
	if r.excludeSelf && r.rights.Has(left) {
		matches-- // It is within any distance of itself.
	}
	return matches, nil
}
