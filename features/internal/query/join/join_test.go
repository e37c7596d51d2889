package join

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"plat/features/internal/query"
	"plat/features/internal/query/querytest"
	"plat/features/internal/sample"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/relate"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/props"
	"plat/internal/store/page"
)

// nearTheAntimeridian puts the features' two halves on its two sides, at high latitude.
func nearTheAntimeridian(list []page.Item) ([]page.Item, []*shape.Shape) {
	shapes := make([]*shape.Shape, len(list))
	for i := range list {
		g := &list[i].Geometry
		shift := 174.4
		if g.Bounds().Centre().X > 5 {
			shift = -184.4
		}
		for k := range g.XY {
			g.XY[k] = geo.Point{X: g.XY[k].X + shift, Y: g.XY[k].Y + 70}
		}
		shapes[i] = shape.New(*g)
	}
	return list, shapes
}

func TestJoinsAgreeWithNestedLoops(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	list, shapes := nearTheAntimeridian(sample.Items(rng, 300))
	c := querytest.LayerOf(t, list)
	has := func(i int, name string) bool { return props.Get(list[i].Properties, name) != nil }
	window := geo.Box{MinX: 175, MinY: 71, MaxX: 180, MaxY: 78}
	queries := []Terms{
		{}, {Predicate: "contains", ExcludeSelf: true}, {Predicate: "crosses", LeftFilter: "p0"}, {Predicate: "overlaps", RightFilter: "p1"},
		{BBox: &query.Box{West: 175, South: 71, East: 180, North: 78}}, {Predicate: query.DWithin, Distance: new(60_000.0), RightFilter: "p1"},
		{Predicate: query.Nearest, K: 3, ExcludeSelf: true, RightFilter: "p1", LeftFilter: "p0"},
	}
	for n, q := range queries {
		var want, got []string
		for l := range list {
			var distances []float64
			for r := range list {
				switch {
				case q.ExcludeSelf && l == r || q.LeftFilter != "" && !has(l, "p0") || q.RightFilter != "" && !has(r, "p1"):
				case q.BBox != nil && (!shapes[l].IntersectsBox(window) || !shapes[r].IntersectsBox(window)):
				case q.Predicate == query.Nearest || q.Predicate == query.DWithin:
					if h := sphere.Between(new(halt.Meter), shapes[l], shapes[r], 1); !math.IsInf(h, 1) && (q.Distance == nil || sphere.Metres(h) <= *q.Distance) {
						distances = append(distances, sphere.Metres(h))
					}
				case relate.Named[string(cmp.Or(q.Predicate, "intersects"))](t.Context(), shapes[l], shapes[r]):
					want = append(want, fmt.Sprint(l+1, r+1))
				}
			}
			for i, metres := range slices.Sorted(slices.Values(distances)) {
				if q.K == 0 || i < q.K {
					want = append(want, fmt.Sprintf("%d %.2f", l+1, metres))
				}
			}
		}
		join, err := New(c, c, q)
		sample.Check(t, err)
		for pair, err := range join.Pairs(t.Context()) {
			sample.Check(t, err)
			if q.Predicate == query.Nearest || q.Predicate == query.DWithin {
				got = append(got, fmt.Sprintf("%s %.2f", pair.Left.ID(), pair.Metres))
			} else {
				got = append(got, fmt.Sprintf("%s %s", pair.Left.ID(), pair.Right.ID()))
			}
		}
		count, err := join.Count(t.Context())
		sample.Check(t, err)
		slices.Sort(got)
		if !slices.Equal(got, slices.Sorted(slices.Values(want))) || count != len(want) || count == 0 {
			t.Errorf("query %d: %d pairs and a count of %d, want %d", n, len(got), count, len(want))
		}
		if summed := sumOfJoinCounts(t, join); summed != len(want) {
			t.Errorf("query %d: join_count sums to %d, want %d", n, summed, len(want))
		}
	}
}

func sumOfJoinCounts(t *testing.T, join *Join) (sum int) {
	result, err := join.Features(t.Context(), nil)
	sample.Check(t, err)
	for batch, err := range result.Items {
		sample.Check(t, err)
		for _, f := range batch {
			n, err := strconv.Atoi(string(props.Get(f.Properties, joinCount)))
			sample.Check(t, err)
			sum += n
		}
	}
	return sum
}

func TestAJoinEndsWithItsContext(t *testing.T) {
	c := querytest.LayerOf(t, sample.Items(rand.New(rand.NewPCG(2, 2)), 1000))
	join, err := New(c, c, Terms{Predicate: query.DWithin, Distance: new(1e7)})
	sample.Check(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	pairs := 0
	for _, err = range join.Pairs(ctx) {
		pairs++
		cancel()
	}
	cancel()
	if !errors.Is(err, context.Canceled) || pairs > 100_000 {
		t.Errorf("it ended with %v after %d pairs", err, pairs)
	}
}
