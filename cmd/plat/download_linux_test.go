package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestADownloadGoesThroughALinkOrIntoAPipe(t *testing.T) {
	dir := t.TempDir()
	scratch := folderWith(t, "file", "point.json")
	path := func(name string) string { return filepath.Join(scratch, name) }
	check(t, os.WriteFile(path("point.json"), []byte(`{"type":"Point","coordinates":[1,2]}`), 0o600))
	mustRun(t, "import", path("point.json"), "--data", dir)
	check(t, os.Symlink(path("file"), path("link")))
	check(t, syscall.Mkfifo(path("pipe"), 0o600))
	pipe, err := os.OpenFile(path("pipe"), os.O_RDWR, 0) // It has room for so small a backup.
	check(t, err)
	defer func() { _ = pipe.Close() }()

	for name, kind := range map[string]os.FileMode{"link": os.ModeSymlink, "pipe": os.ModeNamedPipe} {
		mustRun(t, "backup", "--data", dir, "-o", path(name))
		if info, err := os.Lstat(path(name)); err != nil || info.Mode().Type() != kind {
			t.Fatalf("the %s was replaced (%v)", name, err)
		}
	}
	linked, err := os.ReadFile(path("file"))
	check(t, err)
	piped := make([]byte, len(linked))
	_, err = pipe.Read(piped)
	check(t, err)
	if !strings.HasPrefix(string(linked), "plat backup") || string(piped) != string(linked) {
		t.Errorf("the file has %.40q, and the pipe %.40q", linked, piped)
	}
}
