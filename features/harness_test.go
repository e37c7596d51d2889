package features

import (
	"log/slog"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/features/internal/sample"
	"plat/internal/store/page"
)

// openDB has so little memory that imports spill and pages are evicted.
func openDB(t testing.TB, dir string) *DB {
	t.Helper()
	db, err := Open(dir, Options{Memory: 1 << 20, Logger: slog.New(slog.DiscardHandler)})
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	return db
}

func source(list []Feature) Source {
	return func(yield func([]Feature, error) bool) {
		for batch := range slices.Chunk(slices.Clone(list), 100) {
			if !yield(batch, nil) {
				return
			}
		}
	}
}

// view returns a collection in a snapshot that stays open until the test ends.
func view(t testing.TB, db *DB, name string) *Collection {
	t.Helper()
	snapshot := db.Snapshot()
	t.Cleanup(snapshot.Close)
	c, err := snapshot.Collection(name)
	check(t, err)
	return c
}

func importAll(t testing.TB, db *DB, name string, list []Feature) *Collection {
	t.Helper()
	_, err := db.Import(t.Context(), name, source(list), ImportOptions{})
	check(t, err)
	return view(t, db, name)
}

func ask(t testing.TB, c *Collection, q Query) ([]Record, *Result) {
	t.Helper()
	result, err := c.Query(t.Context(), q)
	check(t, err)
	var records []Record
	for record, err := range result.Records() {
		check(t, err)
		records = append(records, record)
	}
	return records, result
}

func sortedIDs(records []Record) []string {
	ids := make([]string, len(records))
	for i, r := range records {
		ids[i] = r.ID().String()
	}
	slices.Sort(ids)
	return ids
}

var check = sample.Check

func randomFeature(rng *rand.Rand, id int) Feature {
	return featuresOf([]page.Item{sample.Item(rng, id)})[0]
}

func randomFeatures(rng *rand.Rand, n int) []Feature { return featuresOf(sample.Items(rng, n)) }
