package dissolve

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/features/internal/query/derived"
	"plat/features/internal/query/querytest"
	"plat/features/internal/sample"
	"plat/internal/geometry/geo"
	"plat/internal/props"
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
	result, err := Run(t.Context(), querytest.LayerOf(t, list), Terms{
		By: []string{"g"},
		Aggregates: []derived.Aggregate{
			{Function: "sum", Property: "n"}, {Function: "count", Property: "n"},
			{Function: "mean", Property: "x"}, {Function: "min", Property: "s"},
		},
	})
	sample.Check(t, err)
	var got []string
	for batch, err := range result.Items {
		sample.Check(t, err)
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
	result, err := Run(t.Context(), querytest.LayerOf(t, squares), Terms{})
	sample.Check(t, err)
	var areas []float64
	for batch, err := range result.Items {
		sample.Check(t, err)
		for g := batch[0].Geometry; len(areas) < len(g.Ends); {
			areas = append(areas, geo.SignedArea(g.Path(len(areas))))
		}
	}
	if !slices.Equal(areas, []float64{8100, -1}) {
		t.Errorf("the rings' areas are %v", areas)
	}
}

func TestGroupsBeyondTheirMemoryComeInPasses(t *testing.T) {
	const groups = 3000 // Several times what the layer's budget has room for.
	list := querytest.ItemsOf(2*groups, func(int) geo.Geometry { return querytest.PointAt(0, 0) })
	for i, v := range rand.New(rand.NewPCG(8, 8)).Perm(len(list)) {
		list[i].Properties = fmt.Appendf(nil, `{"v":%d}`, v/2)
	}
	next := 0
	d := dissolving{ctx: t.Context(), layer: querytest.LayerOf(t, list), by: []string{"v"}}
	for g, err := range d.groups() {
		sample.Check(t, err)
		if string(props.Get(g.key, "v")) != fmt.Sprint(next) || len(g.slots) != 2 {
			t.Fatalf("group %d is %s, with %d features", next, g.key, len(g.slots))
		}
		next++
	}
	if next != groups {
		t.Errorf("there are %d groups", next)
	}
}
