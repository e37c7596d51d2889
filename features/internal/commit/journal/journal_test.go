package journal

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"plat/internal/fault"
	"plat/internal/store/format"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAJournalKeepsWholeRecordsAndReportsDamageBeforeItsLast(t *testing.T) {
	dir := t.TempDir()
	check(t, os.Mkdir(filepath.Join(dir, format.EngineFolder), 0o700))
	j, err := Open(dir)
	check(t, err)
	defer j.Close()
	replay := func() (records [][]byte, err error) {
		for record, err := range j.Replay() {
			if err != nil {
				return nil, err
			}
			records = append(records, record)
		}
		return records, nil
	}
	written := [][]byte{[]byte("first"), []byte("the second, and more"), []byte("third one")}
	for _, record := range written {
		check(t, j.Append(record, 0))
	}
	content, err := os.ReadFile(j.file.Name())
	check(t, err)
	end := int(j.size)
	lastStart := end - headerBytes - 9
	for at := range end {
		changed := slices.Clone(content[:end+50])
		changed[at] ^= 0x10
		check(t, os.WriteFile(j.file.Name(), changed, 0o600))
		records, err := replay()
		if at < lastStart && !errors.Is(err, fault.ErrDamaged) || at >= lastStart && (err != nil || len(records) != 2) {
			t.Fatalf("byte %d changed: %d records, %v", at, len(records), err)
		}
	}
	check(t, j.Append(written[2], 0))
	if records, err := replay(); err != nil || !slices.EqualFunc(records, written, bytes.Equal) {
		t.Errorf("after a torn record was written again: %d records, %v", len(records), err)
	}
	check(t, j.Clear())
	if records, err := replay(); err != nil || records != nil {
		t.Errorf("once cleared: %d records, %v", len(records), err)
	}
}
