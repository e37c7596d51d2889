package kv

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"plat/internal/store/format"
)

func open(t *testing.T, dir string) *Store {
	t.Helper()
	s, err := Open(dir, Options{})
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{byte(n)}).Read(data)
	return data
}

func TestValuesOfAnySizeSurviveAReopen(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	sizes := []int{0, 1, chunkSize, chunkSize + 1, 20 << 20}
	var batch Batch
	for i, size := range sizes {
		batch.Set([]byte{'k', byte(i)}, noise(size))
	}
	check(t, s.Commit(&batch))
	check(t, s.Close())

	s = open(t, dir)
	var deletions Batch
	check(t, s.Scan([]byte("k"), func(key []byte, value func() ([]byte, error)) error {
		scanned, err := value()
		got, getErr := s.Get(key, nil)
		if want := noise(sizes[key[1]]); !bytes.Equal(scanned, want) || !bytes.Equal(got, want) {
			t.Errorf("the value of %d bytes came back as %d and %d", len(want), len(scanned), len(got))
		}
		deletions.Delete(key)
		return errors.Join(err, getErr)
	}))
	check(t, s.Commit(&deletions))
	if key, err := s.Next(nil); key != nil || err != nil || len(deletions.writes) != len(sizes) {
		t.Errorf("after %d deletions there is still key %x (%v)", len(deletions.writes), key, err)
	}
	if _, err := s.Get([]byte{'k', 4}, nil); !errors.Is(err, ErrNotFound) {
		t.Errorf("a deleted key gives %v", err)
	}
}

func TestAHeldFolderIsRefused(t *testing.T) {
	dir := t.TempDir()
	open(t, dir)
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrInUse) {
		t.Errorf("got %v", err)
	}
}

func TestANewerFormatIsRefusedUntouched(t *testing.T) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, format.VersionFile), []byte("plat data format 3\n"), 0o600))
	_, err := Open(dir, Options{})
	if entries, _ := os.ReadDir(dir); err == nil || !strings.Contains(err.Error(), "newer Plat") || len(entries) != 1 {
		t.Errorf("got %v and %d files", err, len(entries))
	}
}

func TestOpensPastEmptyLogFiles(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	var batch Batch
	batch.Set([]byte("k"), []byte("v"))
	check(t, s.Commit(&batch))
	check(t, s.Close())
	for _, name := range []string{"00007.mem", "00008.mem", "000009.vlog"} {
		check(t, os.WriteFile(filepath.Join(dir, format.EngineFolder, name), nil, 0o600))
	}
	if got, err := open(t, dir).Get([]byte("k"), nil); string(got) != "v" {
		t.Errorf("got %q, %v", got, err)
	}
}
