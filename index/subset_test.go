package index

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSubsetsAgreeWithLinearScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for _, kind := range []Kind{Hilbert, RStar, RPlus} {
		for layout := range layouts {
			entries := makeEntries(layout, 1500, 3)
			tree := insertAll(t, entries, Options{Kind: kind})
			for _, every := range []uint64{1, 3, 700, 9999} {
				keep := func(e Entry) bool { return e.ID%every == every-1 }
				want := slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return !keep(e) })
				checkSubset(t, rng, tree.Subset(keep), want)
			}
		}
	}
}

func checkSubset(t *testing.T, rng *rand.Rand, subset *Subset, want []Entry) {
	t.Helper()
	window := randomBox(rng, 900, 900)
	found := 0
	enter := func(box Box, count int) bool {
		if window.Covers(box) {
			found += count
			return false
		}
		return window.Intersects(box)
	}
	for e := range subset.Survey(enter) {
		if window.Intersects(e.Box) {
			found++
		}
	}
	if found != len(scan(want, window)) {
		t.Fatalf("a survey counts %d entries, want %d", found, len(scan(want, window)))
	}
	x, y := rng.Float64()*1000, rng.Float64()*1000
	for _, exact := range []func(Entry) float64{toCentre(x, y), func(e Entry) float64 { return e.Box.minDist(x, y) }} {
		metric := SquaredDistance(x, y)
		metric.Exact = exact
		var got []Entry
		for e := range subset.Nearest(metric) {
			got = append(got, e)
		}
		if !slices.Equal(got, rank(want, exact)) {
			t.Fatalf("nearest to %v,%v differs from a linear scan", x, y)
		}
	}
}

func TestASubsetMeasuresOnlyWhatIsTakenFromAPile(t *testing.T) {
	var pile []Entry
	for _, id := range rand.New(rand.NewPCG(8, 8)).Perm(50_000) {
		pile = append(pile, Entry{Box{1, 1, 2, 2}, uint64(id)})
	}
	for _, kind := range []Kind{Hilbert, RPlus} {
		subset := load(t, pile, Options{Kind: kind}).Subset(func(Entry) bool { return true })
		bounds, exacts := 0, 0
		metric := Metric{
			Bound: func(Box) float64 {
				bounds++
				return 0
			},
			Exact: func(Entry) float64 {
				exacts++
				return 0
			},
		}
		for e := range subset.Nearest(metric) {
			if e.ID == 2 {
				break
			}
		}
		if exacts != 3 || bounds > 3*4*fanout {
			t.Errorf("%s: three entries took %d bounds and %d measurements", kind, bounds, exacts)
		}
	}
}
