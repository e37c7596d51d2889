package features

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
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
	all, _ := query(t, view(t, db, "c"), Query{})
	if got := sortedIDs(all); !slices.Equal(got, []string{"1152921504606846976", "4", "5", "6"}) || string(all[2].Properties()) != `{"a":1,"plat:id":4}` {
		t.Errorf("the ids are %v, and the repeat has %s", got, all[2].Properties())
	}
	if len(result.Warnings) != 1 || result.Warnings[0].Places[0] != "feature 3 (id 4)" {
		t.Errorf("the warnings are %v", result.Warnings)
	}
}

func TestAssignedIDsStepOverHugeOnes(t *testing.T) {
	db := openDB(t, t.TempDir())
	importAll(t, db, "c", []Feature{{ID: IntID(trackedIDs - 1)}, {ID: IntID(trackedIDs)}, {}})
	if result, err := db.Put(t.Context(), "c", Feature{}, PutOptions{}); err != nil || result.ID != IntID(trackedIDs+2) {
		t.Errorf("got %v, %v", result.ID, err)
	}
}

// storedKeys counts the keys of every generation.
func storedKeys(t *testing.T, db *DB) (n int) {
	check(t, db.store.Scan(generationPrefix, func([]byte, func() ([]byte, error)) error {
		n++
		return nil
	}))
	return n
}

func TestAnImportThatNeverFlippedIsSweptAtOpen(t *testing.T) {
	rng, dir := rand.New(rand.NewPCG(2, 2)), t.TempDir()
	db := openDB(t, dir)
	importAll(t, db, "c", randomFeatures(rng, 500))
	text := func() (all []byte) {
		records, _ := query(t, view(t, db, "c"), Query{})
		for _, r := range records {
			all = r.AppendGeoJSON(all)
		}
		return all
	}
	before, keys := text(), storedKeys(t, db)
	for _, appending := range []bool{true, false} {
		in := db.newIntake()
		check(t, in.read(t.Context(), source(randomFeatures(rng, 900))))
		stage, err := db.newStage("c", view(t, db, "c"), appending)
		check(t, err)
		check(t, stage.build(t.Context(), in, Settings{}))
		in.sorter.close()
	}
	for range 2 { // The second opening follows a commit of the revision that the append had taken.
		check(t, db.Close())
		db = openDB(t, dir)
		check(t, db.Configure(t.Context(), "c", Settings{Title: new("changed")}))
	}
	if after := text(); !bytes.Equal(after, before) || storedKeys(t, db) != keys {
		t.Errorf("%d bytes in %d keys, want %d in %d", len(after), storedKeys(t, db), len(before), keys)
	}
}

func TestAReplacedGenerationLeavesNoKeys(t *testing.T) {
	db, list := openDB(t, t.TempDir()), randomFeatures(rand.New(rand.NewPCG(3, 3)), 500)
	var keys []int
	for range 2 {
		_, err := db.Import(t.Context(), "c", source(list), ImportOptions{})
		check(t, err)
		check(t, db.Close())
		db = openDB(t, db.dir)
		keys = append(keys, storedKeys(t, db))
	}
	if keys[0] != keys[1] {
		t.Errorf("%d keys became %d", keys[0], keys[1])
	}
}

func TestDeletedFeaturesLeaveTheIDTable(t *testing.T) {
	db, list := openDB(t, t.TempDir()), make([]Feature, 1500)
	before := importAll(t, db, "c", list)
	for i := range list {
		list[i].ID = IntID(int64(i + 1))
	}
	_, err := db.Import(t.Context(), "c", source(list), ImportOptions{Append: true})
	check(t, err)
	after := view(t, db, "c")
	if after.ids.count != len(list) {
		t.Errorf("%d ids are listed for %d features", after.ids.count, len(list))
	}
	for _, c := range []*Collection{before, after} {
		for _, f := range list {
			_, err := c.Get(f.ID)
			check(t, err)
		}
	}
}
