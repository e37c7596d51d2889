package storage

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// addRun gives the loader several tables' worth of keys, with some values of two chunks.
func addRun(t *testing.T, l *Loader, prefix string, want model) {
	t.Helper()
	for i := range 20 {
		key := fmt.Sprintf("%s%03d", prefix, i)
		value := noise(30_000*(i%10) + len(want))
		var b Batch
		b.Set([]byte(key), value)
		check(t, l.Add(&b))
		want[key] = value
	}
}

func load(t *testing.T, s *Store, prefix string, want model) {
	t.Helper()
	l := s.Load()
	defer l.Close()
	addRun(t, l, prefix, want)
	check(t, l.Finish())
}

func expectContents(t *testing.T, s *Store, want model) {
	t.Helper()
	want.expect(t, s, "after a load")
	if left, _ := filepath.Glob(filepath.Join(s.dir, "plat-scratch-*")); len(left) > 0 {
		t.Fatalf("%v are left", left)
	}
}

func TestLoadsReadLikeCommits(t *testing.T) {
	s := open(t, t.TempDir())
	want := model{}
	// The third lies amid a table's keys, and the fourth sets keys that were deleted.
	for _, prefix := range []string{"m", "z", "m01-", "z"} {
		var b Batch
		if _, isStored := want[prefix+"000"]; isStored {
			for i := range 20 {
				b.Delete(fmt.Appendf(nil, "%s%03d", prefix, i))
			}
		}
		check(t, s.Commit(&b))
		load(t, s, prefix, want)
		expectContents(t, s, want)
		check(t, s.commitMarker()) // Badger now answers.
		expectContents(t, s, want)
		expectContents(t, open(t, killedCopy(t, s)), want)
	}
}

func TestAnUnfinishedLoadLeavesNothing(t *testing.T) {
	s := open(t, t.TempDir())
	l := s.Load()
	addRun(t, l, "k", model{})
	expectContents(t, open(t, killedCopy(t, s)), model{})
	var b Batch
	b.Set([]byte("a"), nil)
	if err := l.Add(&b); !errors.Is(err, errUnordered) {
		t.Errorf("a key out of order gave %v", err)
	}
	l.Close()
	expectContents(t, s, model{})
}

func TestAManifestCutBeforeALoadShows(t *testing.T) {
	s := open(t, t.TempDir())
	load(t, s, "k", model{})
	check(t, s.commitMarker())
	dir := killedCopy(t, s)
	path := filepath.Join(dir, "badger", "MANIFEST")
	info, err := os.Stat(path)
	check(t, err)
	for size := info.Size() - 1; size >= 0; size-- {
		check(t, os.Truncate(path, size))
		if _, err := Open(dir, Options{}); !errors.Is(err, ErrDamaged) {
			t.Fatalf("cut to %d bytes, it gave %v", size, err)
		}
	}
}
