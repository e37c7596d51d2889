package kv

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

func TestTwoRunsAreLoadedSideBySide(t *testing.T) {
	for _, valueBytes := range []int{10, 40_000, 200_000} {
		s := open(t, t.TempDir())
		want := model{}
		batch := func(key string) *Batch {
			want[key] = noise(valueBytes + len(want))
			var b Batch
			b.Set([]byte(key), want[key])
			return &b
		}
		l := s.Load()
		for i := range 20 {
			check(t, l.AddLast(batch(fmt.Sprintf("z%03d", i))))
			check(t, l.Add(batch(fmt.Sprintf("a%03d", i))))
		}
		check(t, l.Finish())
		l.Close()
		expectContents(t, s, want)
		expectContents(t, open(t, killedCopy(t, s)), want)
	}
}

func TestRunsThatOverlapAreRefused(t *testing.T) {
	var low, high Batch
	low.Set([]byte("a"), nil)
	high.Set([]byte("z"), nil)
	s := open(t, t.TempDir())
	for _, lastFirst := range []bool{false, true} {
		l := s.Load()
		var err error
		if lastFirst {
			check(t, l.AddLast(&low))
			err = l.Add(&high)
		} else {
			check(t, l.Add(&high))
			err = l.AddLast(&low)
		}
		if !errors.Is(err, errUnordered) {
			t.Errorf("got %v", err)
		}
		l.Close()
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
