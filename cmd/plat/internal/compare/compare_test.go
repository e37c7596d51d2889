package compare

import (
	"testing"

	"plat/index"
)

func TestOrdersOnARaster(t *testing.T) {
	var entries []index.Entry
	for i := range 64 * 64 {
		x, y := float32(i%64), float32(i/64)
		entries = append(entries, index.Entry{Box: index.Box{MinX: x, MinY: y, MaxX: x, MaxY: y}, ID: uint64(i)})
	}
	w := NewWorkload(entries, 1)
	for i := range w.windows {
		w.windows[i] = index.Box{MinX: 0, MinY: 0, MaxX: 15, MaxY: 15}
	}
	// A curve has that corner in one stretch. Each of its 16 rows is on a page of its own.
	want := []Order{{"Hilbert", 8, 1}, {"Z", 8, 1}, {"row", 16, 16}}
	for i, got := range w.orders() {
		if got != want[i] {
			t.Errorf("got %v, want %v", got, want[i])
		}
	}
}

func TestAnotherKindIsRecommendedOnlyForAClearGain(t *testing.T) {
	taking := func(kind index.Kind, packed bool, time float64) Result {
		cost := Cost{Microseconds: time}
		return Result{Kind: kind, Packed: packed, Point: cost, Window: cost, Nearest: cost, Join: cost, Bytes: 1}
	}
	for time, want := range map[float64]index.Kind{9: index.Hilbert, 5: index.RStar} {
		// The server would not pack that tree, nor build the other by insertion.
		results := []Result{
			taking(index.Linear, true, 1), taking(index.KD, false, 1), taking(index.Grid, true, 20),
			taking(index.Hilbert, true, 10), taking(index.RStar, false, time),
		}
		if got := recommend(results); got.Kind != want || got.Rival != index.RStar {
			t.Errorf("at %v against 10: %+v", time, got)
		}
	}
}

func TestFiguresFitTheirColumns(t *testing.T) {
	for v := 0.00999; v < 1e15; v *= 1.001 {
		if text := short(v); len(text) > 6 {
			t.Fatalf("%v is written %s", v, text)
		}
	}
}
