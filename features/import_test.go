package features

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/features/internal/layer"
)

func TestImportAssignsIDs(t *testing.T) {
	db := openDB(t, t.TempDir())
	list := randomFeatures(rand.New(rand.NewPCG(1, 1)), 3000)
	unnamed := slices.Clone(list)
	for i := range unnamed {
		unnamed[i].ID = ID{}
	}
	importAll(t, db, "c", unnamed)
	want := model{}
	want.put(list...)
	snapshot := db.Snapshot()
	defer snapshot.Close()
	check(t, want.differences(t, snapshot, "c"))

	mixed := []Feature{{}, {ID: StringID("4")}, {ID: IntID(4), Properties: []byte(` { "a" : 1 } `)}, {ID: IntID(1 << 60)}}
	result, err := db.Import(t.Context(), "c", source(mixed), ImportOptions{})
	check(t, err)
	all, _ := ask(t, view(t, db, "c"), Query{})
	if got := sortedIDs(all); !slices.Equal(got, []string{"1152921504606846976", "4", "5", "6"}) || string(all[2].Properties()) != `{"a":1,"plat:id":4}` {
		t.Errorf("the ids are %v, and the repeat has %s", got, all[2].Properties())
	}
	if len(result.Warnings) != 1 || result.Warnings[0].Places[0] != "feature 3 (id 4)" {
		t.Errorf("the warnings are %v", result.Warnings)
	}
}

func TestAssignedIDsStepOverHugeOnes(t *testing.T) {
	db := openDB(t, t.TempDir())
	importAll(t, db, "c", []Feature{{ID: IntID(layer.TrackedIDs - 1)}, {ID: IntID(layer.TrackedIDs)}, {}})
	if result, err := db.Put(t.Context(), "c", Feature{}, PutOptions{}); err != nil || result.ID != IntID(layer.TrackedIDs+2) {
		t.Errorf("got %v, %v", result.ID, err)
	}
}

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

func TestSpilledFeaturesGetTheirIDs(t *testing.T) {
	const n = 4000
	list := byRegion(rand.New(rand.NewPCG(1, 1)), n)
	for name, lastID := range map[string]ID{"none": {}, "text": StringID("last"), "an integer": IntID(1000)} {
		t.Run("the last feature's id is "+name, func(t *testing.T) {
			file, numbered := slices.Clone(list), slices.Clone(list)
			for i := range file {
				file[i].ID = ID{}
				if lastID == IntID(1000) {
					numbered[i].ID = IntID(int64(1001 + i))
				}
			}
			file[n-1].ID = lastID
			numbered[n-1].ID = cmp.Or(lastID, numbered[n-1].ID)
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
	records, _ := ask(t, importAll(t, openDB(t, t.TempDir()), "c", list), Query{})
	for i := range list {
		if records[i].ID() != IntID(int64(i+1)) {
			t.Fatalf("feature %d has the id %v", i+1, records[i].ID())
		}
	}
}
