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
