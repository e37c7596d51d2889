package query

import (
	"slices"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/store/page"
)

func TestAggregates(t *testing.T) {
	var list []page.Item
	for _, text := range []string{
		`{"g":1,"n":9007199254740993,"x":0.1,"s":"b"}`, `{"g":1.0,"n":1,"x":0.2,"s":"a"}`, `{"g":1,"n":null,"x":"?"}`,
		`{"n":9223372036854775807}`, `{"g":null,"n":1}`,
	} {
		list = append(list, page.Item{Properties: []byte(text)})
	}
	derived, err := Dissolve(t.Context(), layerOf(t, list), DissolveTerms{
		By: []string{"g"}, Aggregates: []Aggregate{{"sum", "n"}, {"count", "n"}, {"mean", "x"}, {"min", "s"}},
	})
	check(t, err)
	var got []string
	for batch, err := range derived.Items {
		check(t, err)
		got = append(got, string(batch[0].Properties))
	}
	if want := []string{
		`{"g":null,"feature_count":2,"sum_n":9223372036854776000,"count_n":2,"mean_x":null,"min_s":null}`,
		`{"g":1,"feature_count":3,"sum_n":9007199254740994,"count_n":2,"mean_x":0.15000000000000002,"min_s":"a"}`,
	}; !slices.Equal(got, want) {
		t.Errorf("got %s", got)
	}
}

func TestALargeGroupDissolvesInSteps(t *testing.T) {
	var squares []page.Item
	for i := range 90 * 90 {
		x, y := float64(i%90), float64(i/90)
		if x != 40 || y != 40 {
			squares = append(squares, page.Item{Geometry: geo.Box{MinX: x, MinY: y, MaxX: x + 1, MaxY: y + 1}.Geometry()})
		}
	}
	derived, err := Dissolve(t.Context(), layerOf(t, squares), DissolveTerms{})
	check(t, err)
	var areas []float64
	for batch, err := range derived.Items {
		check(t, err)
		for g := batch[0].Geometry; len(areas) < len(g.Ends); {
			areas = append(areas, geo.SignedArea(g.Path(len(areas))))
		}
	}
	if !slices.Equal(areas, []float64{8100, -1}) {
		t.Errorf("the rings' areas are %v", areas)
	}
}
