// Package auto chooses a structure by trial searches on the data. It counts work and reads no clock,
// so the same items in the same order always get the same choice.
package auto

import (
	"math"
	"math/rand/v2"
	"slices"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
	"plat/internal/pipeline"
)

// Choice is one of the structures that are tried.
type Choice int

// The choices. No other kind has been found to beat the best of these by much.
const (
	Scan Choice = iota
	XTree
	VA
	DIndex
	MTree
)

const (
	// usualK is how many objects a search is taken to ask for.
	usualK = 10
	// A trial makes mostProbes searches. After leastProbes it ends once it has cost as much as that many scans.
	leastProbes = 8
	mostProbes  = 64
)

// tally is the work of searches.
type tally struct{ nodes, checks, distances float64 }

// candidate is a structure that can be tried.
type candidate[T any] struct {
	choice Choice
	load   func(m *halt.Meter, items []search.Item[T]) search.Structure[T]
	// price is what a search's work costs.
	price func(tally) float64
}

// result is a loaded candidate, and the mean work and cost of a search.
type result[T any] struct {
	choice    Choice
	structure search.Structure[T]
	work      tally
	cost      float64
}

// trial is searches among some items, for the k nearest to others of them.
type trial[T any] struct {
	items []search.Item[T]
	k     int
	// scanCost is in the units of the candidates' prices.
	scanCost float64
}

// run loads and probes the candidates side by side. It fails only if the meter's context ends.
func (t trial[T]) run(m *halt.Meter, candidates ...candidate[T]) ([]result[T], error) {
	try := func(c candidate[T]) (result[T], error) {
		meter := halt.On(m.Context())
		s := c.load(&meter, t.items)
		work := t.probe(&meter, s, c.price)
		return result[T]{choice: c.choice, structure: s, work: work, cost: c.price(work)}, meter.Err()
	}
	var results []result[T]
	for r, err := range pipeline.Map(pipeline.Items(slices.Values(candidates)), try) {
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	return results, nil
}

func (t trial[T]) probe(m *halt.Meter, s search.Structure[T], price func(tally) float64) tally {
	var total tally
	probes := 0.0
	for _, item := range sample(t.items, mostProbes) {
		if m.Err() != nil || probes >= leastProbes && price(total) > leastProbes*t.scanCost {
			break
		}
		c := search.NewCollector(m.Context(), search.Terms{K: t.k, Within: math.Inf(1), OneCore: true})
		s.Search(item.Object, c)
		total.nodes += float64(c.NodesRead)
		total.checks += float64(c.EntriesChecked)
		total.distances += float64(c.DistancesComputed)
		probes++
		c.Release()
	}
	return tally{nodes: total.nodes / probes, checks: total.checks / probes, distances: total.distances / probes}
}

// sample draws so many items, one from each equal stretch of the list, and shuffles them.
func sample[T any](items []search.Item[T], count int) []search.Item[T] {
	rng := rand.New(rand.NewPCG(1, uint64(count)))
	drawn := make([]search.Item[T], min(count, len(items)))
	stretch := float64(len(items)) / float64(len(drawn))
	for i := range drawn {
		start := int(float64(i) * stretch)
		end := min(int(float64(i+1)*stretch), len(items))
		drawn[i] = items[start+rng.IntN(max(end-start, 1))]
	}
	rng.Shuffle(len(drawn), func(i, j int) { drawn[i], drawn[j] = drawn[j], drawn[i] })
	return drawn
}

// cheapest prefers the earlier of equals.
func cheapest[T any](results []result[T]) result[T] {
	best := results[0]
	for _, r := range results[1:] {
		if r.cost < best.cost {
			best = r
		}
	}
	return best
}
