package dindex

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

const (
	mostLevels = 8
	// mostPivots is for one level.
	mostPivots = 8
	// bucketSize is what a level aims at, until it has the most pivots.
	bucketSize = 64
	// excludedShare is about how many of the objects a pivot of the first level excludes.
	excludedShare = 0.05
	// sampleSize is how many objects a level's pivots and medians are chosen from.
	sampleSize = 512
)

// Load neither changes nor keeps the slice.
func Load[T any](m *halt.Meter, metric search.Metric[T], items []search.Item[T]) search.Structure[T] {
	return build(m, metric, items)
}

// build adds a level at a time, for the objects that those before it have excluded.
func build[T any](m *halt.Meter, metric search.Metric[T], items []search.Item[T]) *index[T] {
	x := &index[T]{metric: metric, rowOf: make(map[uint32]uint32, len(items))}
	x.rebuildAt = 2 * max(len(items), bucketSize)
	rest := bucket[T]{items: shuffled(items)}
	for len(rest.items) > bucketSize && len(x.levels) < mostLevels && !m.Stops(0) {
		x.addLevel(m, rest.items)
		rest = x.fillLevel(m, rest)
	}
	x.buckets = append(x.buckets, rest)
	for row, item := range rest.items {
		x.rowOf[item.ID] = uint32(row)
	}
	// The copies have no spare room.
	for i, b := range x.buckets {
		x.buckets[i] = b.clone()
	}
	return x
}

// shuffled spares a search a bucket whose every object is nearer than the last, as happens with sorted input.
func shuffled[T any](items []search.Item[T]) []search.Item[T] {
	items = slices.Clone(items)
	rng := rand.New(rand.NewPCG(2, uint64(len(items))))
	rng.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// addLevel chooses pivots that are far apart: each is the object of a sample that is farthest from those before.
// The first level also sets the margin.
func (x *index[T]) addLevel(m *halt.Meter, items []search.Item[T]) {
	sample := drawSample(items)
	toNearest := make([]float64, len(sample))
	for i, item := range sample {
		toNearest[i] = x.measure(m, item.Object, sample[0].Object)
	}
	l := level{start: len(x.pivots), firstBucket: len(x.buckets)}
	count := min(bits.Len(uint(len(items)-1)/bucketSize), mostPivots)
	distances := make([]float64, len(sample))
	var offMedian []float64
	for n := range count {
		object := sample[farthest(toNearest)].Object
		for i, item := range sample {
			distances[i] = x.measure(m, item.Object, object)
			if n == 0 || distances[i] < toNearest[i] {
				toNearest[i] = distances[i]
			}
		}
		median := quantile(distances, 0.5)
		x.pivots = append(x.pivots, pivot[T]{object: object, median: median})
		for _, distance := range distances {
			offMedian = append(offMedian, math.Abs(distance-median))
		}
	}
	if len(x.levels) == 0 {
		x.margin = quantile(offMedian, excludedShare)
	}
	l.end = len(x.pivots)
	x.levels = append(x.levels, l)
	x.buckets = append(x.buckets, make([]bucket[T], 1<<count)...)
}

// fillLevel puts objects in the last level's buckets, and returns those that it excludes.
func (x *index[T]) fillLevel(m *halt.Meter, from bucket[T]) (excluded bucket[T]) {
	l := x.levels[len(x.levels)-1]
	room := make([]float64, 0, l.end)
	for row, item := range from.items {
		if m.Stops(l.end) {
			break
		}
		known := append(room, from.toPivots[row*l.start:][:l.start]...)
		toPivots, b := x.hash(m, l, item.Object, known)
		if b != nil {
			x.add(b, item, toPivots)
			continue
		}
		excluded.items = append(excluded.items, item)
		excluded.toPivots = append(excluded.toPivots, toPivots...)
	}
	return excluded
}

// drawSample is seeded, so that the same items always give the same index.
func drawSample[T any](items []search.Item[T]) []search.Item[T] {
	if len(items) <= sampleSize {
		return items
	}
	rng := rand.New(rand.NewPCG(1, uint64(len(items))))
	sample := make([]search.Item[T], sampleSize)
	for i := range sample {
		sample[i] = items[rng.IntN(len(items))]
	}
	return sample
}

func farthest(distances []float64) (best int) {
	for i, distance := range distances {
		if distance > distances[best] {
			best = i
		}
	}
	return best
}

// quantile sorts the values.
func quantile(values []float64, share float64) float64 {
	slices.Sort(values)
	return values[int(share*float64(len(values)-1))]
}
