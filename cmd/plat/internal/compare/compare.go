// Package compare measures the kinds of index on one set of boxes.
package compare

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"plat/index"
)

const (
	queries = 2000
	// A time is the least of so many rounds, or of as many as take enoughTime.
	rounds     = 5
	enoughTime = 200 * time.Millisecond
	// Neighbours is the k of the nearest queries.
	Neighbours = 10
)

// Workload is the same entries and queries for every tree. It is seeded, so node counts repeat exactly.
type Workload struct {
	entries []index.Entry
	extent  index.Box
	// points are the centres of entries: queries go where the data is.
	points  [][2]float64
	windows []index.Box
}

// NewWorkload shuffles the entries, of which there must be some. Each window covers a share of their extent.
func NewWorkload(entries []index.Entry, windowShare float64) *Workload {
	w := &Workload{entries: entries, extent: entries[0].Box}
	rng := rand.New(rand.NewPCG(1, 1))
	rng.Shuffle(len(entries), func(i, k int) { entries[i], entries[k] = entries[k], entries[i] })
	for _, e := range entries {
		w.extent = index.Box{
			MinX: min(w.extent.MinX, e.Box.MinX), MinY: min(w.extent.MinY, e.Box.MinY),
			MaxX: max(w.extent.MaxX, e.Box.MaxX), MaxY: max(w.extent.MaxY, e.Box.MaxY),
		}
	}
	half := math.Sqrt(windowShare) / 2
	dx, dy := float64(w.extent.MaxX-w.extent.MinX)*half, float64(w.extent.MaxY-w.extent.MinY)*half
	for range queries {
		b := entries[rng.IntN(len(entries))].Box
		x, y := centre(b)
		w.points = append(w.points, [2]float64{x, y})
		w.windows = append(w.windows, index.Enclose(x-dx, y-dy, x+dx, y+dy))
	}
	return w
}

// Cost is the mean for one query.
type Cost struct {
	Nodes        float64 `json:"nodes"`
	Microseconds float64 `json:"microseconds"`
}

// Result is how one tree did. Join is of the tree with itself.
type Result struct {
	Kind index.Kind `json:"kind"`
	// Siblings is set for a Hilbert tree with another split than its usual one.
	Siblings int `json:"siblings,omitempty"`
	// Packed is false if the tree was built by insertion.
	Packed            bool    `json:"packed"`
	BuildMilliseconds float64 `json:"buildMilliseconds"`
	Fill              float64 `json:"fill"`
	Copies            float64 `json:"copies"`
	Bytes             int     `json:"bytes"`
	Point             Cost    `json:"point"`
	Window            Cost    `json:"window"`
	Nearest           Cost    `json:"nearest"`
	DepthFirst        Cost    `json:"depthFirst"`
	Join              Cost    `json:"join"`
	// found is the number of results of all the queries, which no kind may change.
	found int
}

// run builds one tree, in bulk or by insertion, and queries it.
func (w *Workload) run(ctx context.Context, options index.Options, bulk bool) (Result, error) {
	r := Result{Kind: options.Kind, Siblings: options.Siblings, Packed: bulk}
	options.Domain = w.extent
	start := time.Now()
	var packed, inserted []index.Entry
	if bulk {
		packed = w.entries
	} else {
		inserted = w.entries
	}
	tree, err := index.LoadContext(ctx, packed, options)
	if err != nil {
		return r, err
	}
	for i, e := range inserted {
		if i%1024 == 0 && ctx.Err() != nil {
			return r, ctx.Err()
		}
		tree.Insert(e)
	}
	r.BuildMilliseconds = time.Since(start).Seconds() * 1e3
	stats := tree.Stats()
	r.Fill = stats.Fill
	r.Copies = stats.Duplication
	r.Bytes = stats.Bytes

	var visits, found int
	tree = tree.CountVisits(&visits)
	measure := func(times int, query func(i int)) Cost {
		quickest := time.Duration(math.MaxInt64)
		for spent, round := time.Duration(0), 0; round < rounds && spent < enoughTime; round++ {
			visits = 0
			found = 0
			start := time.Now()
			for i := range times {
				query(i)
			}
			took := time.Since(start)
			quickest = min(quickest, took)
			spent += took
		}
		r.found += found
		return Cost{Nodes: float64(visits) / float64(times), Microseconds: quickest.Seconds() * 1e6 / float64(times)}
	}
	search := func(window index.Box) {
		for range tree.Search(window) {
			found++
		}
	}
	r.Point = measure(queries, func(i int) {
		x, y := w.points[i][0], w.points[i][1]
		search(index.Enclose(x, y, x, y))
	})
	r.Window = measure(queries, func(i int) { search(w.windows[i]) })
	r.Nearest = measure(queries, func(i int) {
		taken := 0
		for range tree.Nearest(index.SquaredDistance(w.points[i][0], w.points[i][1])) {
			taken++
			if taken == Neighbours {
				break
			}
		}
		found += taken
	})
	r.DepthFirst = measure(queries, func(i int) {
		found += len(tree.NearestDepthFirst(w.points[i][0], w.points[i][1], Neighbours))
	})
	r.Join = measure(1, func(int) {
		for range index.Join(tree, tree) {
			found++
		}
	})
	return r, ctx.Err()
}

// contenders lists every kind and, if asked, the Hilbert tree with other split policies.
func contenders(splitPolicies bool) []index.Options {
	var all []index.Options
	for _, kind := range index.Kinds() {
		all = append(all, index.Options{Kind: kind})
	}
	if splitPolicies {
		all = slices.Insert(all, 1, index.Options{Kind: index.Hilbert, Siblings: 1},
			index.Options{Kind: index.Hilbert, Siblings: 3}, index.Options{Kind: index.Hilbert, Siblings: 4})
	}
	return all
}
