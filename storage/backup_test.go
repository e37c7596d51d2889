package storage

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func backupOf(t *testing.T, values ...[]byte) []byte {
	var out bytes.Buffer
	w := NewBackupWriter(&out)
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

func TestEveryCutAndFlippedBitOfABackupIsFound(t *testing.T) {
	read := func(backup []byte) error {
		r, err := newBackupReader(bytes.NewReader(backup))
		for key := []byte{0}; err == nil && len(key) > 0; {
			key, _, err = r.next()
		}
		return err
	}
	whole := backupOf(t, []byte("one"), nil, noise(40))
	check(t, read(whole))
	for i := range whole {
		if read(whole[:i]) == nil {
			t.Errorf("the first %d bytes were accepted", i)
		}
		for bit := range 8 {
			changed := slices.Clone(whole)
			if changed[i] ^= 1 << bit; read(changed) == nil {
				t.Errorf("bit %d of byte %d may flip", bit, i)
			}
		}
	}
	if read(append(whole, whole...)) == nil {
		t.Error("two backups in one file were accepted")
	}
	if err := read(bytes.Replace(whole, []byte("format 1"), []byte("format 2"), 1)); err == nil || !strings.Contains(err.Error(), "newer Plat") {
		t.Errorf("a newer format gives %v", err)
	}
}

func TestARefusedRestoreChangesNothing(t *testing.T) {
	dir, first, second := filepath.Join(t.TempDir(), "data"), backupOf(t, noise(3*chunkSize)), backupOf(t, []byte("second"))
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
	check(t, os.Rename(filepath.Join(dir, engineFolder), filepath.Join(dir, formerFolder)))
	if !bytes.Equal(valueIn(t, dir), noise(3*chunkSize)) {
		t.Error("the first value has changed")
	}
	if check(t, restore(second, true)); string(valueIn(t, dir)) != "second" {
		t.Error("the second value did not replace the first")
	}
}
