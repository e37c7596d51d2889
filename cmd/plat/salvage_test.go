package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSalvageTellsWhatItCopied(t *testing.T) {
	dir, to := t.TempDir(), filepath.Join(t.TempDir(), "new")
	mustRun(t, "import", "--data", dir, "../../examples/countries.geojson")
	check(t, os.Truncate(filepath.Join(dir, "badger", "MANIFEST"), 10))
	mustFail(t, "plat salvage", "check", "--data", dir)
	mustFail(t, "plat salvage", "serve", "--data", dir, "--listen", "127.0.0.1:0")
	report := mustRun(t, "salvage", "--data", dir, "-o", to)
	if !strings.Contains(report, "countries: 177 features copied") || !strings.Contains(report, "MANIFEST") {
		t.Errorf("the report is: %s", report)
	}
	if report := mustRun(t, "check", "--data", to); report != "countries: ok, 177 features\n" {
		t.Errorf("the new folder: %s", report)
	}
}

// Format 1 has no witnesses, but its journal tells of a collection that the other files have lost.
func TestEditsToAMissingCollectionShowALoss(t *testing.T) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata/format1/data")))
	for _, name := range []string{"MANIFEST", "000002.sst", "000003.sst"} {
		check(t, os.Remove(filepath.Join(dir, "badger", name)))
	}
	mustFail(t, "collection that is missing", "check", "--data", dir)
	mustFail(t, "collection that is missing", "serve", "--data", dir, "--listen", "127.0.0.1:0")
}
