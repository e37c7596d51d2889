package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"plat/internal/halt"
)

// Match is an object's id and its distance.
type Match struct {
	ID       uint32
	Distance float64
}

func compareMatches(a, b Match) int {
	switch {
	case a.Distance < b.Distance:
		return -1
	case a.Distance > b.Distance:
		return 1
	}
	return cmp.Compare(a.ID, b.ID)
}

// Work is what a search did. A node is a page, a bucket or a block of a flat array.
type Work struct {
	NodesRead, DistancesComputed int
}

// Refinement has the fields of the public one.
type Refinement struct {
	Distance        func(id uint32) float64
	AtLeast, AtMost float64
	Slack           float64
}

// Terms say what a collector is to keep: the K nearest, or all if that is 0, within a distance.
type Terms struct {
	K      int
	Within float64
	Accept func(id uint32) bool
	Refine *Refinement
	// OneCore keeps the search on its goroutine, so that its work is the same every time.
	OneCore bool
}

// Collector gathers the answer of one search, for one goroutine. Its radius only shrinks.
// Structures add to its work, and count their steps on its meter.
type Collector struct {
	Work
	// EntriesChecked counts those that a metric structure tried to rule out by their stored distances.
	EntriesChecked int
	halt.Meter
	terms  Terms
	radius float64
	// best has the answer so far.
	best farthestFirst
	// defers is set if the refinement's bounds can stand in for it until the end, when few objects still need it.
	defers bool
	// waiting has the objects that are yet to be refined, and promised the least of their upper bounds.
	waiting  []Match
	promised farthestFirst
}

const (
	// tightBounds is the greatest ratio of a refinement's bounds at which it is deferred.
	tightBounds = 1.01
	// mostWaiting is how many objects may wait, besides K.
	mostWaiting = 128
	// refineSteps is what a refined distance counts for.
	refineSteps = 32
)

var collectors = sync.Pool{New: func() any { return new(Collector) }}

// NewCollector returns one that is empty.
func NewCollector(ctx context.Context, terms Terms) *Collector {
	c := collectors.Get().(*Collector)
	c.Meter = halt.On(ctx)
	c.terms = terms
	c.radius = math.Inf(1)
	c.best = make(farthestFirst, 0, min(terms.K, 256))
	r := terms.Refine
	c.defers = r != nil && terms.K > 0 && r.AtMost <= tightBounds*r.AtLeast
	c.narrow(terms.Within)
	return c
}

// Release lets another search use the collector's room. Its matches stay valid.
func (c *Collector) Release() {
	*c = Collector{waiting: c.waiting[:0], promised: c.promised[:0]}
	collectors.Put(c)
}

// K returns how many objects are wanted, or 0 for all within the radius.
func (c *Collector) K() int { return c.terms.K }

// Radius is the distance past which no object can be in the answer. One at just that distance can.
func (c *Collector) Radius() float64 { return c.radius }

// narrow is given a distance in the answer's terms.
func (c *Collector) narrow(distance float64) {
	if r := c.terms.Refine; r != nil {
		distance = distance/r.AtLeast + r.Slack
	}
	c.radius = min(c.radius, distance*(1+Rounding))
}

// Accepts reports whether an object may be in the answer, wherever it is.
// Offer asks too, but asking first can spare a costly distance.
func (c *Collector) Accepts(id uint32) bool { return c.terms.Accept == nil || c.terms.Accept(id) }

// Offer takes an object with its exact distance.
func (c *Collector) Offer(id uint32, distance float64) {
	if distance > c.radius || !c.Accepts(id) {
		return
	}
	if c.defers {
		c.postpone(Match{ID: id, Distance: distance})
	} else {
		c.decide(Match{ID: id, Distance: distance})
	}
}

// postpone narrows the radius by an object's upper bound.
func (c *Collector) postpone(m Match) {
	if len(c.waiting)-mostWaiting > c.terms.K {
		c.waiting = slices.DeleteFunc(c.waiting, func(m Match) bool { return m.Distance > c.radius })
		// Many are left if they tie, if the slack is wide, or if K is large.
		if len(c.waiting) > mostWaiting/2 {
			c.settle()
		}
	}
	c.waiting = append(c.waiting, m)
	m.Distance = (m.Distance + c.terms.Refine.Slack) * c.terms.Refine.AtMost
	c.promised.add(m, c.terms.K)
	if len(c.promised) == c.terms.K {
		c.narrow(c.promised[0].Distance)
	}
}

// settle refines the waiting objects that are still within the radius.
func (c *Collector) settle() {
	for _, m := range c.waiting {
		if m.Distance <= c.radius && !c.Stops(refineSteps) {
			c.decide(m)
		}
	}
	c.waiting = c.waiting[:0]
}

// decide is given an accepted object with the index's distance.
func (c *Collector) decide(m Match) {
	if c.terms.Refine != nil {
		m.Distance = c.terms.Refine.Distance(m.ID)
	}
	if m.Distance <= c.terms.Within {
		c.keep(m)
	}
}

func (c *Collector) keep(m Match) {
	if c.terms.K == 0 {
		c.best = append(c.best, m)
		return
	}
	c.best.add(m, c.terms.K)
	if len(c.best) == c.terms.K {
		c.narrow(c.best[0].Distance)
	}
}

// Fork returns an empty collector with the same terms and radius, for another goroutine and other objects.
func (c *Collector) Fork() *Collector {
	fork := NewCollector(c.Context(), c.terms)
	fork.radius = c.radius
	return fork
}

// Join takes in what a fork has gathered.
func (c *Collector) Join(fork *Collector) {
	c.NodesRead += fork.NodesRead
	c.EntriesChecked += fork.EntriesChecked
	c.DistancesComputed += fork.DistancesComputed
	c.radius = min(c.radius, fork.radius)
	c.waiting = append(c.waiting, fork.waiting...)
	for _, m := range fork.best {
		c.keep(m)
	}
}

// Matches ends the search, and returns the answer by distance and then by id. The meter may stop it.
func (c *Collector) Matches() []Match {
	c.settle()
	slices.SortFunc(c.best, compareMatches)
	return c.best
}

// farthestFirst is a heap.
type farthestFirst []Match

func (m Match) before(other Match) bool {
	return m.Distance < other.Distance || m.Distance == other.Distance && m.ID < other.ID
}

// add keeps only the nearest so many.
func (heap *farthestFirst) add(m Match, most int) {
	h := *heap
	if len(h) < most {
		h = append(h, m)
		i := len(h) - 1
		for i > 0 && h[(i-1)/2].before(m) {
			h[i] = h[(i-1)/2]
			i = (i - 1) / 2
		}
		h[i] = m
		*heap = h
		return
	}
	if !m.before(h[0]) {
		return
	}
	i := 0
	for child := 1; child < len(h); child = 2*i + 1 {
		if child+1 < len(h) && h[child].before(h[child+1]) {
			child++
		}
		if !m.before(h[child]) {
			break
		}
		h[i] = h[child]
		i = child
	}
	h[i] = m
}
