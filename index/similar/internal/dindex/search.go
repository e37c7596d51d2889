package dindex

import (
	"math"

	"plat/index/similar/internal/search"
)

// slack is the share of each distance that a bound gives up.
const slack = 2 * search.Rounding

// visit is a bucket that a search may read or, if it has none, a level that it may enter.
type visit[T any] struct {
	bucket *bucket[T]
	level  int
}

// searcher is one search.
type searcher[T any] struct {
	*index[T]
	like T
	c    *search.Collector
	// toPivots has the query's distances to the pivots of the levels that it has entered.
	toPivots []float64
	// onward is a bound for all that those levels exclude.
	onward float64
}

// Search goes best-first over buckets, and enters a level only if it needs what those before have excluded.
func (x *index[T]) Search(like T, c *search.Collector) {
	s := searcher[T]{index: x, like: like, c: c, toPivots: make([]float64, 0, len(x.pivots))}
	search.BestFirst(c, visit[T]{}, func(v visit[T], f *search.Frontier[visit[T]]) {
		switch {
		case v.bucket != nil:
			s.read(v.bucket, x.levels[v.level].end)
		case v.level == len(x.levels):
			s.read(x.exclusion(), len(x.pivots))
		default:
			s.enter(v.level, f)
		}
	})
}

// enter queues a level's buckets, and the next level.
func (s *searcher[T]) enter(depth int, f *search.Frontier[visit[T]]) {
	l := s.levels[depth]
	// Each pivot doubles the bounds: those for its bit 0, and then those for its bit 1.
	var bounds [1 << mostPivots]float64
	bounds[0] = s.onward
	count := 1
	toExcluded := math.Inf(1)
	for _, p := range s.pivots[l.start:l.end] {
		s.c.DistancesComputed++
		distance := s.measure(&s.c.Meter, s.like, p.object)
		s.toPivots = append(s.toPivots, distance)
		outside := distance - p.median
		rounding := slack * (distance + p.median + s.margin)
		for i, bound := range bounds[:count] {
			bounds[i] = max(bound, s.margin+outside-rounding)
			bounds[count+i] = max(bound, s.margin-outside-rounding)
		}
		count *= 2
		toExcluded = min(toExcluded, math.Abs(outside)-s.margin-rounding)
	}
	for i, bound := range bounds[:count] {
		if b := &s.buckets[l.firstBucket+i]; len(b.items) > 0 {
			f.Add(visit[T]{bucket: b, level: depth}, bound)
		}
	}
	s.onward = max(s.onward, toExcluded)
	f.Add(visit[T]{level: depth + 1}, s.onward)
}

// read measures the objects of a bucket that their distances to so many pivots do not rule out.
func (s *searcher[T]) read(b *bucket[T], width int) {
	c := s.c
	ctx := c.Context()
	c.NodesRead++
	c.EntriesChecked += len(b.items)
	for row := range b.items {
		item := &b.items[row]
		if c.Stops(1 + width) {
			return
		}
		if ruledOut(s.toPivots[:width], b.toPivots[row*width:], c.Radius()) || !c.Accepts(item.ID) {
			continue
		}
		c.Count(distanceSteps)
		c.DistancesComputed++
		c.Offer(item.ID, s.metric(ctx, s.like, item.Object, c.Radius()))
	}
}

// ruledOut reports whether two objects' distances to some pivot differ by more than the radius.
func ruledOut(a, b []float64, radius float64) bool {
	b = b[:len(a)]
	for i := range a {
		if math.Abs(a[i]-b[i]) > radius+slack*(a[i]+b[i]) {
			return true
		}
	}
	return false
}
