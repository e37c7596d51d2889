package kv

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// model is what a store should hold.
type model map[string][]byte

func contentsOf(s *Store) (model, error) {
	found := model{}
	err := s.Scan(nil, func(key []byte, value func() ([]byte, error)) error {
		scanned, err := value()
		if err != nil {
			return err
		}
		got, err := s.Get(key, nil)
		if err == nil && !bytes.Equal(got, scanned) {
			return fmt.Errorf("a scan and a get differ at key %q", key)
		}
		found[string(key)] = got
		return err
	})
	return found, err
}

func (m model) expect(t *testing.T, s *Store, when string) {
	t.Helper()
	found, err := contentsOf(s)
	if err != nil || !maps.EqualFunc(found, m, bytes.Equal) {
		t.Fatalf("%s: %d keys, want %d (%v)", when, len(found), len(m), err)
	}
}

// batch makes random changes to the model, to keys under a few prefixes, and returns them.
func (m model) batch(rng *rand.Rand, writes, valueBytes int) *Batch {
	var b Batch
	for _, n := range rng.Perm(600)[:writes] {
		key := fmt.Appendf(nil, "%c%03d", 'a'+n/150, n)
		if rng.IntN(4) == 0 {
			b.Delete(key)
			delete(m, string(key))
			continue
		}
		value := noise(rng.IntN(valueBytes))
		b.Set(key, value)
		m[string(key)] = value
	}
	return &b
}

func (m model) drop(prefix string) {
	maps.DeleteFunc(m, func(key string, _ []byte) bool { return strings.HasPrefix(key, prefix) })
}

// copyOf is what a kill would leave of a folder whose store is not writing.
func copyOf(t *testing.T, dir string) string {
	to := t.TempDir()
	check(t, os.CopyFS(to, os.DirFS(dir)))
	return to
}

// killedCopy waits for Badger's background work, since copying takes time and a kill takes none.
func killedCopy(t *testing.T, s *Store) string {
	for {
		s.awaitMerges()
		logs, _ := filepath.Glob(filepath.Join(s.engine, "*.mem"))
		if s.running == nil {
			return copyOf(t, s.dir)
		}
		// A merge that is under way does not show as due.
		manifest := filepath.Join(s.engine, "MANIFEST")
		before, _ := os.ReadFile(manifest)
		to := t.TempDir()
		err := os.CopyFS(to, os.DirFS(s.dir))
		after, _ := os.ReadFile(manifest)
		if !errors.Is(err, os.ErrNotExist) && len(logs) <= 1 && len(before) == len(after) {
			check(t, err)
			return to
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// appendByHand commits as on a full disk.
func appendByHand(t *testing.T, s *Store, b *Batch) {
	s.writing.Lock()
	defer s.writing.Unlock()
	check(t, s.rest(stopPatience))
	_, err := s.commitAtRest(b, 0)
	check(t, err)
}

// Badger writes most of the files and package atrest the others, and each must read all that the other wrote.
func TestBadgerAndTheViewAtRestAgreeWithAModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	s := open(t, t.TempDir())
	m := model{}
	for step := range 60 {
		switch action := step % 10; action {
		case 2, 7:
			appendByHand(t, s, m.batch(rng, 20, 2000))
		case 4:
			prefix := string(rune('a' + rng.IntN(4)))
			check(t, s.Drop([]byte(prefix)))
			m.drop(prefix)
		case 6:
			check(t, s.Compact())
		case 3, 9:
			dir := killedCopy(t, s)
			check(t, s.Close())
			s = open(t, dir)
		default:
			check(t, s.Commit(m.batch(rng, 1+rng.IntN(200), 20_000)))
		}
		m.expect(t, s, fmt.Sprint("step ", step))
		check(t, s.Verify())
	}
}

func TestDeletingEverythingIsNotTakenForLoss(t *testing.T) {
	dir := t.TempDir()
	for round := range 4 {
		s := open(t, dir)
		var set, remove Batch
		set.Set([]byte("key"), noise(1000))
		remove.Delete([]byte("key"))
		check(t, s.Commit(&set))
		if round%2 == 0 {
			check(t, s.Commit(&remove))
		} else {
			check(t, s.Drop([]byte("k")))
		}
		check(t, s.Commit(&remove))
		check(t, s.running.Flatten(1))
		model{}.expect(t, open(t, killedCopy(t, s)), fmt.Sprint("round ", round))
		check(t, s.Close())
	}
}

func TestDropAndCompactFreeSpace(t *testing.T) {
	s := open(t, t.TempDir())
	var set, remove Batch
	for i := range 300 {
		key := fmt.Appendf(nil, "%c%03d", 'a'+i/100, i)
		set.Set(key, noise(50_000+i))
		if i < 100 {
			remove.Delete(key)
		}
	}
	check(t, s.Commit(&set))
	check(t, s.Commit(&remove))
	check(t, s.Compact())
	if size := s.size().TableBytes; size > 11e6 {
		t.Errorf("two thirds of 15 MB take %d bytes", size)
	}
	check(t, s.Drop([]byte("b")))
	if size := s.size().TableBytes; size > 5.6e6 || size < 5e6 {
		t.Errorf("a third of 15 MB takes %d bytes", size)
	}
}

func TestTheLogOfARunWithMoreMemoryIsRecovered(t *testing.T) {
	s, err := Open(t.TempDir(), Options{Memory: 1 << 30})
	check(t, err)
	m := model{}
	var b Batch
	for i := range 70 {
		key := fmt.Sprintf("k%03d", i)
		m[key] = noise(100_000 + i)
		b.Set([]byte(key), m[key])
	}
	check(t, s.Commit(&b))
	small := open(t, killedCopy(t, s))
	check(t, s.Close())
	check(t, small.Commit(m.batch(rand.New(rand.NewPCG(1, 1)), 5, 100)))
	m.expect(t, small, "with less memory")
}
