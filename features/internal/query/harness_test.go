package query

import (
	"testing"

	"plat/features/internal/bulk"
	"plat/features/internal/layer"
	"plat/features/internal/sample"
	"plat/internal/store/kv"
	"plat/internal/store/page"
)

var check = sample.Check

// layerOf imports the items with so little memory that pages are evicted.
func layerOf(t testing.TB, items []page.Item) *layer.Layer {
	t.Helper()
	return layerWithin(t, 1<<20, items)
}

func layerWithin(t testing.TB, budget int64, items []page.Item) *layer.Layer {
	t.Helper()
	dir := t.TempDir()
	backing := &layer.Backing{Store: sample.Store(t, dir), Memory: layer.NewMemory(budget)}
	in := bulk.NewIntake(backing, dir)
	defer in.Close()
	check(t, in.Add(items))
	draft := layer.NewDraft(backing, "c", 1)
	check(t, in.Fill(t.Context(), draft, layer.Settings{}))
	var batch kv.Batch
	l := draft.Finish(&batch)
	check(t, backing.Store.Commit(&batch))
	return l
}

func mustJoin(t testing.TB, left, right *layer.Layer, terms JoinTerms) *Join {
	t.Helper()
	join, err := NewJoin(left, right, terms)
	check(t, err)
	return join
}

func idsIn(t testing.TB, l *layer.Layer, slots []layer.Slot) []string {
	t.Helper()
	var ids []string
	for _, slot := range slots {
		r, err := l.Record(slot)
		check(t, err)
		ids = append(ids, string(r.ID()))
	}
	return ids
}
