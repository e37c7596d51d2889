package main

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// fileOf writes a file of 100 polygons for the collection of that name.
func fileOf(t *testing.T, name string) string {
	path := filepath.Join(t.TempDir(), name+".geojson")
	check(t, os.WriteFile(path, polygons(1, 100, 0), 0o600))
	return path
}

func (p *process) expectCollections(want ...string) {
	p.t.Helper()
	var list struct{ Collections []struct{ ID string } }
	check(p.t, json.Unmarshal(p.must("GET", "/collections", nil), &list))
	var got []string
	for _, c := range list.Collections {
		got = append(got, c.ID)
	}
	slices.Sort(want)
	if !slices.Equal(got, want) {
		p.t.Fatalf("the collections are %q, and should be %q", got, want)
	}
}

// lines returns a collection's features as sorted text.
func (p *process) lines(collection string) []string {
	return slices.Sorted(strings.Lines(string(p.must("GET", "/collections/"+collection+"/export?f=ndjson", nil))))
}

func TestKeepExistingImportsOnlyWhatIsNew(t *testing.T) {
	dir, old := t.TempDir(), fileOf(t, "old")
	p := start(t, dir, "--keep-existing", old)
	p.must("PUT", "/collections/old/items/1", polygons(1, 1, 7))
	p.kill()
	t.Setenv("PLAT_KEEP_EXISTING", "true")
	p = start(t, dir, old, fileOf(t, "new"))
	p.expectCollections("new", "old")
	if p.tags("old")[1] != 7 || len(p.tags("new")) != 100 || !strings.Contains(p.printed, "old: kept") {
		t.Errorf("the edit is lost, or the new file is: %s", p.printed)
	}
}

func TestServeSavesEveryKindOfEditOnce(t *testing.T) {
	// Each takes the folder of a killed server to the one to start from.
	histories := map[string]func(t *testing.T, dir string) string{
		"kill": func(_ *testing.T, dir string) string { return dir },
		"checkpoint": func(t *testing.T, dir string) string {
			mustRun(t, "import", "--data", dir, fileOf(t, "configured"))
			return dir
		},
		"restore": func(t *testing.T, dir string) string {
			backup, restored := filepath.Join(t.TempDir(), "backup"), t.TempDir()
			mustRun(t, "backup", "--data", dir, "-o", backup)
			mustRun(t, "restore", backup, "--data", restored)
			return restored
		},
	}
	for name, history := range histories {
		t.Run(name, func(t *testing.T) {
			edited := []string{"appended", "deleted", "patched", "put", "single"}
			all := append([]string{"configured", "refused", "uploaded"}, edited...)
			var files []string
			for _, name := range all {
				files = append(files, fileOf(t, name))
			}
			dir := t.TempDir()
			p := start(t, dir, files...)
			p.must("PATCH", "/collections/configured", []byte(`{"title":"Kept","index":"rstar"}`))
			p.must("PUT", "/collections/uploaded/items/1", polygons(1, 1, 1))
			p.must("PUT", "/collections/uploaded/items", polygons(1, 5, 1))
			p.call("DELETE", "/collections/refused/items/999", nil)
			p.must("DELETE", "/collections/single", nil)
			p.must("POST", "/collections/single/items", polygons(1, 1, 1))
			p.must("POST", "/collections/appended/items", polygons(101, 5, 1))
			p.must("DELETE", "/collections/deleted/items/100", nil)
			p.must("PATCH", "/collections/patched/items/2", []byte(`{"properties":{"tag":1}}`))
			p.must("PUT", "/collections/put/items/text", []byte(`{"type":"Feature","geometry":null,"properties":null}`))
			before := map[string][]string{}
			for _, name := range edited {
				before[name] = p.lines(name)
				all = append(all, name+"-edited")
			}
			p.kill()

			dir = history(t, dir)
			p = start(t, dir, files...)
			p.expectCollections(all...)
			for _, name := range edited {
				if !slices.Equal(p.lines(name+"-edited"), before[name]) {
					t.Errorf("the copy of %s differs", name)
				}
				if !slices.Equal(p.lines(name), p.lines("refused")) {
					t.Errorf("%s was not replaced", name)
				}
				if !strings.Contains(p.printed, name+": saved with its edits as "+name+"-edited") {
					t.Errorf("nothing was said of %s: %s", name, p.printed)
				}
			}
			mustRun(t, "check", "--server", p.url)
			p.kill()
			start(t, dir, files...).expectCollections(all...)
		})
	}
}

