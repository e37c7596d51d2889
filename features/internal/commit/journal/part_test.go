package journal

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"plat/features/internal/sample"
	"plat/internal/fault"
	"plat/internal/store/format"
)

var check = sample.Check

var written = [][]byte{[]byte("first"), []byte("the second, and more"), []byte("third one")}

// killed returns a folder whose journal has the written records, and that file's used part.
func killed(t *testing.T) (dir string, content []byte) {
	dir = t.TempDir()
	check(t, os.Mkdir(filepath.Join(dir, format.EngineFolder), 0o700))
	j := At(dir)
	t.Cleanup(j.Close)
	for _, record := range written {
		check(t, j.Append(record))
	}
	content, err := os.ReadFile(j.active.path)
	check(t, err)
	return dir, content[:j.active.size]
}

// readAs reads the folder's journal once it has that content.
func readAs(t *testing.T, dir string, content []byte) (*Journal, Contents) {
	j := At(dir)
	t.Cleanup(j.Close)
	check(t, os.WriteFile(j.active.path, content, 0o600))
	found, err := j.Read()
	check(t, err)
	if after, _ := os.ReadFile(j.active.path); !bytes.Equal(after, content) {
		t.Fatal("reading changed the journal")
	}
	return j, found
}

func TestOnlyTheLastRecordMayBeTorn(t *testing.T) {
	dir, content := killed(t)
	lastStart := len(content) - headerBytes - len(written[2])
	expect := func(harm string, at int, found Contents, forgivable bool) {
		forgiven := found.Damage == nil && found.Torn && len(found.Records) == 2
		if forgivable && !forgiven || !forgivable && !errors.Is(found.Damage, fault.ErrDamaged) {
			t.Fatalf("%s at byte %d: %+v", harm, at, found)
		}
	}
	for at := range content {
		changed := slices.Concat(content, make([]byte, 50))
		changed[at] ^= 0x10
		_, found := readAs(t, dir, changed)
		expect("changed", at, found, at >= lastStart)
		if len(found.Records) != 2 {
			t.Fatalf("changed at byte %d: %d records can be salvaged", at, len(found.Records))
		}
		_, found = readAs(t, dir, content[:at])
		expect("cut", at, found, at > lastStart)
	}
}

func TestAMissingJournalIsDamage(t *testing.T) {
	dir, _ := killed(t)
	j := At(dir)
	check(t, os.Remove(j.active.path))
	if found, err := j.Read(); err != nil || !errors.Is(found.Damage, fault.ErrDamaged) {
		t.Errorf("got %+v, %v", found, err)
	}
}

func TestARecordThatWasNeverAcknowledgedIsDroppedInSilence(t *testing.T) {
	dir, content := killed(t)
	next := appendFramed(nil, []byte("half of this"), int64(len(content)))
	_, found := readAs(t, dir, slices.Concat(content, next[:len(next)-6]))
	if found.Damage != nil || found.Torn || len(found.Records) != 3 {
		t.Errorf("got %+v", found)
	}
}

func TestWritingGoesOnAfterATornRecord(t *testing.T) {
	dir, content := killed(t)
	j, _ := readAs(t, dir, content[:len(content)-3])
	check(t, j.Append(written[2]))
	found, err := At(dir).Read()
	if err != nil || found.Damage != nil || found.Torn || !slices.EqualFunc(found.Records, written, bytes.Equal) {
		t.Errorf("after a torn record was written again: %+v, %v", found, err)
	}
	check(t, j.Clear())
	found, err = At(dir).Read()
	if err != nil || found.Damage != nil || found.Records != nil {
		t.Errorf("once cleared: %+v, %v", found, err)
	}
}
