package index

import (
	"context"
	"errors"
	"testing"

	"plat/internal/halt/halttest"
)

func TestLoadingStopsWithItsContext(t *testing.T) {
	entries := makeEntries("boxes", 50_000, 1)
	whole := halttest.Counting()
	if _, err := LoadContext(whole, entries, Options{Kind: RPlus}); err != nil || whole.Looks() < 10 {
		t.Errorf("loading has %d chances to stop, and ends with %v", whole.Looks(), err)
	}
	for _, kind := range Kinds() {
		tree, err := LoadContext(halttest.After(0), entries, Options{Kind: kind})
		if tree != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("%s: loading ends with %v", kind, err)
		}
	}
}

func TestDeriveKeepsNoUnfinishedResult(t *testing.T) {
	tree := load(t, makeEntries("points", 5000, 1), Options{})
	branches := 0
	enter := func(_ Box, b Branch) bool {
		branches++
		Derive(b, func(Branch) *int { return nil })
		if Derive(b, func(Branch) *int { return new(7) }) == nil {
			t.Error("nil was kept")
		}
		return false
	}
	for range tree.Survey(everywhere, enter) {
		t.Error("an entry came from a branch that was passed over")
	}
	if branches == 0 {
		t.Error("the tree has no branches")
	}
}
