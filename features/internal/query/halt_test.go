package query

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"plat/features/internal/layer"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
	"plat/internal/halt/halttest"
	"plat/internal/props"
	"plat/internal/store/page"
)

// work returns its answer as text.
type work func(context.Context) (string, error)

func selecting(l *layer.Layer, q Selection) work {
	return func(ctx context.Context) (string, error) {
		p, err := Select(ctx, l, &q)
		return fmt.Sprint(p), err
	}
}

func seeking(l *layer.Layer, q Vicinity) work {
	return func(ctx context.Context) (answer string, err error) {
		keep := func(r page.Record, metres float64) { answer += fmt.Sprintln(string(r.ID()), metres) }
		err = Nearest(ctx, l, &q, keep)
		return answer, err
	}
}

func counting(left, right *layer.Layer, terms JoinTerms) work {
	return func(ctx context.Context) (string, error) {
		join, err := NewJoin(left, right, terms)
		if err != nil {
			return "", err
		}
		count, err := join.Count(ctx)
		return fmt.Sprint(count), err
	}
}

func grouped(l *layer.Layer, by ...string) work {
	return func(ctx context.Context) (string, error) {
		var answer strings.Builder
		for g, err := range findGroups(newPlanner(ctx, l, nil), &criteria{}, by) {
			if err != nil {
				return "", err
			}
			fmt.Fprintln(&answer, string(g.key), g.slots)
		}
		return answer.String(), nil
	}
}

func having(filter string, item page.Item) work {
	return func(ctx context.Context) (string, error) {
		test, err := Having(ctx, filter, func(string) error { return nil })
		if err != nil {
			return "", err
		}
		passes, err := test(item)
		return fmt.Sprint(passes), err
	}
}

// zigzag runs up and down a diagonal. Two of them side by side never meet, but all their segments' boxes do.
func zigzag(n int, east float64) geo.Geometry {
	g := geo.Geometry{Kind: geo.KindLineString, Ends: []int32{int32(n)}}
	for i := range n {
		along := float64(i%2) * 5
		g.XY = append(g.XY, geo.Point{X: east + along + float64(i)*1e-7, Y: along})
	}
	return g
}

// hardWork grows with the square of the size.
func hardWork(t *testing.T, size int) map[string]work {
	rng := rand.New(rand.NewPCG(6, 6))
	scatter := func(int) geo.Geometry { return pointAt(rng.Float64(), 2+rng.Float64()) }
	points := layerOf(t, itemsOf(size/4, scatter))
	only := func(g geo.Geometry) *layer.Layer { return layerOf(t, itemsOf(1, func(int) geo.Geometry { return g })) }
	other := zigzag(size, 0.5)
	track, otherTrack := only(zigzag(size, 0)), only(other)
	comb := zigzag(size, 0)
	comb.Kind = geo.KindPolygon
	comb.XY[size-1] = comb.XY[0]
	comb.EndPolygon()
	cloud := geo.Geometry{Kind: geo.KindMultiPoint}
	for range size {
		cloud.XY = append(cloud.XY, scatter(0).XY...)
	}
	terms := strings.Repeat("v*2=-1 OR ", size/2) + "v=7"
	everywhere := strings.Repeat("S_INTERSECTS(geom,BBOX(0,0,9,9)) OR ", size/2) + "S_INTERSECTS(geom,POINT(1 1))"
	long := page.Item{Properties: []byte(`{"text":"` + strings.Repeat("a", 10*size) + `b"}`)}
	return map[string]work{
		"many terms":         selecting(points, Selection{Filter: terms}),
		"many windows":       selecting(points, Selection{Filter: everywhere}),
		"a long IN":          selecting(points, Selection{Filter: "-1 NOT IN (" + strings.Repeat("v,", size) + "v)"}),
		"nearest by filter":  seeking(points, Vicinity{From: pointAt(0, 0), K: 1, Filter: terms}),
		"left filter":        counting(points, points, JoinTerms{LeftFilter: terms}),
		"right filter":       counting(points, points, JoinTerms{RightFilter: terms, Predicate: nearest}),
		"LIKE":               having("text LIKE '%"+strings.Repeat("a", size)+"b'", long),
		"CASEI":              having(strings.Repeat("CASEI(text)='b' OR ", size)+"TRUE", long),
		"tracks meeting":     counting(track, otherTrack, JoinTerms{}),
		"a track searched":   selecting(track, Selection{Geometry: &other}),
		"tracks within":      counting(track, otherTrack, JoinTerms{Predicate: dwithin, Distance: new(10.0)}),
		"nearest to a track": seeking(track, Vicinity{From: other, K: 1}),
		"a cloud in a comb":  counting(only(cloud), only(comb), JoinTerms{}),
		"points in a comb":   counting(only(comb), points, JoinTerms{Predicate: "contains"}),
		"many group keys":    grouped(points, slices.Repeat([]string{"odd"}, size)...),
	}
}

