package halt

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/internal/halt/halttest"
)

func TestAMeterLooksSeldomAndStaysStopped(t *testing.T) {
	ctx := halttest.After(2)
	m := On(ctx)
	steps := 1
	for !m.Stops(1) {
		steps++
	}
	if steps != 3*interval || !m.Stops(0) || ctx.Looks() != 3 {
		t.Errorf("it stopped after %d steps and %d looks", steps, ctx.Looks())
	}
	if !errors.Is(m.Err(), context.Canceled) {
		t.Errorf("the error is %v", m.Err())
	}
	var endless Meter
	if endless.Stops(10*interval) || endless.Err() != nil || endless.Context().Err() != nil {
		t.Error("the zero meter stopped")
	}
}

func TestSortSortsOrStops(t *testing.T) {
	list := rand.New(rand.NewPCG(1, 1)).Perm(100_000)
	compared := 0
	compare := func(a, b int) int {
		compared++
		return cmp.Compare(a, b)
	}
	m := On(halttest.After(1))
	if err := Sort(&m, list, 1, compare); err == nil || compared > 2*interval {
		t.Errorf("it ended with %v after %d comparisons", err, compared)
	}
	if err := Sort(new(Meter), list, 1, compare); err != nil || !slices.IsSorted(list) {
		t.Errorf("the list is not sorted: %v", err)
	}
}
