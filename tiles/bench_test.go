package tiles

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb/maptile"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
)

func benchmarkUncached(b *testing.B, f *fixture, name string, tile maptile.Tile) {
	f.Close()
	f.get(request(tile))
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			f.get(request(tile))
		}
	})
}

// BenchmarkDensity draws the same extent with 180,000 polygons, and with ten times as many.
func BenchmarkDensity(b *testing.B) {
	for _, side := range []int{425, 1344} {
		f := newFixture(b, Options{}, mosaic(rand.New(rand.NewPCG(1, 1)), side)...)
		for _, z := range []int{0, 2, 4, 5, 6, 7, 8} {
			benchmarkUncached(b, f, fmt.Sprintf("zoom=%d/features=%d", z, side*side), at(0.5, 0.5, z))
		}
	}
}

// BenchmarkScatter does the same for points strewn over one tile of zoom 2.
func BenchmarkScatter(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		rng := rand.New(rand.NewPCG(1, 1))
		points := make([]features.Feature, n)
		for i := range points {
			points[i] = pointFeature(i, geo.Point{X: rng.Float64() * 90, Y: rng.Float64() * 66})
		}
		f := newFixture(b, Options{}, points...)
		for z := range 4 {
			benchmarkUncached(b, f, fmt.Sprintf("zoom=%d/features=%d", z, n), at(1, 1, z))
		}
	}
}

// BenchmarkPiles does the same for a mosaic, and ten copies of it that overlap.
func BenchmarkPiles(b *testing.B) {
	for _, copies := range []int{1, 10} {
		list := piles(rand.New(rand.NewPCG(1, 1)), 200, copies)
		f := newFixture(b, Options{}, list...)
		for _, z := range []int{0, 2, 4, 5, 6, 7, 8} {
			benchmarkUncached(b, f, fmt.Sprintf("zoom=%d/features=%d", z, len(list)), at(0.5, 0.5, z))
		}
	}
}

// BenchmarkCoast draws a zoom-14 tile on the edge of ever larger polygons.
func BenchmarkCoast(b *testing.B) {
	for _, n := range []int{10_000, 1_000_000} {
		g := geotest.Coast(rand.New(rand.NewPCG(1, 1)), geo.Point{}, 5, n)
		f := newFixture(b, Options{}, feature(1, g))
		benchmarkUncached(b, f, fmt.Sprint("vertices=", n), at(g.XY[n/3].X, g.XY[n/3].Y, 14))
	}
}
