package storage

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"plat/internal/store/backup"
	"plat/internal/store/format"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// large is stored in several pieces.
var large = bytes.Repeat([]byte("0123456"), 120_000)

func backupOf(t *testing.T, values ...[]byte) []byte {
	var out bytes.Buffer
	w := backup.NewWriter(&out)
	for i, value := range values {
		check(t, w.Add([]byte{'a' + byte(i)}, value))
	}
	check(t, w.Finish())
	return out.Bytes()
}

func valueIn(t *testing.T, dir string) []byte {
	s, err := Open(dir, Options{})
	check(t, err)
	value, err := s.Get([]byte("a"), nil)
	check(t, errors.Join(err, s.Close()))
	return value
}

func TestARefusedRestoreChangesNothing(t *testing.T) {
	dir, first, second := filepath.Join(t.TempDir(), "data"), backupOf(t, large), backupOf(t, []byte("second"))
	restore := func(backup []byte, replace bool) error {
		return Restore(t.Context(), dir, bytes.NewReader(backup), RestoreOptions{Replace: replace})
	}
	err := restore(first[:len(first)-1], false)
	if _, missing := os.Stat(dir); !errors.Is(err, ErrDamaged) || missing == nil {
		t.Errorf("a cut-off backup gives %v, and leaves a folder: %v", err, missing == nil)
	}
	check(t, restore(first, false))
	if err := restore(second, false); !errors.Is(err, ErrNotEmpty) {
		t.Errorf("a folder with data gives %v", err)
	}
	if err := restore(second[:40], true); !errors.Is(err, ErrDamaged) {
		t.Errorf("a cut-off backup gives %v", err)
	}
	held, err := Open(dir, Options{})
	check(t, err)
	if err := restore(second, true); !errors.Is(err, ErrInUse) {
		t.Errorf("a held folder gives %v", err)
	}
	check(t, held.Close())
	// As if a restore had been killed between its two renames.
	check(t, os.Rename(filepath.Join(dir, format.EngineFolder), filepath.Join(dir, format.FormerFolder)))
	if !bytes.Equal(valueIn(t, dir), large) {
		t.Error("the first value has changed")
	}
	check(t, restore(second, true))
	if string(valueIn(t, dir)) != "second" {
		t.Error("the second value did not replace the first")
	}
}
