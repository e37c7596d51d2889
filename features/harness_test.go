package features

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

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

// randomFeature lies within about 0..10 each way. A few are null, and a few larger than a page.
func randomFeature(rng *rand.Rand, id int) Feature {
	centre := geo.Point{X: rng.Float64() * 10, Y: rng.Float64() * 10}
	var g geo.Geometry
	switch kind := rng.IntN(200); {
	case kind == 0:
		g = geotest.Star(rng, centre, 0.5, 4000)
	case kind < 6:
	case kind < 60:
		g = geo.SegmentBox(centre, centre).Geometry()
	case kind < 110:
		g = geo.Geometry{Kind: geo.KindLineString, XY: geotest.Star(rng, centre, 0.3, 8).XY[:5], Ends: []int32{5}}
	default:
		g = geotest.Star(rng, centre, 0.4*rng.Float64()+0.01, 3+rng.IntN(60))
	}
	return Feature{IntID(int64(id)), sealed(g), fmt.Appendf(nil, `{"n":%d,"p%d":true}`, rng.IntN(100), rng.IntN(3))}
}

func randomFeatures(rng *rand.Rand, n int) []Feature {
	list := make([]Feature, n)
	for i := range list {
		list[i] = randomFeature(rng, i+1)
	}
	return list
}

func query(t testing.TB, c *Collection, q Query) ([]Record, *Result) {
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
