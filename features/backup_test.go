package features

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"plat/index"
	"plat/internal/store/page"
	"plat/storage"
)

func problemsOf(t *testing.T, c *Collection) string {
	problems, err := c.Check(t.Context())
	check(t, err)
	return strings.Join(problems, "; ")
}

func TestABackupIsItsSnapshotWhateverFollows(t *testing.T) {
	// With the default memory, the edited pages are still only in the journal.
	db, err := Open(t.TempDir(), Options{})
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	rng := rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"edited", "dropped"} {
		_, err := db.Import(t.Context(), name, source(randomFeatures(rng, 500)), ImportOptions{Settings: Settings{Index: new(index.RPlus)}})
		check(t, err)
	}
	edit := func() {
		for range 40 {
			_, err := db.Put(t.Context(), "edited", randomFeature(rng, rng.IntN(600)), PutOptions{})
			check(t, err)
		}
	}
	edit()
	snapshot := db.Snapshot()
	defer snapshot.Close()
	edit()
	check(t, db.Drop(t.Context(), "dropped"))

	var backup bytes.Buffer
	check(t, snapshot.Backup(t.Context(), &backup))
	dir := t.TempDir()
	check(t, storage.Restore(t.Context(), dir, &backup, storage.RestoreOptions{}))
	restored := openDB(t, dir)
	for _, name := range snapshot.Names() {
		was, err := snapshot.Collection(name)
		check(t, err)
		is := view(t, restored, name)
		before, _ := query(t, was, Query{})
		after, _ := query(t, is, Query{})
		same := slices.EqualFunc(before, after, func(a, b Record) bool { return a.Version() == b.Version() })
		if problems := problemsOf(t, is); !same || is.head != was.head || problems != "" {
			t.Errorf("%s: same features: %v; head %v, was %v; %s", name, same, is.head, was.head, problems)
		}
	}
}

func TestCheckFindsWhatDisagrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	store := func(c *Collection, p part, value []byte) {
		var batch storage.Batch
		batch.Set(c.key(p, 0, c.pages.at(0).revision), value)
		check(t, c.db.store.Commit(&batch))
	}
	for want, spoil := range map[string]func(*Collection){
		"do not match its summary": func(c *Collection) {
			p, _ := c.readPage(c.pages.at(1))
			store(c, pagePart, encodePage(page.Items(p.Records())).body)
		},
		"page 0": func(c *Collection) { store(c, pagePart, []byte("not a page")) },
		"not in the index": func(c *Collection) {
			for e := range c.tree.Snapshot().Search(everywhere) {
				c.tree.Delete(e)
				break
			}
		},
		"cannot be found by its id": func(c *Collection) { clear(c.ids.locators) },
		"given out again":           func(c *Collection) { c.head.LastID-- },
		"are listed":                func(c *Collection) { c.head.Features++ },
		"schema":                    func(c *Collection) { c.schema.Columns[0].Dates++ },
	} {
		c := importAll(t, openDB(t, t.TempDir()), "c", randomFeatures(rng, 200))
		if problems := problemsOf(t, c); problems != "" {
			t.Fatalf("a sound collection has %s", problems)
		}
		if spoil(c); !strings.Contains(problemsOf(t, c), want) {
			t.Errorf("want %q, got %q", want, problemsOf(t, c))
		}
	}
}

func TestABackupFailsOnAMissingPage(t *testing.T) {
	db := openDB(t, t.TempDir())
	c := importAll(t, db, "c", randomFeatures(rand.New(rand.NewPCG(1, 1)), 200))
	check(t, db.deleteKeys(c.pageKeys(1, c.pages.at(1).revision)))
	snapshot := db.Snapshot()
	defer snapshot.Close()
	if err := snapshot.Backup(t.Context(), io.Discard); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}
