package features

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"plat/features/internal/layer"
	"plat/index"
	"plat/internal/props"
	"plat/internal/store/kv"
)

// killedFolder has three collections in one table, and edits of the first that are only in the journal.
func killedFolder(t *testing.T) (string, map[string]model) {
	rng := rand.New(rand.NewPCG(1, 1))
	dir := t.TempDir()
	models := map[string]model{}
	db := openDB(t, dir)
	for _, name := range []string{"a", "b", "c"} {
		list := randomFeatures(rng, 1500)
		settings := Settings{Title: new("title " + name), Index: new(index.RStar)}
		_, err := db.Import(t.Context(), name, source(list), ImportOptions{Settings: settings})
		check(t, err)
		models[name] = model{}
		models[name].put(list...)
	}
	check(t, db.Close())
	db, err := Open(dir, Options{Logger: slog.New(slog.DiscardHandler)})
	check(t, err)
	for id := 1491; id <= 1510; id++ {
		f := randomFeature(rng, id)
		_, err := db.Put(t.Context(), "a", f, PutOptions{})
		check(t, err)
		models["a"].put(f)
	}
	check(t, db.Delete(t.Context(), "a", IntID(1), Condition{}))
	delete(models["a"], "1")
	crash(t, db)
	return dir, models
}

func alter(t *testing.T, dir, name string, change func([]byte) []byte) {
	path := filepath.Join(dir, "badger", name)
	data, err := os.ReadFile(path)
	check(t, err)
	check(t, os.WriteFile(path, change(data), 0o600))
}

func salvaged(t *testing.T, dir string) (SalvageReport, *Snapshot) {
	to := filepath.Join(t.TempDir(), "new")
	report, err := Salvage(t.Context(), dir, to, Options{})
	check(t, err)
	snapshot := openDB(t, to).Snapshot()
	t.Cleanup(snapshot.Close)
	return report, snapshot
}

// copiedOf counts the model's features that a collection has, and fails on any other.
func copiedOf(t *testing.T, snapshot *Snapshot, name string, m model) int {
	c, err := snapshot.Collection(name)
	check(t, err)
	records, _ := ask(t, c, Query{})
	for _, r := range records {
		f := m[r.ID().String()]
		if item, _ := f.item(new(props.Cleaner)); r.Version() != layer.Version(item) {
			t.Fatalf("%s has a feature %s that was not stored", name, r.ID())
		}
	}
	return len(records)
}

func TestAllIsSalvagedWhenOnlyTheManifestIsLost(t *testing.T) {
	dir, models := killedFolder(t)
	check(t, os.Remove(filepath.Join(dir, "badger", "MANIFEST")))
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrDamaged) {
		t.Fatalf("opening gave %v", err)
	}
	report, snapshot := salvaged(t, dir)
	if len(report.Problems) != 1 || len(report.Collections) != 3 {
		t.Fatalf("the report is %+v", report)
	}
	for name, m := range models {
		check(t, m.differences(t, snapshot, name))
		c, _ := snapshot.Collection(name)
		if info := c.Info(); info.Title != "title "+name || info.Index != index.RStar {
			t.Errorf("%s has the settings %+v", name, info)
		}
	}
}

func TestSalvageListsADamagedPageAndCopiesTheRest(t *testing.T) {
	dir, models := killedFolder(t)
	alter(t, dir, "000001.sst", func(data []byte) []byte {
		data[len(data)/2] ^= 1
		return data
	})
	report, snapshot := salvaged(t, dir)
	check(t, models["a"].differences(t, snapshot, "a"))
	check(t, models["c"].differences(t, snapshot, "c"))
	lost := 1500 - copiedOf(t, snapshot, "b", models["b"])
	problems := strings.Join(report.Collections[1].Problems, "; ")
	if lost == 0 || lost > 64 || !strings.Contains(problems, fmt.Sprintf(": %d features within the box", lost)) {
		t.Errorf("%d features were lost, and the report says %q", lost, problems)
	}
}

func TestSalvageReadsACutTableAsFarAsItGoes(t *testing.T) {
	dir, models := killedFolder(t)
	alter(t, dir, "000001.sst", func(data []byte) []byte { return data[:len(data)*45/100] })
	report, snapshot := salvaged(t, dir)
	check(t, models["a"].differences(t, snapshot, "a"))
	some := copiedOf(t, snapshot, "b", models["b"])
	if some == 0 || some == 1500 || report.Collections[1].Problems == nil || report.Collections[2].Problems == nil {
		t.Errorf("b has %d features, and the report is %+v", some, report)
	}
}

func TestSalvageKeepsTheFeaturesOfALostHead(t *testing.T) {
	dir, models := killedFolder(t)
	alter(t, dir, "000001.sst", func(data []byte) []byte {
		return bytes.Replace(data, []byte("title b"), []byte("title x"), 1)
	})
	_, snapshot := salvaged(t, dir)
	check(t, models["b"].differences(t, snapshot, "unnamed-2"))
}

func TestSalvageAppliesTheEditsPastDamageInTheJournal(t *testing.T) {
	dir, models := killedFolder(t)
	alter(t, dir, "JOURNAL", func(data []byte) []byte {
		data[20] ^= 1
		return data
	})
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrDamaged) {
		t.Fatalf("opening gave %v", err)
	}
	report, snapshot := salvaged(t, dir)
	c, err := snapshot.Collection("a")
	check(t, err)
	if c.Info().Count != len(models["a"]) || len(report.Problems) != 1 {
		t.Errorf("%d of %d features, and the problems %q", c.Info().Count, len(models["a"]), report.Problems)
	}
	if _, err := Salvage(t.Context(), dir, dir, Options{}); !errors.Is(err, ErrInvalid) {
		t.Errorf("salvaging a folder into itself gave %v", err)
	}
}

