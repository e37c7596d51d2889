package hilbert

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestConsecutiveCellsAreNeighbours(t *testing.T) {
	const side = 64 // Six levels, so the order spans two table steps.
	curve := Over(0, 0, side)
	var cells []Keyed
	for i := range side * side {
		cells = append(cells, Keyed{curve.Value(float64(i%side)+0.5, float64(i/side)+0.5), i})
	}
	Sort(cells)
	for i := 1; i < len(cells); i++ {
		a, b := cells[i-1].Item, cells[i].Item
		if dx, dy := a%side-b%side, a/side-b/side; dx*dx+dy*dy != 1 {
			t.Fatalf("step %d jumps from cell %d to cell %d", i, a, b)
		}
	}
}

func TestSortIsStable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 48, 49, 5000} {
		list := make([]Keyed, n)
		for i := range list {
			list[i] = Keyed{rng.Uint64() >> rng.IntN(64), i}
		}
		want := slices.Clone(list)
		slices.SortStableFunc(want, func(a, b Keyed) int { return cmp.Compare(a.Value, b.Value) })
		Sort(list)
		if !slices.Equal(list, want) {
			t.Errorf("%d values are out of order", n)
		}
	}
}

func TestTraceGivesEachPathsValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for count := range 20 {
		list := make([]Keyed, count)
		want := make([]Keyed, count)
		for i := range list {
			x, y := rng.Float64()*400-200, rng.Float64()*400-200
			list[i] = Keyed{Value: World.Path(x, y), Item: i}
			want[i] = Keyed{Value: World.Value(x, y), Item: i}
		}
		Trace(list)
		if !slices.Equal(list, want) {
			t.Fatalf("got %v, want %v", list, want)
		}
	}
}
