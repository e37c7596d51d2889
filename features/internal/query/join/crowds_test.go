package join

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"plat/features/internal/layer"
	"plat/features/internal/query"
	"plat/features/internal/query/nearest"
	"plat/features/internal/query/querytest"
	"plat/features/internal/sample"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/halt/halttest"
	"plat/internal/props"
	"plat/internal/store/page"
)

// nearestByScan lists the ids of the k nearest that are allowed, with ties by the hash of the id.
func nearestByScan(from *shape.Shape, list []page.Item, shapes []*shape.Shape, k int, allowed func(int) bool) []string {
	var order []int
	distances := make([]float64, len(list))
	hashes := make([]uint32, len(list))
	for i := range list {
		if allowed(i) {
			order = append(order, i)
			distances[i] = sphere.Between(new(halt.Meter), from, shapes[i], 2)
			hashes[i] = layer.HashID(list[i].ID)
		}
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(distances[a], distances[b]), cmp.Compare(hashes[a], hashes[b]))
	})
	var ids []string
	for _, i := range order[:k] {
		ids = append(ids, string(list[i].ID))
	}
	return ids
}

func shapesOf(list []page.Item) (shapes []*shape.Shape) {
	for _, item := range list {
		shapes = append(shapes, shape.New(item.Geometry))
	}
	return shapes
}

func TestTiesInACrowdFallByID(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	scattered := querytest.ItemsOf(300, func(int) geo.Geometry { return querytest.PointAt(1+3*rng.Float64(), 47+3*rng.Float64()) })
	scatteredLayer := querytest.LayerOf(t, scattered)
	for name, geometry := range querytest.CrowdsOf(rng) {
		list := querytest.ItemsOf(1200, geometry)
		l, shapes := querytest.LayerOf(t, list), shapesOf(list)
		for _, self := range []bool{true, false} {
			left, lefts := scatteredLayer, scattered
			terms := Terms{Predicate: query.Nearest, K: 3, RightFilter: "odd", ExcludeSelf: self}
			if self {
				left, lefts = l, list
			}
			join, err := New(left, l, terms)
			sample.Check(t, err)
			got := map[string][]string{}
			for pair, err := range join.Pairs(t.Context()) {
				sample.Check(t, err)
				got[string(pair.Left.ID())] = append(got[string(pair.Left.ID())], string(pair.Right.ID()))
			}
			for i, item := range lefts {
				allowed := func(k int) bool { return k%2 == 1 && (!self || k != i) }
				// Those that lead a pile are the ones that exclude-self bears on.
				if i%10 > 0 && !slices.Contains(got["1"], string(item.ID)) {
					continue
				}
				want := nearestByScan(shape.New(item.Geometry), list, shapes, 3, allowed)
				if !slices.Equal(got[string(item.ID)], want) {
					t.Fatalf("%s: feature %s is joined to %v, want %v", name, item.ID, got[string(item.ID)], want)
				}
			}
		}
		for _, from := range []geo.Geometry{querytest.PointAt(2.35, 48.85), querytest.PointAt(5, 48.5)} {
			var got []string
			keep := func(r page.Record, _ float64) { got = append(got, string(r.ID())) }
			sample.Check(t, nearest.Find(t.Context(), l, &nearest.Vicinity{From: from, K: 20}, keep))
			want := nearestByScan(shape.New(from), list, shapes, 20, func(int) bool { return true })
			if !slices.Equal(got, want) {
				t.Errorf("%s: the nearest are %v, want %v", name, got, want)
			}
		}
	}
}

// workOf returns the count of a join of a layer with itself, and how often it looked at its context.
func workOf(t *testing.T, l *layer.Layer, terms Terms) (count, looks int) {
	join, err := New(l, l, terms)
	sample.Check(t, err)
	ctx := halttest.Counting()
	count, err = join.Count(ctx)
	sample.Check(t, err)
	return count, ctx.Looks()
}

func TestCrowdsCostLittleForEachFeature(t *testing.T) {
	// A meter looks about once for 128 features read, so all pairs would take some 40 looks a feature.
	const n = 5000
	for name, geometry := range querytest.CrowdsOf(rand.New(rand.NewPCG(4, 4))) {
		l := querytest.LayerOf(t, querytest.ItemsOf(n, geometry))
		if count, looks := workOf(t, l, Terms{Predicate: query.Nearest, ExcludeSelf: true}); count != n || looks > n {
			t.Errorf("%s: the nearest join has %d pairs, after %d looks", name, count, looks)
		}
		terms := Terms{Predicate: query.DWithin, Distance: new(1e6), ExcludeSelf: true}
		if count, looks := workOf(t, l, terms); count != n*(n-1) || looks > n {
			t.Errorf("%s: the dwithin join has %d pairs, after %d looks", name, count, looks)
		}
	}
}

func TestWideCountsAgreeWithNestedLoops(t *testing.T) {
	list, shapes := nearTheAntimeridian(sample.Items(rand.New(rand.NewPCG(5, 5)), 700))
	l := querytest.LayerOf(t, list)
	has := func(i int, name string) bool { return props.Get(list[i].Properties, name) != nil }
	for _, q := range []Terms{
		{Distance: new(250_000.0)},
		{Distance: new(500_000.0), ExcludeSelf: true, RightFilter: "p1"},
		{Distance: new(900_000.0), ExcludeSelf: true, LeftFilter: "p0"},
		{Distance: new(3e7), ExcludeSelf: true},
	} {
		q.Predicate = query.DWithin
		limit := sphere.Haversine(*q.Distance)
		want := map[string]string{}
		total := 0
		for a := range list {
			if q.LeftFilter != "" && !has(a, "p0") {
				continue
			}
			matches := 0
			for b := range list {
				allowed := (a != b || !q.ExcludeSelf) && (q.RightFilter == "" || has(b, "p1"))
				if allowed && sphere.Within(new(halt.Meter), shapes[a], shapes[b], math.Nextafter(limit, 2)) {
					matches++
				}
			}
			want[string(list[a].ID)] = strconv.Itoa(matches)
			total += matches
		}
		if count, _ := workOf(t, l, q); count != total {
			t.Errorf("within %v m the count is %d, want %d", *q.Distance, count, total)
		}
		join, err := New(l, l, q)
		sample.Check(t, err)
		result, err := join.Features(t.Context(), nil)
		sample.Check(t, err)
		for batch, err := range result.Items {
			sample.Check(t, err)
			for _, f := range batch {
				if got := string(props.Get(f.Properties, joinCount)); got != want[string(f.ID)] {
					t.Fatalf("within %v m feature %s has %s matches, want %s", *q.Distance, f.ID, got, want[string(f.ID)])
				}
				delete(want, string(f.ID))
			}
		}
		if len(want) > 0 {
			t.Errorf("%d features are missing", len(want))
		}
	}
}
