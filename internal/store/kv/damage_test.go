package kv

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"plat/internal/store/format"
)

// fingerprint lists a folder's files with their checksums.
func fingerprint(t *testing.T, dir string) map[string]uint32 {
	sums := map[string]uint32{}
	check(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		sums[path] = format.Sum(nil, data)
		return err
	}))
	return sums
}

// usedFolder has tables on two levels and a log, as a kill leaves them.
func usedFolder(t *testing.T) (string, model) {
	rng := rand.New(rand.NewPCG(2, 2))
	s := open(t, t.TempDir())
	m := model{}
	for round := range 4 {
		for range 3 {
			check(t, s.Commit(m.batch(rng, 60, 3000)))
		}
		if round == 1 {
			check(t, s.running.DropPrefix(marker.key)) // It merges.
		}
		if round < 3 {
			s.writing.Lock()
			check(t, s.rest(stopPatience))
			s.writing.Unlock()
		}
	}
	dir := killedCopy(t, s)
	// Copying is quicker without the zeros.
	for path := range fingerprint(t, dir) {
		data, err := os.ReadFile(path)
		check(t, err)
		check(t, os.Truncate(path, int64(min(len(data), len(bytes.TrimRight(data, "\x00"))+32))))
	}
	return dir, m
}

// eachHarm calls try with copies of a folder, each with one file lost, cut or changed.
func eachHarm(t *testing.T, dir string, try func(harmed, how string)) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, path := range slices.Sorted(maps.Keys(fingerprint(t, dir))) {
		name, _ := filepath.Rel(dir, path)
		data, err := os.ReadFile(path)
		check(t, err)
		for round := range 14 {
			harmed := copyOf(t, dir)
			target := filepath.Join(harmed, name)
			at := rng.IntN(len(data) + 1)
			if round%4 == 1 {
				at = max(len(data)-rng.IntN(200), 0) // The indexes and the last records are there.
			}
			switch {
			case round == 0 || at == len(data):
				check(t, os.Remove(target))
			case round < 6:
				check(t, os.Truncate(target, int64(at)))
			default:
				changed := slices.Clone(data)
				changed[at] ^= 1 << rng.IntN(8)
				check(t, os.WriteFile(target, changed, 0o600))
			}
			try(harmed, fmt.Sprintf("%s, harm %d at byte %d of %d", name, round, at, len(data)))
			check(t, os.RemoveAll(harmed))
		}
	}
}

var quiet = slog.New(slog.DiscardHandler)

func TestADamagedFolderIsWholeOrSaysSoAndIsNotChanged(t *testing.T) {
	dir, m := usedFolder(t)
	var whole, told int
	eachHarm(t, dir, func(harmed, how string) {
		before := fingerprint(t, harmed)
		s, err := Open(harmed, Options{ReadOnly: true, Logger: quiet})
		if err == nil {
			err = s.Verify()
			if err == nil {
				m.expect(t, s, how)
			}
			check(t, s.Close())
		}
		if !maps.Equal(before, fingerprint(t, harmed)) {
			t.Fatalf("%s: reading changed the folder", how)
		}
		if err != nil {
			told++
			expectNoHiding(t, harmed, how, err)
			return
		}
		// What is whole can be written to as well.
		whole++
		s, err = Open(harmed, Options{Logger: quiet})
		check(t, err)
		after := maps.Clone(m)
		check(t, s.Commit(after.batch(rand.New(rand.NewPCG(4, 4)), 3, 100)))
		after.expect(t, s, how+", and written to")
		check(t, s.Close())
	})
	if whole < 20 || told < 20 {
		t.Errorf("%d folders were whole, and %d said that they were not", whole, told)
	}
}

