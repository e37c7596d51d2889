package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestRepackKeepsAFoldersFeatures(t *testing.T) {
	dir := t.TempDir()
	mustRun(t, "import", "../../examples/rivers.geojson", "--data", dir)
	exported := func() []string {
		path := filepath.Join(t.TempDir(), "rivers.ndjson")
		mustRun(t, "export", "rivers", "-o", path, "--data", dir)
		text, err := os.ReadFile(path)
		check(t, err)
		return slices.Sorted(strings.Lines(string(text)))
	}
	before := exported()
	if out := mustRun(t, "repack", "rivers", "--data", dir); out != "repacked rivers\n" {
		t.Errorf("repack printed %q", out)
	}
	if !slices.Equal(before, exported()) {
		t.Error("the features have changed")
	}
	mustFail(t, "nosuch", "repack", "nosuch", "--data", dir)
}
