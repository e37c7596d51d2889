package features

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"plat/index"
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
		before, _ := ask(t, was, Query{})
		after, _ := ask(t, is, Query{})
		same := slices.EqualFunc(before, after, func(a, b Record) bool { return a.Version() == b.Version() })
		head, oldHead := is.layer.Head(), was.layer.Head()
		if problems := problemsOf(t, is); !same || !reflect.DeepEqual(head, oldHead) || problems != "" {
			t.Errorf("%s: same features: %v; head %v, was %v; %s", name, same, head, oldHead, problems)
		}
	}
}
