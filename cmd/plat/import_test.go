package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestIndexedPropertiesComeFromAFlagOrTheEnvironment(t *testing.T) {
	dir := t.TempDir()
	mustFail(t, "nosuch", "import", rivers, "--data", dir, "--indexed-properties", "nosuch")
	mustRun(t, "import", rivers, "--data", dir, "--indexed-properties", "name,rank")
	t.Setenv("PLAT_INDEXED_PROPERTIES", "continent")
	p := start(t, dir, "../../examples/countries.geojson")
	for name, want := range map[string]string{"rivers": `["name","rank"]`, "countries": `["continent"]`} {
		got := string(p.must("GET", "/collections/"+name, nil))
		if !strings.Contains(got, `"indexedProperties":`+want) {
			t.Errorf("%s should have %s indexed: %s", name, want, got)
		}
	}
}

func TestEveryUploadParameterIsAFlag(t *testing.T) {
	source, err := os.ReadFile("../../api/upload.go")
	check(t, err)
	list := regexp.MustCompile(`(?s)const uploadParams = (.*?)\n\n`).FindSubmatch(source)
	if list == nil {
		t.Fatal("the list of parameters has moved")
	}
	for _, name := range regexp.MustCompile(`[a-z][a-z-]+`).FindAllString(string(list[1]), -1) {
		for _, command := range []string{"import", "serve"} {
			if commandOf(t, command).Flags().Lookup(name) == nil {
				t.Errorf("%s lacks --%s", command, name)
			}
		}
	}
}

func TestAFolderIsImportedUnderItsName(t *testing.T) {
	inScratchFolder(t)
	check(t, os.Mkdir("walk", 0o700))
	const gpx = `<gpx version="1.1"><wpt lat="2" lon="1"/></gpx>`
	check(t, os.WriteFile("walk/day.gpx", []byte(gpx), 0o600))
	t.Setenv("PLAT_LAYER", "towns")
	if out := mustRun(t, "import", "two/"); out != "two: 1 feature\n" {
		t.Errorf("import printed %q", out)
	}
	t.Setenv("PLAT_LAYER", "")
	start(t, defaultFolder, "walk", "walk/day.gpx").expectCollections("day", "two", "walk")
}

func TestEachLayerOfAFileGetsItsOwnCollection(t *testing.T) {
	inScratchFolder(t)
	const gpx = `<gpx><wpt lat="2" lon="1"/><rte><rtept lat="2" lon="1"/><rtept lat="4" lon="3"/></rte></gpx>`
	const topology = `{"type": "Topology", "arcs": [], "objects": {"a b": {"type": "Point", "coordinates": [1, 2]}}}`
	for name, text := range map[string]string{"trip.gpx": gpx, "Routes.gpx": gpx, "atlas.json": topology} {
		check(t, os.WriteFile(name, []byte(text), 0o600))
	}
	check(t, os.Rename("roads.geojson", "roads.json"))
	for _, c := range []struct{ file, layer, want string }{
		{"trip.gpx", "waypoints", "trip_waypoints"},
		{"trip.gpx", "routes", "trip_routes"},
		{"Routes.gpx", "routes", "Routes"},
		{"atlas.json", "a b", "atlas_a_b"},
		{"roads.json", "a", "roads"},
		{"two", "towns", "two"},
	} {
		if out := mustRun(t, "import", c.file, "--layer", c.layer); !strings.HasPrefix(out, c.want+": 1 feature\n") {
			t.Errorf("%s of %s: %s", c.layer, c.file, out)
		}
	}
	if out := mustRun(t, "import", "two", "--layer", "roads"); !strings.Contains(out, "give each a --collection") {
		t.Errorf("a folder's second layer replaced its first with no advice: %s", out)
	}
}

func TestATableIsSentWithItsPRJ(t *testing.T) {
	inScratchFolder(t)
	mustFail(t, "--source-crs", "import", "metres.csv")
	check(t, os.WriteFile("metres.prj", []byte("EPSG:27700"), 0o600))
	mustRun(t, "import", "metres.csv")
	if out := mustRun(t, "export", "metres", "-o", "-"); !strings.Contains(out, "[-0.09") {
		t.Errorf("it is not in London: %s", out)
	}
}
