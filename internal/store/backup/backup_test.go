package backup

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestEveryCutAndFlippedBitOfABackupIsFound(t *testing.T) {
	read := func(backup []byte) error {
		r, err := NewReader(bytes.NewReader(backup))
		for key := []byte{0}; err == nil && len(key) > 0; {
			key, _, err = r.Next()
		}
		return err
	}
	var out bytes.Buffer
	w := NewWriter(&out)
	written := errors.Join(w.Add([]byte("a"), []byte("one")), w.Add([]byte("b"), nil), w.Add([]byte("c"), []byte("a longer third")), w.Finish())
	whole := out.Bytes()
	if err := errors.Join(written, read(whole)); err != nil {
		t.Fatal(err)
	}
	for i := range whole {
		if read(whole[:i]) == nil {
			t.Errorf("the first %d bytes were accepted", i)
		}
		for bit := range 8 {
			changed := slices.Clone(whole)
			changed[i] ^= 1 << bit
			if read(changed) == nil {
				t.Errorf("bit %d of byte %d may flip", bit, i)
			}
		}
	}
	if read(append(whole, whole...)) == nil {
		t.Error("two backups in one file were accepted")
	}
	if err := read(bytes.Replace(whole, []byte("format 2"), []byte("format 3"), 1)); err == nil || !strings.Contains(err.Error(), "newer Plat") {
		t.Errorf("a newer format gives %v", err)
	}
}