func TestAReadOnlyFolderShowsItsJournalAndRefusesWrites(t *testing.T) {
	dir, models := killedFolder(t)
	db, err := Open(dir, Options{ReadOnly: true})
	check(t, err)
	defer func() { check(t, db.Close()) }()
	snapshot := db.Snapshot()
	defer snapshot.Close()
	check(t, models["a"].differences(t, snapshot, "a"))
	_, errPut := db.Put(t.Context(), "a", Feature{}, PutOptions{})
	_, errImport := db.Import(t.Context(), "a", source(nil), ImportOptions{})
	errConfigure := db.Configure(t.Context(), "a", Settings{Index: new(index.Hilbert)})
	if errPut == nil || errImport == nil || errConfigure == nil || db.Drop(t.Context(), "a") == nil {
		t.Error("a write succeeded")
	}
}

// pointGrid has the ids from first to last, in rows of a hundred points.
func pointGrid(t *testing.T, first, last int) Source {
	var list []Feature
	for id := first; id <= last; id++ {
		point, err := Point(float64(id%100), float64(id/100)/3)
		check(t, err)
		list = append(list, Feature{ID: IntID(int64(id)), Geometry: point, Properties: fmt.Appendf(nil, `{"v":%d}`, id%7)})
	}
	return source(list)
}

// gridFolder is closed, and has a collection "c" of that many points.
func gridFolder(t *testing.T, count int) string {
	dir := t.TempDir()
	db := openDB(t, dir)
	_, err := db.Import(t.Context(), "c", pointGrid(t, 1, count), ImportOptions{})
	check(t, err)
	check(t, db.Close())
	return dir
}

// rewriteStore commits the batch that change fills to a closed folder.
func rewriteStore(t *testing.T, dir string, change func(*kv.Store, *kv.Batch)) {
	store, err := kv.Open(dir, kv.Options{})
	check(t, err)
	var batch kv.Batch
	change(store, &batch)
	check(t, store.Commit(&batch))
	check(t, store.Close())
}

func TestASalvagedCollectionCountsAsEditedAndGivesNoIDTwice(t *testing.T) {
	for _, lastID := range []int64{100, 500} {
		dir := gridFolder(t, 100)
		db, err := Open(dir, Options{Logger: slog.New(slog.DiscardHandler)})
		check(t, err)
		_, err = db.Put(t.Context(), "c", Feature{ID: IntID(lastID)}, PutOptions{})
		check(t, err)
		check(t, db.Delete(t.Context(), "c", IntID(lastID), Condition{}))
		if lastID == 100 {
			check(t, db.Close()) // Only the head knows of the id.
		} else {
			crash(t, db) // Only the journal does.
		}
		_, snapshot := salvaged(t, dir)
		c, err := snapshot.Collection("c")
		check(t, err)
		if got := c.layer.Head().LastID; got != lastID || !c.Info().Edited {
			t.Errorf("the last id is %d and not %d, or edited is %v", got, lastID, c.Info().Edited)
		}
	}
}

func TestSalvageTakesPagesThatAreNewerThanTheHead(t *testing.T) {
	dir := gridFolder(t, 100)
	var head []byte
	rewriteStore(t, dir, func(store *kv.Store, batch *kv.Batch) {
		var err error
		head, err = store.Get(layer.HeadKey("c"), nil)
		check(t, err)
		batch.Set(layer.HeadKey("c"), head)
	})
	db := openDB(t, dir)
	check(t, db.Delete(t.Context(), "c", IntID(1), Condition{}))
	_, err := db.Import(t.Context(), "c", pointGrid(t, 101, 1100), ImportOptions{Append: true})
	check(t, err)
	check(t, db.Close())
	rewriteStore(t, dir, func(_ *kv.Store, batch *kv.Batch) { batch.Set(layer.HeadKey("c"), head) })
	expect := func(want int) {
		report, _ := salvaged(t, dir)
		if c := report.Collections[0]; c.Count != want || !strings.Contains(strings.Join(c.Problems, ";"), "later than") {
			t.Errorf("the report is %+v, and should have %d features", report, want)
		}
	}
	expect(99)
	check(t, os.Remove(filepath.Join(dir, "badger", "MANIFEST")))
	expect(1099)
}

func TestADamagedPageFailsOnlyTheQueriesThatNeedIt(t *testing.T) {
	dir := gridFolder(t, 10_000)
	rewriteStore(t, dir, func(store *kv.Store, batch *kv.Batch) {
		var last []byte
		check(t, store.Scan(append(layer.GenerationKey(1), 'p'), func(key []byte, _ func() ([]byte, error)) error {
			last = bytes.Clone(key)
			return nil
		}))
		batch.Set(last, []byte("junk"))
	})
	snapshot := openDB(t, dir).Snapshot()
	defer snapshot.Close()
	c, err := snapshot.Collection("c")
	check(t, err)
	want := 0
	for id := 6000; id < 10_000; id++ {
		if id%100 >= 70 && id%7 == 3 {
			want++
		}
	}
	for range 2 {
		result, err := c.Query(t.Context(), Query{BBox: &Box{70, 20, 99, 33}, Filter: "v=3", Limit: 10})
		check(t, err)
		if result.Matched != want {
			t.Errorf("%d matched, and not %d", result.Matched, want)
		}
	}
	if _, err := c.Query(t.Context(), Query{Filter: "v=3", Limit: 10_000}); !errors.Is(err, ErrDamaged) {
		t.Errorf("a query of every page gave %v", err)
	}
}
