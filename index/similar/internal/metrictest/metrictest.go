// Package metrictest has spaces that are not of vectors, and a test of work, for the kinds that take any metric.
package metrictest

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"plat/index/similar/internal/search"
	"plat/index/similar/internal/searchtest"
	"plat/internal/halt"
	"plat/internal/halt/halttest"
)

// Words is short words of few letters, under [EditDistance]. Many distances are equal.
func Words() searchtest.Space[string] {
	draw := func(rng *rand.Rand) string {
		word := make([]byte, rng.IntN(10))
		for i := range word {
			word[i] = "abcd"[rng.IntN(4)]
		}
		return string(word)
	}
	return searchtest.Space[string]{Draw: draw, Distance: edits}
}

// EditDistance is as misleading above its limit as a metric may be.
func EditDistance(_ context.Context, a, b string, limit float64) float64 {
	return min(edits(a, b), math.Nextafter(limit, math.Inf(1)))
}

func edits(a, b string) float64 {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		corner := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				corner++
			}
			least := min(corner, row[j]+1, row[j+1]+1)
			corner = row[j+1]
			row[j+1] = least
		}
	}
	return float64(row[len(b)])
}

// Paths is the objects that are made from random walks on a plane.
func Paths[T any, P ~struct{ X, Y float64 }](metric search.Metric[T], from func([]P) T) searchtest.Space[T] {
	draw := func(rng *rand.Rand) T {
		walk := make([]P, 2+rng.IntN(10))
		var x, y float64
		for i := range walk {
			x += 3 * rng.NormFloat64()
			y += rng.NormFloat64()
			walk[i] = P{X: x, Y: y}
		}
		return from(walk)
	}
	distance := func(a, b T) float64 { return metric(context.Background(), a, b, math.Inf(1)) }
	return searchtest.Space[T]{Draw: draw, Distance: distance}
}

// Loader makes a structure of whole numbers.
type Loader func(*halt.Meter, search.Metric[int], []search.Item[int]) search.Structure[int]

// size is how many numbers [Work] loads.
const size = 20_000

// Work checks that a kind counts its distances, prunes, stops, and is not quadratic where distances tell it nothing.
func Work(t *testing.T, load Loader) {
	t.Helper()
	var items []search.Item[int]
	for id, number := range rand.New(rand.NewPCG(1, 1)).Perm(size) {
		items = append(items, search.Item[int]{ID: uint32(id), Object: number})
	}
	checkSearch(t, load, items)
	checkStopping(t, load, items)
	for name, distance := range map[string]func(a, b int) float64{
		"identical":   func(int, int) float64 { return 0 },
		"equidistant": func(a, b int) float64 { return min(apart(a, b), 1) },
		// Every way leads through the first object.
		"star": func(a, b int) float64 {
			if a == items[0].Object || b == items[0].Object {
				return min(apart(a, b), 1)
			}
			return min(apart(a, b), 1) * 2
		},
	} {
		var m halt.Meter
		metric, calls := counted(distance)
		structure := load(&m, metric, items)
		for _, item := range items {
			if !structure.Delete(&m, item) {
				t.Fatalf("%s: id %d was not found to delete", name, item.ID)
			}
		}
		if *calls > 1000*size {
			t.Errorf("%s: loading and deleting took %d distances an object", name, *calls/size)
		}
	}
}

func apart(a, b int) float64 { return math.Abs(float64(a - b)) }

func counted(distance func(a, b int) float64) (search.Metric[int], *int) {
	calls := new(int)
	return func(_ context.Context, a, b int, _ float64) float64 {
		*calls++
		return distance(a, b)
	}, calls
}

func checkSearch(t *testing.T, load Loader, items []search.Item[int]) {
	metric, calls := counted(apart)
	structure := load(&halt.Meter{}, metric, items)
	for _, item := range items[:50] {
		*calls = 0
		c := search.NewCollector(t.Context(), search.Terms{K: 10, Within: math.Inf(1)})
		structure.Search(item.Object, c)
		if c.DistancesComputed != *calls || *calls > size/20 || c.NodesRead == 0 {
			t.Fatalf("a search took %d distances, and counted %+v", *calls, c.Work)
		}
	}
	*calls = 0
	structure.Search(0, search.NewCollector(halttest.After(0), search.Terms{Within: math.Inf(1)}))
	if *calls > 1000 {
		t.Errorf("a search that was stopped took %d distances", *calls)
	}
}

func checkStopping(t *testing.T, load Loader, items []search.Item[int]) {
	for _, looks := range []int{0, 1, 7, 40, 150} {
		m := halt.On(halttest.After(looks))
		metric, calls := counted(apart)
		load(&m, metric, items)
		if *calls > 1000*(looks+1) {
			t.Errorf("loading that was stopped after %d looks took %d distances", looks, *calls)
		}
	}
}
