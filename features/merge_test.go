package features

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

// byRegion returns features that lie in strips, one after another, as most files do. It numbers them in that order.
func byRegion(rng *rand.Rand, n int) []Feature {
	list := randomFeatures(rng, n)
	strip := func(f Feature) int { return int(min(f.Geometry.flat().Bounds().MinX, 10)) }
	slices.SortStableFunc(list, func(a, b Feature) int { return cmp.Compare(strip(a), strip(b)) })
	for i := range list {
		list[i].ID = IntID(int64(i + 1))
	}
	return list
}

func TestSpilledPagesAreReusedOnlyIfCompact(t *testing.T) {
	rng, db := rand.New(rand.NewPCG(1, 1)), openDB(t, t.TempDir())
	reusedShare := func(list []Feature) float64 {
		in := db.newIntake()
		defer in.sorter.close()
		check(t, in.read(t.Context(), source(list)))
		var reused, all float64
		for p, err := range in.sorter.pages(true) {
			check(t, err)
			if all++; p.body != nil {
				reused++
			}
		}
		return reused / all
	}
	ordered := randomFeatures(rng, 8000)
	records, _ := query(t, importAll(t, db, "c", ordered), Query{})
	for i, r := range records {
		ordered[i] = Feature{r.ID(), r.Geometry(), r.Properties()}
	}
	if good, bad := reusedShare(ordered), reusedShare(randomFeatures(rng, 8000)); good < 0.8 || bad > 0.3 {
		t.Errorf("%.2f of an ordered file's pages were reused, and %.2f of a shuffled one's", good, bad)
	}
}

func TestSpilledFeaturesGetTheirIDs(t *testing.T) {
	const n = 4000
	list := byRegion(rand.New(rand.NewPCG(1, 1)), n)
	for name, lastID := range map[string]ID{"none": {}, "text": StringID("last"), "an integer": IntID(1000)} {
		t.Run("the last feature's id is "+name, func(t *testing.T) {
			file, numbered := slices.Clone(list), slices.Clone(list)
			for i := range file {
				if file[i].ID = (ID{}); lastID == IntID(1000) {
					numbered[i].ID = IntID(int64(1001 + i))
				}
			}
			file[n-1].ID, numbered[n-1].ID = lastID, cmp.Or(lastID, numbered[n-1].ID)
			dir, want := t.TempDir(), model{}
			want.put(numbered...)
			db := openDB(t, dir)
			_, err := db.Import(t.Context(), "c", source(file), ImportOptions{})
			check(t, err)
			check(t, db.Close())
			snapshot := openDB(t, dir).Snapshot()
			defer snapshot.Close()
			check(t, want.differences(t, snapshot, "c"))
		})
	}
}

func TestFeaturesInOnePlaceKeepTheirOrder(t *testing.T) {
	list := make([]Feature, 20_000)
	records, _ := query(t, importAll(t, openDB(t, t.TempDir()), "c", list), Query{})
	for i := range list {
		if records[i].ID() != IntID(int64(i+1)) {
			t.Fatalf("feature %d has the id %v", i+1, records[i].ID())
		}
	}
}
