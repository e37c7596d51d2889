package nearest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"plat/features/internal/query/querytest"
	"plat/features/internal/sample"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/store/page"
)

func TestNearestAgreesWithLinearScanAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	anywhere := func() geo.Point {
		return geo.Point{
			X: []float64{-179, 179, rng.Float64()*358 - 179}[rng.IntN(3)],
			Y: []float64{88.9, -88.9, rng.Float64()*176 - 88}[rng.IntN(3)],
		}
	}
	var list []page.Item
	for range 400 {
		list = append(list, page.Item{Geometry: geotest.Star(rng, anywhere(), rng.Float64(), 3+rng.IntN(50))})
	}
	l := querytest.LayerOf(t, list)
	for i := range 30 {
		from := geotest.Star(rng, anywhere(), 1, 60)
		if i%5 > 0 {
			from = geo.SegmentBox(from.XY[i], from.XY[i]).Geometry()
		}
		var want []float64
		for _, f := range list {
			want = append(want, sphere.Metres(sphere.Between(new(halt.Meter), shape.New(from), shape.New(f.Geometry), 1)))
		}
		slices.Sort(want)
		var found []float64
		keep := func(_ page.Record, metres float64) { found = append(found, metres) }
		sample.Check(t, Find(t.Context(), l, &Vicinity{From: from, K: 60}, keep))
		if !slices.Equal(found, want[:60]) {
			t.Fatalf("nearest to %v differs from a linear scan", from.XY[0])
		}
	}
}