func TestASavedCollectionKeepsItsSettingsAndGivesOutNoOldID(t *testing.T) {
	dir, file := t.TempDir(), fileOf(t, "c")
	p := start(t, dir, file)
	p.must("PATCH", "/collections/c", []byte(`{"title":"Mine","attribution":"Me","index":"rstar","timeProperty":"tag"}`))
	p.must("DELETE", "/collections/c/items/100", nil)
	p.kill()
	p = start(t, dir, file)
	described := p.must("GET", "/collections/c-edited", nil)
	for _, setting := range []string{`"Mine"`, `"Me"`, `"rstar"`, `"timeProperty":"tag"`} {
		if !bytes.Contains(described, []byte(setting)) {
			t.Errorf("the copy lacks %s: %s", setting, described)
		}
	}
	p.must("POST", "/collections/c-edited/items", []byte(`{"type":"Feature","geometry":null,"properties":{"tag":5}}`))
	if p.tags("c-edited")[101] != 5 {
		t.Error("the new feature is not number 101")
	}
}

func TestCopiesTakeFreeValidNames(t *testing.T) {
	long := "a" + strings.Repeat("é", 63)
	dir := t.TempDir()
	files := []string{fileOf(t, "c"), fileOf(t, long)}
	for tag := 1; tag <= 2; tag++ {
		p := start(t, dir, files...)
		p.must("PUT", "/collections/c/items/1", polygons(1, 1, tag))
		p.must("PUT", "/collections/"+long+"/items/1", polygons(1, 1, tag))
		p.kill()
	}
	// These files would replace the first copy, and take the name of the second.
	p := start(t, dir, append(files, fileOf(t, "c-edited"), fileOf(t, "c-edited-2"))...)
	stem := long[:109]
	want := map[string]int{
		"c": 0, "c-edited": 0, "c-edited-2": 0, "c-edited-edited": 1, "c-edited-3": 2,
		long: 0, stem + "-edited": 1, stem + "-edited-2": 2,
	}
	p.expectCollections(slices.Collect(maps.Keys(want))...)
	for name, tag := range want {
		if got := p.tags(name)[1]; got != tag {
			t.Errorf("%s has tag %d, not %d", name, got, tag)
		}
	}
}

// A refused file stops a start just where a kill between saving and replacing would.
func TestStartsThatEndAfterSavingMakeOneCopy(t *testing.T) {
	dir, file := t.TempDir(), fileOf(t, "c")
	p := start(t, dir, file)
	p.must("PUT", "/collections/c/items/1", polygons(1, 1, 7))
	p.kill()
	check(t, os.WriteFile(file, []byte(`{"type":"FeatureCollection","features":[{`), 0o600))
	for range 2 {
		mustFail(t, "c.geojson", "serve", "--data", dir, "--listen", "127.0.0.1:0", file)
	}
	p = start(t, dir)
	p.expectCollections("c", "c-edited")
	if p.tags("c")[1] != 7 || p.tags("c-edited")[1] != 7 {
		t.Error("the edit is lost")
	}
}

func TestCollectionsOfFormat1AreSavedOnce(t *testing.T) {
	dir, file := t.TempDir(), fileOf(t, "kinds")
	check(t, os.CopyFS(dir, os.DirFS("testdata/format1/data")))
	want, err := os.ReadFile("testdata/format1/kinds.ndjson")
	check(t, err)
	start(t, dir, file).kill()
	p := start(t, dir, file)
	p.expectCollections("kinds", "kinds-edited", "places")
	if !slices.Equal(p.lines("kinds-edited"), slices.Sorted(strings.Lines(string(want)))) {
		t.Error("the copy differs")
	}
}

func TestADamagedCollectionWithEditsIsNotReplaced(t *testing.T) {
	dir, file := t.TempDir(), fileOf(t, "c")
	check(t, os.WriteFile(file, polygons(1, 2000, 0), 0o600))
	mustRun(t, "import", "--data", dir, file)
	extra := fileOf(t, "c")
	check(t, os.WriteFile(extra, polygons(2001, 1, 0), 0o600))
	mustRun(t, "import", "--data", dir, "--append", extra)
	paths, _ := tables(dir)
	table, err := os.ReadFile(paths[0])
	check(t, err)
	table[len(table)/2] ^= 1
	check(t, os.WriteFile(paths[0], table, 0o600))

	mustFail(t, "cannot be saved", "serve", "--data", dir, "--listen", "127.0.0.1:0", file)
	p := start(t, dir, "--keep-existing", file)
	p.expectCollections("c")
	p.kill()
	mustRun(t, "import", "--data", dir, file)
	start(t, dir, file).expectCollections("c")
}
