package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const rivers = "../../examples/rivers.geojson"

func folderWith(t *testing.T, names ...string) string {
	dir := t.TempDir()
	for _, name := range names {
		check(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	return dir
}

func TestStartingADataFolderAmongOtherFilesWarnsOnce(t *testing.T) {
	const warning = "holds other files"
	dir := folderWith(t, "notes.txt")
	backup := filepath.Join(t.TempDir(), "backup")
	first := mustRun(t, "import", rivers, "--data", dir)
	second := mustRun(t, "import", rivers, "--data", dir)
	if !strings.Contains(first, warning) || strings.Contains(second, warning) {
		t.Errorf("the first import printed %q, and the second %q", first, second)
	}
	mustRun(t, "backup", "--data", dir, "-o", backup)
	if out := mustRun(t, "restore", backup, "--data", folderWith(t, "notes.txt")); !strings.Contains(out, warning) {
		t.Errorf("restore printed %q", out)
	}
	p := start(t, folderWith(t, "notes.txt"))
	p.kill()
	if !strings.Contains(p.log.String(), warning) {
		t.Errorf("serve logged %q", &p.log)
	}
	if out := mustRun(t, "import", rivers, "--data", folderWith(t, "lost+found", ".keep")); strings.Contains(out, warning) {
		t.Errorf("on a new volume, import printed %q", out)
	}
}

func TestOnlyAnImportMakesADataFolder(t *testing.T) {
	dir := folderWith(t, "notes.txt")
	for _, command := range [][]string{{"list"}, {"check"}, {"drop", "c"}, {"backup", "-o", "-"}, {"export", "c", "-o", "-"}} {
		mustFail(t, "no data folder", append(command, "--data", dir)...)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the folder now holds %v", entries)
	}
}
