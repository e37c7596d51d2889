package disk

import (
	"os"
	"path/filepath"
	"testing"
)

func TestSweepRemovesScratchFoldersAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	folder, err := NewScratchFolder(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{filepath.Join(folder, "inner"), ScratchPath(dir), filepath.Join(dir, "kept")} {
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	SweepScratch(dir)
	if left, _ := os.ReadDir(dir); len(left) != 1 || left[0].Name() != "kept" {
		t.Errorf("the folder has %v", left)
	}
}
