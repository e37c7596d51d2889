package va

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

const (
	// spreadSample is how many vectors tell which axis of a span is widest.
	spreadSample = 24
	splitBytes   = 8
)

// guide remembers how loading put like vectors near each other, by halving them at medians. A scan that starts
// among the query's neighbours has a tight radius at once, and most blocks then fail on their first axes.
// It decides only the order of the scan, so edits need not keep it true.
type guide struct {
	// rows is how many were loaded.
	rows int
	// splits has each under the first block of its upper half.
	splits []split
}

type split struct {
	axis   int32
	median float32
}

// span is the blocks from start up to end.
type span struct{ start, end int }

func (s span) len() int { return s.end - s.start }

func (s span) halves() (lower, upper span) {
	middle := (s.start + s.end) / 2
	return span{s.start, middle}, span{middle, s.end}
}

// route appends spans that hold each of so many blocks once. Those nearest to the vector come last.
func (g *guide) route(spans []span, like search.Vector, blocks int) []span {
	add := func(s span) {
		s.end = min(s.end, blocks)
		if s.len() > 0 {
			spans = append(spans, s)
		}
	}
	add(span{len(g.splits), blocks})
	near := span{0, len(g.splits)}
	for near.len() > 1 {
		lower, upper := near.halves()
		at := g.splits[upper.start]
		if like[at.axis] < at.median {
			add(upper)
			near = lower
		} else {
			add(lower)
			near = upper
		}
	}
	add(near)
	return spans
}

type arranger struct {
	guide
	meter *halt.Meter
	rng   *rand.Rand
	items []search.Item[search.Vector]
	// keys have a value in the high half, and the index of its item in the low.
	keys          []uint64
	sums, squares []float64
}

// arrange returns the order in which to store the items. The low half of each number is an item's index.
func arrange(m *halt.Meter, items []search.Item[search.Vector]) (guide, []uint64) {
	if len(items) == 0 {
		return guide{}, nil
	}
	a := arranger{
		guide:   guide{rows: len(items), splits: make([]split, blocksFor(len(items)))},
		meter:   m,
		rng:     rand.New(rand.NewPCG(1, 1)),
		items:   items,
		keys:    make([]uint64, len(items)),
		sums:    make([]float64, len(items[0].Object)),
		squares: make([]float64, len(items[0].Object)),
	}
	for i := range a.keys {
		a.keys[i] = uint64(i)
	}
	a.halve(span{0, len(a.splits)})
	return a.guide, a.keys
}

func (a *arranger) vector(key uint64) search.Vector { return a.items[uint32(key)].Object }

func (a *arranger) halve(s span) {
	if s.len() < 2 || a.meter.Stops(spreadSample*len(a.sums)) {
		return
	}
	keys := a.keys[s.start*BlockRows : min(s.end*BlockRows, len(a.keys))]
	axis := a.widestAxis(keys)
	for i, key := range keys {
		keys[i] = uint64(sortable(a.vector(key)[axis]))<<32 | uint64(uint32(key))
	}
	lower, upper := s.halves()
	middle := lower.len() * BlockRows
	a.selectNth(keys, middle)
	a.splits[upper.start] = split{axis: int32(axis), median: a.vector(keys[middle])[axis]}
	a.halve(lower)
	a.halve(upper)
}

// sortable returns an integer that sorts as the value does.
func sortable(value float32) uint32 {
	n := math.Float32bits(value)
	return n ^ (uint32(int32(n)>>31) | 1<<31)
}

func (a *arranger) widestAxis(keys []uint64) (widest int) {
	clear(a.sums)
	clear(a.squares)
	samples := spreadSample * max(bits.Len(uint(len(keys)))-7, 1)
	origin := a.vector(keys[0])
	for range samples {
		for k, value := range a.vector(keys[a.rng.IntN(len(keys))]) {
			d := float64(value) - float64(origin[k])
			a.sums[k] += d
			a.squares[k] += d * d
		}
	}
	for k, sum := range a.sums {
		a.squares[k] -= sum * sum / float64(samples)
		if a.squares[k] > a.squares[widest] {
			widest = k
		}
	}
	return widest
}

// selectNth moves the nth least of the keys, which all differ, to its place, and the lesser ones before it.
func (a *arranger) selectNth(keys []uint64, n int) {
	for len(keys) > 1 && !a.meter.Stops(len(keys)) {
		last := len(keys) - 1
		chosen := a.rng.IntN(len(keys))
		pivot := keys[chosen]
		keys[chosen] = keys[last]
		less := 0
		for i, key := range keys[:last] {
			keys[i] = keys[less]
			keys[less] = key
			less += int(count(key < pivot))
		}
		keys[last] = keys[less]
		keys[less] = pivot
		switch {
		case n == less:
			return
		case n < less:
			keys = keys[:less]
		default:
			keys = keys[less+1:]
			n -= less + 1
		}
	}
}
