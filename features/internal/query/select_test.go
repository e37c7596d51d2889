package query_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	sf "github.com/peterstace/simplefeatures/geom"

	"plat/features/internal/query"
	"plat/features/internal/query/querytest"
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
	l := querytest.LayerOf(t, list)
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
		result, err := query.Select(t.Context(), l, &query.Selection{BBox: &query.Box{West: x - size, South: y - size, East: x + size, North: y + size}})
		sample.Check(t, err)
		got := slices.Sorted(slices.Values(querytest.IDsIn(t, l, result.Slots)))
		if !slices.Equal(got, want) || result.Matched != len(want) {
			t.Fatalf("%s: %d features, %d matched; want %d", window.AsText(), len(got), result.Matched, len(want))
		}
	}
}

func TestASortOfLongValuesComesInShorterPages(t *testing.T) {
	list := querytest.ItemsOf(200, func(int) geo.Geometry { return querytest.PointAt(0, 0) })
	want := make([]string, len(list))
	for i, v := range rand.New(rand.NewPCG(9, 9)).Perm(len(list)) {
		list[i].Properties = fmt.Appendf(nil, `{"v":"%03d%s"}`, v, strings.Repeat("x", v*v/4))
		want[v] = string(list[i].ID)
	}
	l := querytest.LayerOf(t, list)
	q := query.Selection{SortBy: []query.SortKey{{Property: "v"}}, Limit: 150}
	var got []string
	for pages := 1; ; pages++ {
		p, err := query.Select(t.Context(), l, &q)
		sample.Check(t, err)
		got = append(got, querytest.IDsIn(t, l, p.Slots)...)
		q.Cursor = p.Next
		if p.Next != "" {
			continue
		}
		if !slices.Equal(got, want) || pages <= 2 {
			t.Errorf("%d pages give %v", pages, got)
		}
		return
	}
}
