package query

import (
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/store/page"
)

func BenchmarkQueries(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	anywhere := func() geo.Point { return geo.Point{X: rng.Float64() * 10, Y: rng.Float64() * 10} }
	spot := func() geo.Geometry { return geo.Geometry{Kind: geo.KindPoint, XY: []geo.Point{anywhere()}} }
	var dots, stars []page.Item
	for range 20_000 {
		dots = append(dots, page.Item{Geometry: spot(), Properties: []byte(`{"a":"text","v":5}`)})
	}
	for range 2000 {
		stars = append(stars, page.Item{Geometry: geotest.Star(rng, anywhere(), 0.2, 8+rng.IntN(100))})
	}
	const budget = 256 << 20
	points, polygons := layerWithin(b, budget, dots), layerWithin(b, budget, stars)

	b.Run("bbox", func(b *testing.B) {
		for b.Loop() {
			p := anywhere()
			_, err := Select(b.Context(), polygons, &Selection{BBox: &Box{p.X, p.Y, p.X + 1, p.Y + 1}})
			check(b, err)
		}
	})
	b.Run("filter", func(b *testing.B) {
		for b.Loop() {
			_, err := Select(b.Context(), points, &Selection{Filter: "v > 3 AND a LIKE '%x_'", Limit: 10})
			check(b, err)
		}
	})
	b.Run("nearest", func(b *testing.B) {
		for b.Loop() {
			check(b, Nearest(b.Context(), points, &Vicinity{From: spot(), K: 10}, func(page.Record, float64) {}))
		}
	})
	for name, join := range map[string]*Join{
		"point-in-polygon": mustJoin(b, points, polygons, JoinTerms{}),
		"polygon-join":     mustJoin(b, polygons, polygons, JoinTerms{}),
		"dwithin-join":     mustJoin(b, points, points, JoinTerms{Predicate: dwithin, Distance: new(10_000.0)}),
		"nearest-join":     mustJoin(b, points, points, JoinTerms{Predicate: nearest, ExcludeSelf: true}),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := join.Count(b.Context())
				check(b, err)
			}
		})
	}
}
