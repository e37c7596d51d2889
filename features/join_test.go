package features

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

	"plat/internal/geometry/geo"
	"plat/internal/geometry/relate"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/props"
)

// nearTheAntimeridian puts the features' two halves on its two sides, at high latitude.
func nearTheAntimeridian(list []Feature) ([]Feature, []*shape.Shape) {
	shapes := make([]*shape.Shape, len(list))
	for i := range list {
		g := list[i].Geometry.flat()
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
	rng, db := rand.New(rand.NewPCG(1, 1)), openDB(t, t.TempDir())
	list, shapes := nearTheAntimeridian(randomFeatures(rng, 300))
	c := importAll(t, db, "c", list)
	has := func(i int, name string) bool { return props.Get(list[i].Properties, name) != nil }
	window := geo.Box{MinX: 175, MinY: 71, MaxX: 180, MaxY: 78}
	queries := []JoinQuery{
		{}, {Predicate: Contains, ExcludeSelf: true}, {Predicate: Crosses, LeftFilter: "p0"}, {Predicate: Overlaps, RightFilter: "p1"},
		{BBox: publicBox(window)}, {Predicate: DWithin, Distance: new(60_000.0), RightFilter: "p1"},
		{Predicate: Nearest, K: 3, ExcludeSelf: true, RightFilter: "p1", LeftFilter: "p0"},
	}
	for n, q := range queries {
		var want, got []string
		for l := range list {
			var distances []float64
			for r := range list {
				switch {
				case q.ExcludeSelf && l == r || q.LeftFilter != "" && !has(l, "p0") || q.RightFilter != "" && !has(r, "p1"):
				case q.BBox != nil && (!shapes[l].IntersectsBox(window) || !shapes[r].IntersectsBox(window)):
				case q.Predicate == Nearest || q.Predicate == DWithin:
					if h := sphere.Between(shapes[l], shapes[r], 1); !math.IsInf(h, 1) && (q.Distance == nil || sphere.Metres(h) <= *q.Distance) {
						distances = append(distances, sphere.Metres(h))
					}
				case relate.Named[string(cmp.Or(q.Predicate, Intersects))](shapes[l], shapes[r]):
					want = append(want, fmt.Sprint(l+1, r+1))
				}
			}
			for i, metres := range slices.Sorted(slices.Values(distances)) {
				if q.K == 0 || i < q.K {
					want = append(want, fmt.Sprintf("%d %.2f", l+1, metres))
				}
			}
		}
		join, err := NewJoin(c, c, q)
		check(t, err)
		for pair, err := range join.Pairs(t.Context()) {
			if check(t, err); q.Predicate == Nearest || q.Predicate == DWithin {
				got = append(got, fmt.Sprintf("%s %.2f", pair.Left.ID(), pair.Metres))
			} else {
				got = append(got, fmt.Sprint(pair.Left.ID(), " ", pair.Right.ID()))
			}
		}
		count, err := join.Count(t.Context())
		check(t, err)
		if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) || count != len(want) || count == 0 {
			t.Errorf("query %d: %d pairs and a count of %d, want %d", n, len(got), count, len(want))
		}
		if summed := sumOfJoinCounts(t, join); summed != len(want) {
			t.Errorf("query %d: join_count sums to %d, want %d", n, summed, len(want))
		}
	}
}

func sumOfJoinCounts(t *testing.T, join *Join) (sum int) {
	derived, err := join.Features(t.Context(), nil)
	check(t, err)
	for batch, err := range derived.Features {
		check(t, err)
		for _, f := range batch {
			n, err := strconv.Atoi(string(props.Get(f.Properties, joinCount)))
			check(t, err)
			sum += n
		}
	}
	return sum
}

func TestAJoinEndsWithItsContext(t *testing.T) {
	c := importAll(t, openDB(t, t.TempDir()), "c", randomFeatures(rand.New(rand.NewPCG(2, 2)), 1000))
	join, err := NewJoin(c, c, JoinQuery{Predicate: DWithin, Distance: new(1e7)})
	check(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	pairs := 0
	for _, err = range join.Pairs(ctx) {
		pairs++
		cancel()
	}
	if cancel(); !errors.Is(err, context.Canceled) || pairs > 100_000 {
		t.Errorf("it ended with %v after %d pairs", err, pairs)
	}
}

func TestAggregates(t *testing.T) {
	var list []Feature
	for _, text := range []string{
		`{"g":1,"n":9007199254740993,"x":0.1,"s":"b"}`, `{"g":1.0,"n":1,"x":0.2,"s":"a"}`, `{"g":1,"n":null,"x":"?"}`,
		`{"n":9223372036854775807}`, `{"g":null,"n":1}`,
	} {
		list = append(list, Feature{Properties: []byte(text)})
	}
	derived, err := importAll(t, openDB(t, t.TempDir()), "c", list).Dissolve(t.Context(), DissolveQuery{
		By: []string{"g"}, Aggregates: []Aggregate{{"sum", "n"}, {"count", "n"}, {"mean", "x"}, {"min", "s"}},
	})
	check(t, err)
	var got []string
	for batch, err := range derived.Features {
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
	var squares []Feature
	for i := range 90 * 90 {
		x, y := float64(i%90), float64(i/90)
		if x != 40 || y != 40 {
			squares = append(squares, Feature{Geometry: sealed(geo.Box{MinX: x, MinY: y, MaxX: x + 1, MaxY: y + 1}.Geometry())})
		}
	}
	derived, err := importAll(t, openDB(t, t.TempDir()), "c", squares).Dissolve(t.Context(), DissolveQuery{})
	check(t, err)
	var areas []float64
	for batch, err := range derived.Features {
		check(t, err)
		for g := batch[0].Geometry.flat(); len(areas) < len(g.Ends); {
			areas = append(areas, geo.SignedArea(g.Path(len(areas))))
		}
	}
	if !slices.Equal(areas, []float64{8100, -1}) {
		t.Errorf("the rings' areas are %v", areas)
	}
}