// expectNoHiding writes to a damaged folder, which must stay known as such.
func expectNoHiding(t *testing.T, dir, how string, cause error) {
	if !errors.Is(cause, ErrDamaged) && !errors.Is(cause, format.ErrNewer) {
		t.Fatalf("%s: %v", how, cause)
	}
	before := fingerprint(t, dir)
	s, err := Open(dir, Options{Logger: quiet})
	if err != nil {
		if !maps.Equal(before, fingerprint(t, dir)) {
			t.Fatalf("%s: a refused opening changed the folder", how)
		}
		return
	}
	var b Batch
	b.Set([]byte("z"), nil)
	check(t, s.Commit(&b))
	if !errors.Is(s.Verify(), ErrDamaged) {
		t.Fatalf("%s: a write hid the damage", how)
	}
	check(t, s.Close())
}

func TestWhatIsSoundCanBeReadFromAnyDamagedFolder(t *testing.T) {
	dir, m := usedFolder(t)
	eachHarm(t, dir, func(harmed, how string) {
		problems := 0
		s, err := OpenDamaged(harmed, Options{Logger: quiet}, func(string) { problems++ })
		if errors.Is(err, format.ErrNewer) {
			return
		}
		check(t, err)
		defer func() { check(t, s.Close()) }()
		same := 0
		for key, want := range m {
			if got, err := s.Get([]byte(key), nil); err == nil && bytes.Equal(got, want) {
				same++
			}
		}
		// No file has two thirds of the values.
		if same < len(m)/3 || same < len(m) && problems == 0 {
			t.Fatalf("%s: %d of %d values, and %d problems", how, same, len(m), problems)
		}
	})
}

func TestTheLeadingBlocksOfACutTableAreFound(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	var b Batch
	for i := range 100 {
		b.Set(fmt.Appendf(nil, "k%03d", i), noise(20_000+i))
	}
	check(t, s.Commit(&b))
	check(t, s.Close())
	check(t, os.Truncate(filepath.Join(s.engine, "000001.sst"), 1_000_000))
	s, err := OpenDamaged(dir, Options{}, func(string) {})
	check(t, err)
	defer func() { check(t, s.Close()) }()
	if found, err := contentsOf(s); err != nil || len(found) < 42 || len(found) > 50 {
		t.Errorf("%d of 100 values were found in half of the table (%v)", len(found), err)
	}
}

// Badger lists a flushed table before the folder is synced, so a power cut can take the table and leave its log.
func TestATableWhoseLogIsStillThereMayBeMissing(t *testing.T) {
	s := open(t, t.TempDir())
	m := model{}
	rng := rand.New(rand.NewPCG(5, 5))
	check(t, s.Commit(m.batch(rng, 50, 1000)))
	dir := killedCopy(t, s)
	check(t, s.Close())
	manifest, err := os.ReadFile(filepath.Join(s.engine, "MANIFEST"))
	check(t, err)
	check(t, os.WriteFile(filepath.Join(dir, format.EngineFolder, "MANIFEST"), manifest, 0o600))
	s = open(t, dir)
	check(t, s.Commit(m.batch(rng, 5, 1000)))
	m.expect(t, s, "after the power cut")
}

func TestAFolderThatLostItsFilesIsNotTakenForANewOne(t *testing.T) {
	for _, lost := range []string{format.EngineFolder, format.EngineFolder + "/*"} {
		dir, _ := usedFolder(t)
		paths, _ := filepath.Glob(filepath.Join(dir, lost))
		for _, path := range paths {
			check(t, os.RemoveAll(path))
		}
		if _, err := Open(dir, Options{}); !errors.Is(err, ErrDamaged) {
			t.Errorf("without %s: %v", lost, err)
		}
	}
}

func TestAValueThatLostItsStartIsNotScannedAsWhole(t *testing.T) {
	s := open(t, t.TempDir())
	var b Batch
	b.Set([]byte("k"), noise(chunkSize+10))
	check(t, s.Commit(&b))
	txn := s.running.NewTransaction(true)
	check(t, txn.Delete(chunkKey([]byte("k"), 0)))
	check(t, txn.Commit())
	if _, err := contentsOf(s); !errors.Is(err, ErrDamaged) {
		t.Errorf("scanning gave %v", err)
	}
}
