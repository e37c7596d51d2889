// Package compare measures the kinds of index on one set of boxes.
package compare

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"plat/index"
)

const (
	queries = 2000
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
		x, y := float64(b.MinX/2+b.MaxX/2), float64(b.MinY/2+b.MaxY/2)
		w.points = append(w.points, [2]float64{x, y})
		w.windows = append(w.windows, index.Enclose(x-dx, y-dy, x+dx, y+dy))
	}
	return w
}

// Cost is the mean for one query.
type Cost struct {
	Visits float64
	Time   time.Duration
}

// Result is how one tree did. Join is of the tree with itself.
type Result struct {
	Build                                    time.Duration
	Stats                                    index.Stats
	Point, Window, Nearest, DepthFirst, Join Cost
	// Found is the number of results of all the queries, which no kind may change.
	Found int
}

// Run builds one tree, in bulk or by insertion, and queries it.
func (w *Workload) Run(options index.Options, bulk bool) (r Result, err error) {
	options.Domain = w.extent
	start := time.Now()
	var packed, inserted []index.Entry
	if bulk {
		packed = w.entries
	} else {
		inserted = w.entries
	}
	tree, err := index.Load(packed, options)
	if err != nil {
		return r, err
	}
	for _, e := range inserted {
		tree.Insert(e)
	}
	r.Build = time.Since(start)
	r.Stats = tree.Stats()

	var visits int
	tree = tree.CountVisits(&visits)
	measure := func(times int, query func(i int)) Cost {
		visits = 0
		start := time.Now()
		for i := range times {
			query(i)
		}
		return Cost{Visits: float64(visits) / float64(times), Time: time.Since(start) / time.Duration(times)}
	}
	search := func(window index.Box) {
		for range tree.Search(window) {
			r.Found++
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
		r.Found += taken
	})
	r.DepthFirst = measure(queries, func(i int) {
		r.Found += len(tree.NearestDepthFirst(w.points[i][0], w.points[i][1], Neighbours))
	})
	r.Join = measure(1, func(int) {
		for range index.Join(tree, tree) {
			r.Found++
		}
	})
	return r, nil
}

// Contenders lists every kind and, if asked, the Hilbert tree with other split policies.
func Contenders(splitPolicies bool) []index.Options {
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
