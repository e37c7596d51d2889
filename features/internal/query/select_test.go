package query

import (
	"math/rand/v2"
	"slices"
	"testing"

	sf "github.com/peterstace/simplefeatures/geom"

	"plat/features/internal/sample"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/store/page"
)

func twins(t testing.TB, list []page.Item) []sf.Geometry {
	all := make([]sf.Geometry, len(list))
	for i := range list {
		if g := list[i].Geometry; g.Kind != geo.KindNone {
			all[i] = geotest.Twin(t, g)
		}
	}
	return all
}

func TestBBoxAgreesWithSimplefeatures(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	list := sample.Items(rng, 800)
	l := layerOf(t, list)
	all := twins(t, list)
	for range 25 {
		x, y := rng.Float64()*10, rng.Float64()*10
		size := []float64{0, 0.1, 1, 9}[rng.IntN(4)]
		window := geotest.Twin(t, geo.Box{MinX: x - size, MinY: y - size, MaxX: x + size, MaxY: y + size}.Geometry())
		var want []string
		for i, g := range all {
			if sf.Intersects(g, window) {
				want = append(want, string(list[i].ID))
			}
		}
		slices.Sort(want)
		result, err := Select(t.Context(), l, &Selection{BBox: &Box{x - size, y - size, x + size, y + size}})
		check(t, err)
		got := slices.Sorted(slices.Values(idsIn(t, l, result.Slots)))
		if !slices.Equal(got, want) || result.Matched != len(want) {
			t.Fatalf("%s: %d features, %d matched; want %d", window.AsText(), len(got), result.Matched, len(want))
		}
	}
}
