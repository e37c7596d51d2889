package derived

import (
	"testing"

	"plat/features/internal/query/querytest"
	"plat/features/internal/sample"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

func TestManyAggregatesAgreeWithFew(t *testing.T) {
	rows := []string{`{"a":1,"b":null,"a":50}`, `{"b":2.5}`, `{"a":3,"b":4}`, `null`}
	list := querytest.ItemsOf(len(rows), func(int) geo.Geometry { return querytest.PointAt(0, 0) })
	for i, row := range rows {
		list[i].Properties = []byte(row)
	}
	l := querytest.LayerOf(t, list)
	total := func(aggregates ...Aggregate) []byte {
		sums, err := NewTotals(l, "count", aggregates)
		sample.Check(t, err)
		stored, err := page.Decode(page.Encode(nil, list))
		sample.Check(t, err)
		for i := range rows {
			sums.Add(new(halt.Meter), stored.Record(i))
		}
		return sums.AddTo([]byte("null"))
	}
	many := []Aggregate{{"sum", "a"}, {"count", "a"}, {"max", "a"}, {"mean", "b"}, {"count", "b"}, {"min", "b"}}
	for _, a := range many {
		name := a.Function + "_" + a.Property
		if got, want := props.Get(total(many...), name), props.Get(total(a), name); string(got) != string(want) {
			t.Errorf("%s is %s among many, and %s alone", name, got, want)
		}
	}
}
