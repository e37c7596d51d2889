package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestExportGoesByTheFilesName(t *testing.T) {
	scratch := t.TempDir()
	path := func(name string) string { return filepath.Join(scratch, name) }
	const source = `{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},"properties":{"a_very_long_name":1}}
		{"type":"Feature","geometry":{"type":"Point","coordinates":[3,4]},"properties":{"a_very_long_name":"x"}}`
	check(t, os.WriteFile(path("c.geojson"), []byte(source), 0o600))
	p := start(t, path("data"), path("c.geojson"))
	check(t, os.Mkdir(path("loose"), 0o700))
	check(t, os.WriteFile(path("loose/out.qix"), nil, 0o600))

	for _, c := range []struct{ name, magic, warning string }{
		{"out.gpkg", "SQLite", "warning: mixed-types (1): "},
		{"out.FGB", "fgb", "warning: mixed-types"},
		{"out.shp.zip", "PK", `"a_very_long_name" is now "a_very_lon"`},
		{"loose/out.shp", "\x00\x00\x27\x0a", `"a_very_long_name" is now "a_very_lon"`},
	} {
		printed := mustRun(t, "export", "c", "-o", path(c.name), "--server", p.url)
		file, err := os.ReadFile(path(c.name))
		check(t, err)
		if !strings.HasPrefix(string(file), c.magic) || !strings.Contains(printed, c.warning) {
			t.Errorf("%s starts with %.8q, and this was printed: %s", c.name, file, printed)
		}
		if back := mustRun(t, "import", path(c.name), "--server", p.url); !strings.Contains(back, ": 2 features") {
			t.Errorf("%s reads back as: %s", c.name, back)
		}
	}
	entries, err := os.ReadDir(path("loose"))
	check(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if !slices.Equal(names, []string{"out.cpg", "out.dbf", "out.prj", "out.shp", "out.shx"}) {
		t.Errorf("the folder has %v", names)
	}
	for _, choice := range []string{"--bbox=-3,-3,2,2", "--filter=id = 1"} {
		printed := mustRun(t, "export", "c", "-o", "-", choice, "--server", p.url)
		if !strings.Contains(printed, "[1,2]") || strings.Contains(printed, "[3,4]") {
			t.Errorf("%s gives %s", choice, printed)
		}
	}
	mustFail(t, ".gpkg", "export", "c", "-o", path("out.kml"), "--server", p.url)
}
