//go:build !race

package index

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func pointAt(x, y float64) Box { return Enclose(x, y, x, y) }

// hardLayouts are what breaks a plain form of some kind.
var hardLayouts = map[string]func(rng *rand.Rand, i int) Box{
	"identical": func(*rand.Rand, int) Box { return Box{5, 5, 5, 5} },
	"sorted":    func(_ *rand.Rand, i int) Box { return pointAt(float64(i/300), float64(i%300)) },
	"diagonal":  func(_ *rand.Rand, i int) Box { return pointAt(float64(i)/128, float64(i)/128) },
	"wavering": func(rng *rand.Rand, i int) Box {
		return pointAt(float64(i)/128+rng.Float64()/64, float64(i)/128)
	},
	"growing": func(rng *rand.Rand, i int) Box { return randomBox(rng, float64(i)/1e5, float64(i)/1e5) },
	"world": func(rng *rand.Rand, i int) Box {
		if i == 100 {
			return Box{0, 0, 1000, 1000}
		}
		return randomBox(rng, 0, 0)
	},
}

func hardEntries(layout string, count int) []Entry {
	rng := rand.New(rand.NewPCG(1, 6))
	entries := make([]Entry, count)
	for i := range entries {
		entries[i] = Entry{hardLayouts[layout](rng, i), uint64(i)}
	}
	return entries
}

// BenchmarkHardInput has the times.
func TestHardInputKeepsTreesSmallAndShallow(t *testing.T) {
	const count = 100_000
	for layout := range hardLayouts {
		entries := hardEntries(layout, count)
		for _, kind := range []Kind{Exhaustive, UB, KDB, KD, Quadtree, Grid} {
			t.Run(layout+"/"+string(kind), func(t *testing.T) {
				t.Parallel()
				tree := insertAll(t, entries, Options{Kind: kind, Domain: Box{0, 0, 1000, 1000}})
				checkInvariants(t, tree, entries)
				visits := 0
				window := entries[count/2].Box
				got := slices.SortedFunc(tree.CountVisits(&visits).Search(window), byID)
				if !slices.Equal(got, scan(entries, window)) || visits > 64+len(got)/4 {
					t.Errorf("%d entries are found in %d pages", len(got), visits)
				}
				if s := tree.Stats(); s.Bytes > 160*count || s.Height > 20 {
					t.Errorf("%+v", s)
				}
			})
		}
	}
}

// BenchmarkHardInput reports how much longer an insert takes among 100,000 entries than among 10,000.
func BenchmarkHardInput(b *testing.B) {
	for _, layout := range slices.Sorted(maps.Keys(hardLayouts)) {
		entries := hardEntries(layout, 100_000)
		for _, kind := range Kinds() {
			b.Run(layout+"/"+string(kind), func(b *testing.B) {
				options := Options{Kind: kind, Domain: Box{0, 0, 1000, 1000}}
				var small time.Duration
				var tree *Tree
				for b.Loop() {
					start := time.Now()
					for range 10 {
						insertAll(b, entries[:len(entries)/10], options)
					}
					small += time.Since(start)
					tree = insertAll(b, entries, options)
				}
				large := b.Elapsed() - small
				b.ReportMetric(float64(large)/float64(b.N*len(entries)), "ns/op")
				b.ReportMetric(float64(large)/float64(small), "growth")
				b.ReportMetric(float64(tree.Stats().Bytes)/float64(len(entries)), "B/entry")
			})
		}
	}
}
