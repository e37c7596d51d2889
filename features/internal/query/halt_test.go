package query_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/features/internal/query/derived"
	"plat/features/internal/query/dissolve"
	"plat/features/internal/query/join"
	"plat/features/internal/query/nearest"
	"plat/features/internal/query/querytest"
	"plat/features/internal/sample"
	"plat/internal/geometry/geo"
	"plat/internal/halt/halttest"
	"plat/internal/store/page"
)

// work returns its answer as text.
type work func(context.Context) (string, error)

func selecting(l *layer.Layer, q query.Selection) work {
	return func(ctx context.Context) (string, error) {
		p, err := query.Select(ctx, l, &q)
		return fmt.Sprint(p), err
	}
}

func seeking(l *layer.Layer, q nearest.Vicinity) work {
	return func(ctx context.Context) (answer string, err error) {
		keep := func(r page.Record, metres float64) { answer += fmt.Sprintln(string(r.ID()), metres) }
		err = nearest.Find(ctx, l, &q, keep)
		return answer, err
	}
}

func counting(left, right *layer.Layer, terms join.Terms) work {
	return func(ctx context.Context) (string, error) {
		j, err := join.New(left, right, terms)
		if err != nil {
			return "", err
		}
		count, err := j.Count(ctx)
		return fmt.Sprint(count), err
	}
}

func grouped(l *layer.Layer, by ...string) work {
	return func(ctx context.Context) (string, error) {
		groups, err := dissolve.Run(ctx, l, dissolve.Terms{By: by})
		if err != nil {
			return "", err
		}
		var answer strings.Builder
		for items, err := range groups.Items {
			if err != nil {
				return "", err
			}
			fmt.Fprintln(&answer, items)
		}
		return answer.String(), nil
	}
}

func having(filter string, item page.Item) work {
	return func(ctx context.Context) (string, error) {
		test, err := derived.Having(ctx, filter, func(string) error { return nil })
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
	scatter := func(int) geo.Geometry { return querytest.PointAt(rng.Float64(), 2+rng.Float64()) }
	points := querytest.LayerOf(t, querytest.ItemsOf(size/4, scatter))
	only := func(g geo.Geometry) *layer.Layer {
		return querytest.LayerOf(t, querytest.ItemsOf(1, func(int) geo.Geometry { return g }))
	}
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
		"many terms":         selecting(points, query.Selection{Filter: terms}),
		"many windows":       selecting(points, query.Selection{Filter: everywhere}),
		"a long IN":          selecting(points, query.Selection{Filter: "-1 NOT IN (" + strings.Repeat("v,", size) + "v)"}),
		"nearest by filter":  seeking(points, nearest.Vicinity{From: querytest.PointAt(0, 0), K: 1, Filter: terms}),
		"left filter":        counting(points, points, join.Terms{LeftFilter: terms}),
		"right filter":       counting(points, points, join.Terms{RightFilter: terms, Predicate: query.Nearest}),
		"LIKE":               having("text LIKE '%"+strings.Repeat("a", size)+"b'", long),
		"CASEI":              having(strings.Repeat("CASEI(text)='b' OR ", size)+"TRUE", long),
		"tracks meeting":     counting(track, otherTrack, join.Terms{}),
		"a track searched":   selecting(track, query.Selection{Geometry: &other}),
		"tracks within":      counting(track, otherTrack, join.Terms{Predicate: query.DWithin, Distance: new(10.0)}),
		"nearest to a track": seeking(track, nearest.Vicinity{From: other, K: 1}),
		"a cloud in a comb":  counting(only(cloud), only(comb), join.Terms{}),
		"points in a comb":   counting(only(comb), points, join.Terms{Predicate: "contains"}),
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
	crowded := querytest.LayerOf(t, querytest.ItemsOf(700, querytest.CrowdsOf(rand.New(rand.NewPCG(7, 7)))["around a pile"]))
	all["a sort"] = selecting(crowded, query.Selection{SortBy: []query.SortKey{{Property: "v", Descending: true}}, Limit: 300})
	all["a grouping"] = grouped(crowded, "odd", "v")
	all["a crowd"] = counting(crowded, crowded, join.Terms{Predicate: query.Nearest})
	all["a tally"] = counting(crowded, crowded, join.Terms{Predicate: query.DWithin, Distance: new(40_000.0)})
	for name, do := range all {
		whole := halttest.Counting()
		want, err := do(whole)
		sample.Check(t, err)
		for looks := 0; looks < whole.Looks(); looks += 1 + whole.Looks()/6 {
			got, err := do(halttest.After(looks))
			if !errors.Is(err, context.Canceled) && (err != nil || got != want) {
				t.Errorf("%s, stopped after %d looks, gives %.60q and %v; want %.60q", name, looks, got, err, want)
			}
		}
	}
}
