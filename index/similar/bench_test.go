package similar_test

import (
	"testing"

	"plat/index/similar"
)

func eachSet(b *testing.B, run func(b *testing.B, kind similar.Kind, items []vectorItem)) {
	for _, set := range []struct {
		name  string
		items []vectorItem
	}{
		{"clustered", clustered(200_000, 32, 100, 0.05)},
		{"uniform", uniform(100_000, 64)},
	} {
		for _, kind := range similar.Kinds() {
			b.Run(set.name+"/"+string(kind), func(b *testing.B) { run(b, kind, set.items) })
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	eachSet(b, func(b *testing.B, kind similar.Kind, items []vectorItem) {
		for b.Loop() {
			load(b, kind, items)
		}
	})
}

func BenchmarkNearest(b *testing.B) {
	eachSet(b, func(b *testing.B, kind similar.Kind, items []vectorItem) {
		x := load(b, kind, items)
		var probe vectorItem
		distance := func(id uint32) float64 { return weighted(probe.Object, items[id].Object, 1) }
		refine := &similar.Refinement{Distance: distance, AtLeast: 1, AtMost: 1, Slack: 1e-9}
		others := func(id uint32) bool { return id != probe.ID }
		measure := func(name string, q vectorQuery) {
			b.Run(name, func(b *testing.B) {
				distances := 0
				for i := 0; b.Loop(); i++ {
					probe = items[i%len(items)]
					q.Like = probe.Object
					_, work := find(b, x, q)
					distances += work.DistancesComputed
				}
				b.ReportMetric(float64(distances)/float64(b.N), "distances/op")
			})
		}
		measure("plain", vectorQuery{K: 10})
		measure("refined", vectorQuery{K: 10, Refine: refine, Accept: others})
	})
}
