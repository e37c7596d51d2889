package alike

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"plat/index/similar"
)

// contest keeps the best of the rows that it is offered. It is safe for concurrent use.
type contest[Cell any] struct {
	gauge[Cell]
	k int
	// sign makes a distance a score, of which the least wins.
	sign float64
	// cutoff is the bits of the greatest score that can still win.
	cutoff atomic.Uint64

	mu sync.Mutex
	// leaders have scores for distances.
	leaders []similar.Match
}

func newContest[Cell any](s *Search, g gauge[Cell]) *contest[Cell] {
	c := &contest[Cell]{gauge: g, k: s.K, sign: 1}
	if s.Least {
		c.sign = -1
	}
	c.cutoff.Store(math.Float64bits(math.Inf(1)))
	return c
}

// limit is the distance past which a row cannot win.
func (c *contest[Cell]) limit() float64 {
	if c.sign < 0 {
		return c.within
	}
	return min(c.within, math.Float64frombits(c.cutoff.Load()))
}

func (c *contest[Cell]) offer(slot uint32, distance float64) {
	score := c.sign * distance
	if distance > c.within || score > math.Float64frombits(c.cutoff.Load()) {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.leaders = append(c.leaders, similar.Match{ID: slot, Distance: score})
	if len(c.leaders)-c.k > c.k/8 {
		c.trim()
		c.cutoff.Store(math.Float64bits(c.leaders[c.k-1].Distance))
	}
}

func (c *contest[Cell]) trim() {
	slices.SortFunc(c.leaders, func(a, b similar.Match) int {
		return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.ID, b.ID))
	})
	c.leaders = c.leaders[:min(len(c.leaders), c.k)]
}

// winners ends the contest.
func (c *contest[Cell]) winners() []similar.Match {
	c.trim()
	for i := range c.leaders {
		c.leaders[i].Distance *= c.sign
	}
	return c.leaders
}
