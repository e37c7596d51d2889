package query_test

import (
	"math/rand/v2"
	"testing"

	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/features/internal/query/join"
	"plat/features/internal/query/nearest"
	"plat/features/internal/query/querytest"
	"plat/features/internal/sample"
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
	points, polygons := querytest.LayerWithin(b, budget, dots), querytest.LayerWithin(b, budget, stars)

	b.Run("bbox", func(b *testing.B) {
		for b.Loop() {
			p := anywhere()
			_, err := query.Select(b.Context(), polygons, &query.Selection{BBox: &query.Box{West: p.X, South: p.Y, East: p.X + 1, North: p.Y + 1}})
			sample.Check(b, err)
		}
	})
	b.Run("filter", func(b *testing.B) {
		for b.Loop() {
			_, err := query.Select(b.Context(), points, &query.Selection{Filter: "v > 3 AND a LIKE '%x_'", Limit: 10})
			sample.Check(b, err)
		}
	})
	b.Run("nearest", func(b *testing.B) {
		for b.Loop() {
			sample.Check(b, nearest.Find(b.Context(), points, &nearest.Vicinity{From: spot(), K: 10}, func(page.Record, float64) {}))
		}
	})
	for name, j := range map[string]*join.Join{
		"point-in-polygon": mustJoin(b, points, polygons, join.Terms{}),
		"polygon-join":     mustJoin(b, polygons, polygons, join.Terms{}),
		"dwithin-join":     mustJoin(b, points, points, join.Terms{Predicate: query.DWithin, Distance: new(10_000.0)}),
		"nearest-join":     mustJoin(b, points, points, join.Terms{Predicate: query.Nearest, ExcludeSelf: true}),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := j.Count(b.Context())
				sample.Check(b, err)
			}
		})
	}
}

func mustJoin(t testing.TB, left, right *layer.Layer, terms join.Terms) *join.Join {
	t.Helper()
	j, err := join.New(left, right, terms)
	sample.Check(t, err)
	return j
}
