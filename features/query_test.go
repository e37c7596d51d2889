package features

import (
	"math/rand/v2"
	"testing"
)

func TestPagingSeesUntouchedFeaturesOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	db := openDB(t, t.TempDir())
	importAll(t, db, "c", randomFeatures(rng, 600))
	seen, touched := map[string]int{}, map[string]bool{}
	for q := (Query{Limit: 23}); ; {
		records, result := ask(t, view(t, db, "c"), q)
		for _, id := range sortedIDs(records) {
			seen[id]++
		}
		q.Cursor = result.Next
		if q.Cursor == "" {
			break
		}
		edits := []Feature{randomFeature(rng, 1+rng.IntN(700)), randomFeature(rng, 1+rng.IntN(700)), randomFeature(rng, 1+rng.IntN(700))}
		for _, f := range edits {
			touched[f.ID.String()] = true
		}
		_, err := db.Import(t.Context(), "c", source(edits[:1]), ImportOptions{Append: true})
		check(t, err)
		_, err = db.Put(t.Context(), "c", edits[1], PutOptions{})
		check(t, err)
		_ = db.Delete(t.Context(), "c", edits[2].ID, Condition{}) // It may not exist.
	}
	for n := range int64(600) {
		if id := IntID(n + 1).String(); !touched[id] && seen[id] != 1 {
			t.Errorf("feature %s came %d times", id, seen[id])
		}
	}
}