// Each of these would take from minutes to days if it did not stop.
func TestHardWorkStops(t *testing.T) {
	for name, do := range hardWork(t, 80_000) {
		const allowed = 50 // Enough to get well into the work.
		ctx := halttest.After(allowed)
		if _, err := do(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("%s ended with %v", name, err)
		}
	}
}

func TestStoppedWorkNeverAnswersWrongly(t *testing.T) {
	all := hardWork(t, 60)
	crowded := layerOf(t, itemsOf(700, crowdsOf(rand.New(rand.NewPCG(7, 7)))["around a pile"]))
	all["a sort"] = selecting(crowded, Selection{SortBy: []SortKey{{Property: "v", Descending: true}}, Limit: 300})
	all["a grouping"] = grouped(crowded, "odd", "v")
	all["a crowd"] = counting(crowded, crowded, JoinTerms{Predicate: nearest})
	all["a tally"] = counting(crowded, crowded, JoinTerms{Predicate: dwithin, Distance: new(40_000.0)})
	for name, do := range all {
		whole := halttest.Counting()
		want, err := do(whole)
		check(t, err)
		for looks := 0; looks < whole.Looks(); looks += 1 + whole.Looks()/6 {
			got, err := do(halttest.After(looks))
			if !errors.Is(err, context.Canceled) && (err != nil || got != want) {
				t.Errorf("%s, stopped after %d looks, gives %.60q and %v; want %.60q", name, looks, got, err, want)
			}
		}
	}
}

func TestGroupsBeyondTheirMemoryComeInPasses(t *testing.T) {
	const groups = 3000 // Several times what the layer's budget has room for.
	list := itemsOf(2*groups, func(int) geo.Geometry { return pointAt(0, 0) })
	for i, v := range rand.New(rand.NewPCG(8, 8)).Perm(len(list)) {
		list[i].Properties = fmt.Appendf(nil, `{"v":%d}`, v/2)
	}
	next := 0
	for g, err := range findGroups(newPlanner(t.Context(), layerOf(t, list), nil), &criteria{}, []string{"v"}) {
		check(t, err)
		if string(props.Get(g.key, "v")) != fmt.Sprint(next) || len(g.slots) != 2 {
			t.Fatalf("group %d is %s, with %d features", next, g.key, len(g.slots))
		}
		next++
	}
	if next != groups {
		t.Errorf("there are %d groups", next)
	}
}

func TestManyAggregatesAgreeWithFew(t *testing.T) {
	rows := []string{`{"a":1,"b":null,"a":50}`, `{"b":2.5}`, `{"a":3,"b":4}`, `null`}
	list := itemsOf(len(rows), func(int) geo.Geometry { return pointAt(0, 0) })
	for i, row := range rows {
		list[i].Properties = []byte(row)
	}
	l := layerOf(t, list)
	total := func(aggregates ...Aggregate) []byte {
		sums, err := newTotals(l, joinCount, aggregates)
		check(t, err)
		stored, err := page.Decode(page.Encode(nil, list))
		check(t, err)
		for i := range rows {
			sums.add(new(halt.Meter), stored.Record(i))
		}
		return sums.addTo([]byte("null"))
	}
	many := []Aggregate{{"sum", "a"}, {"count", "a"}, {"max", "a"}, {"mean", "b"}, {"count", "b"}, {"min", "b"}}
	for _, a := range many {
		name := a.Function + "_" + a.Property
		if got, want := props.Get(total(many...), name), props.Get(total(a), name); string(got) != string(want) {
			t.Errorf("%s is %s among many, and %s alone", name, got, want)
		}
	}
}

func TestASortOfLongValuesComesInShorterPages(t *testing.T) {
	list := itemsOf(200, func(int) geo.Geometry { return pointAt(0, 0) })
	want := make([]string, len(list))
	for i, v := range rand.New(rand.NewPCG(9, 9)).Perm(len(list)) {
		list[i].Properties = fmt.Appendf(nil, `{"v":"%03d%s"}`, v, strings.Repeat("x", v*v/4))
		want[v] = string(list[i].ID)
	}
	l := layerOf(t, list)
	q := Selection{SortBy: []SortKey{{Property: "v"}}, Limit: 150}
	var got []string
	for pages := 1; ; pages++ {
		p, err := Select(t.Context(), l, &q)
		check(t, err)
		got = append(got, idsIn(t, l, p.Slots)...)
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
