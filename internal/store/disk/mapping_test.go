package disk

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/dgraph-io/ristretto/v2/z"

	"plat/internal/fault"
)

func TestAMappingLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	m, err := NewMapping(dir, 100_000)
	if err != nil {
		t.Fatal(err)
	}
	err = m.Fill(func() error {
		m.Bytes[99_999] = 7
		return os.ErrClosed
	})
	if !errors.Is(err, os.ErrClosed) || len(m.Bytes) != 100_000 || m.Bytes[99_999] != 7 {
		t.Errorf("got %d bytes, and %v", len(m.Bytes), err)
	}
	m.Close()
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
}

// A write past the end of a mapped file faults just as one that finds no space does.
func TestAFaultInAMappingIsAnError(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("mapping a file extends it")
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "empty"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	data, err := z.Mmap(file, true, 1<<16)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = z.Munmap(data) }()
	err = new(Mapping).Fill(func() error {
		copy(data, make([]byte, len(data)))
		return nil
	})
	if !errors.Is(err, fault.ErrNoSpace) {
		t.Errorf("got %v", err)
	}
}
