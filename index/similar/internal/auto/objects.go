package auto

import (
	"math"

	"plat/index/similar/internal/dindex"
	"plat/index/similar/internal/mtree"
	"plat/index/similar/internal/scan"
	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

const (
	// A forecast is made from samples of these sizes.
	smallSample = 512
	largeSample = 2048
	// scanPrice is what a scan pays for a distance, where an index pays 1. It reads in order, on every core,
	// and most of its objects are so far that the metric gives up early.
	scanPrice = 0.5
	// checkPrice is for checking an entry's stored distances.
	checkPrice = 0.05
)

// Objects loads the cheapest to search of a D-index, an M-tree and a scan, by their counts of distances.
// A distance may be costly, so many objects are tried only by samples.
func Objects[T any](
	m *halt.Meter, metric search.Metric[T], items []search.Item[T],
) (Choice, search.Structure[T], error) {
	kinds := metricKinds[T]{metric}
	if len(items) < fewItems {
		return DIndex, kinds.index(m, items), m.Err()
	}
	results, err := kinds.assess(m, items)
	if err != nil {
		return 0, nil, err
	}
	switch best := cheapest(results); {
	case best.cost > scanPrice*float64(len(items)):
		return Scan, scan.LoadObjects(metric, items), nil
	case best.structure != nil:
		return best.choice, best.structure, nil
	case best.choice == MTree:
		return MTree, kinds.tree(m, items), m.Err()
	}
	return DIndex, kinds.index(m, items), m.Err()
}

// metricKinds loads and tries the indexes that take a metric.
type metricKinds[T any] struct{ metric search.Metric[T] }

func (k metricKinds[T]) index(m *halt.Meter, items []search.Item[T]) search.Structure[T] {
	return dindex.Load(m, k.metric, items)
}

func (k metricKinds[T]) tree(m *halt.Meter, items []search.Item[T]) search.Structure[T] {
	return mtree.Load(m, mtree.M, k.metric, items)
}

func (k metricKinds[T]) try(m *halt.Meter, items []search.Item[T]) ([]result[T], error) {
	t := trial[T]{items: items, k: usualK, scanCost: scanPrice * float64(len(items))}
	return t.run(m, candidate[T]{DIndex, k.index, metricPrice}, candidate[T]{MTree, k.tree, metricPrice})
}

// assess tries few items, and makes a forecast for many.
func (k metricKinds[T]) assess(m *halt.Meter, items []search.Item[T]) ([]result[T], error) {
	if len(items) <= largeSample {
		return k.try(m, items)
	}
	small, err := k.try(m, sample(items, smallSample))
	if err != nil {
		return nil, err
	}
	large, err := k.try(m, sample(items, largeSample))
	if err != nil {
		return nil, err
	}
	return forecast(small, large, len(items)), nil
}

func metricPrice(work tally) float64 { return work.distances + checkPrice*work.checks }

// forecast returns results that have no structure.
func forecast[T any](small, large []result[T], count int) []result[T] {
	results := make([]result[T], len(large))
	for i, r := range large {
		work := tally{
			checks:    extrapolate(small[i].work.checks, r.work.checks, count),
			distances: extrapolate(small[i].work.distances, r.work.distances, count),
		}
		if r.choice == DIndex {
			// A level has a limited number of buckets, so they grow in step with the count.
			work.checks = r.work.checks * float64(count) / largeSample
		}
		results[i] = result[T]{choice: r.choice, work: work, cost: metricPrice(work)}
	}
	return results
}

// extrapolate takes work to grow as a power of the count, between 0 and 1.
func extrapolate(small, large float64, count int) float64 {
	power := math.Log(large/small) / math.Log(largeSample/smallSample)
	return large * math.Pow(float64(count)/largeSample, min(max(power, 0), 1))
}
