package xtree

import (
	"fmt"
	"math"
	"testing"

	"plat/index/similar/internal/search"
	"plat/internal/halt"
)

func eachSize(b *testing.B, run func(b *testing.B, v Variant, dimensions int, items []item)) {
	sizes := [][2]int{{200_000, 32}, {5000, 4096}}
	// These are the largest sets that are inserted.
	for _, dimensions := range []int{2, 32, 128, 4096} {
		sizes = append(sizes, [2]int{mostInserted / (dimensions + 32), dimensions})
	}
	for _, size := range sizes {
		items := clustered(size[0], size[1])
		for v, name := range variantNames[:XOPlain] {
			b.Run(fmt.Sprintf("%dx%d/%s", size[0], size[1], name), func(b *testing.B) {
				run(b, Variant(v), size[1], items)
			})
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	eachSize(b, func(b *testing.B, v Variant, dimensions int, items []item) {
		for b.Loop() {
			Load(&halt.Meter{}, v, dimensions, items)
		}
	})
}

func BenchmarkTenNearest(b *testing.B) {
	eachSize(b, func(b *testing.B, v Variant, dimensions int, items []item) {
		tree := Load(&halt.Meter{}, v, dimensions, items)
		distances := 0
		for i := 0; b.Loop(); i++ {
			c := search.NewCollector(b.Context(), search.Terms{K: 10, Within: math.Inf(1)})
			tree.Search(items[i%len(items)].Object, c)
			distances += c.DistancesComputed
		}
		b.ReportMetric(float64(distances)/float64(b.N), "distances/op")
	})
}
