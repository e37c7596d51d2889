package api

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"plat/internal/geometry/geotest"
)

// results has a query of each kind, and the name of its file.
var results = map[string]string{
	"/collections/places/nearest?point=2,48&k=30&properties=name":                           "places_nearest",
	"/collections/rivers/similar?feature=rivers/110&k=5":                                    "rivers_similar",
	"/collections/countries/join/places?aggregate=mean(population)&having=join_count>3":     "countries_join",
	"/collections/rivers/join/countries?output=overlay&right-filter=continent='Europe'":     "rivers_overlay",
	"/collections/countries/dissolve?by=continent&properties=continent,plat:area&buffer=0":  "countries_dissolved",
	"/collections/places/join/rivers?properties=join_count&geometry=none&bbox=-10,35,30,60": "places_join",
}

// selections are parameters that items and exports share.
var selections = []string{
	"filter=population>5000000",
	"bbox=170,-50,-170,0",
	"bbox=0,0,700000,900000&bbox-crs=EPSG:27700&filter=name<>'London'",
	"filter=S_INTERSECTS(geom,BBOX(40,0,50,10))&filter-crs=EPSG:4326",
}

func TestGDALFindsInEachFileWhatTheJSONHas(t *testing.T) {
	python := geotest.Python(t, "osgeo")
	scratch := t.TempDir()
	s := exampleSiteWith(t, Options{ScratchDir: scratch})
	dir := t.TempDir()
	formats := map[string]string{"geojson": ".geojson", "ndjson": ".ndjson", "gpkg": ".gpkg", "fgb": ".fgb", "shp": ".shp.zip"}
	saved := 0
	save := func(jsonPath, path, name string) {
		stem := filepath.Join(dir, fmt.Sprint(name, saved))
		reference := s.get(jsonPath)
		if len(reference.json().Features) == 0 {
			t.Errorf("%s has no features", jsonPath)
		}
		check(t, os.WriteFile(stem+".json", reference.body, 0o600))
		for format, extension := range formats {
			a := s.get(path + "&f=" + format)
			if got := a.header.Get("Content-Disposition"); got != "attachment; filename="+name+extension {
				t.Errorf("%s as %s is %q", path, format, got)
			}
			check(t, os.WriteFile(stem+filepath.Ext(extension), a.body, 0o600))
			saved++
		}
	}
	for path, name := range results {
		save(path, path, name)
	}
	for _, query := range selections {
		save("/collections/places/items?limit=10000&"+query, "/collections/places/export?"+query, "places")
	}
	out, err := exec.CommandContext(t.Context(), python, "testdata/compare_files.py", dir).CombinedOutput()
	if want := fmt.Sprintln(saved, "compared"); err != nil || string(out) != want {
		t.Errorf("%v: %s", err, out)
	}
	wantEmpty(t, scratch)
}

func wantEmpty(t *testing.T, dir string) {
	t.Helper()
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
}

func TestAnArchiveIsThatOfACollectionOfTheSameFeatures(t *testing.T) {
	scratch := t.TempDir()
	s := exampleSiteWith(t, Options{ScratchDir: scratch})
	const settings = `{"attribution":"Natural Earth","priorityProperty":"population"}`
	s.do("PATCH", "/collections/places", settings).want(200)
	twin := newSite(t, Options{})
	for _, c := range []struct{ path, name, settings string }{
		{"/collections/places/export?" + selections[2], "places", settings},
		{"/collections/places/nearest?point=2,48&properties=name", "places_nearest", `{"attribution":"Natural Earth"}`},
		{"/collections/countries/join/places?having=join_count>3", "countries_join", `{"attribution":"Natural Earth"}`},
	} {
		twin.load(c.name, string(s.get(c.path+"&f=ndjson").body))
		twin.do("PATCH", "/collections/"+c.name, c.settings).want(200)
		want := twin.get("/collections/" + c.name + "/export?f=pmtiles&max-zoom=3")
		got := s.get(c.path + "&f=pmtiles&max-zoom=3")
		if !bytes.Equal(got.body, want.body) {
			t.Errorf("%s has %d bytes, and its twin %d", c.path, len(got.body), len(want.body))
		}
	}
	wantEmpty(t, scratch)
}

func TestAnEmptyResultIsAFileWithItsColumns(t *testing.T) {
	s := exampleSite(t)
	for _, path := range []string{
		"/collections/places/export?filter=population<-5",
		"/collections/places/join/countries?having=join_count>9",
	} {
		for _, format := range []string{"csv", "gpkg", "fgb"} {
			s.get(path + "&f=" + format).has("population")
		}
		for _, format := range []string{"geojson", "ndjson", "shp", "pmtiles"} {
			s.get(path + "&f=" + format)
		}
	}
}

func TestAResultWarnsAsAnExportDoes(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 0, 0, `{"v":1,"distance":"far"}`)+pointFeature(`"b"`, 0, 0, `{"v":"x"}`))
	header := s.get("/collections/c/join/c?aggregate=sum(v)&f=gpkg").header
	kinds := header.Values("Plat-Warning")
	if !slices.Equal(kinds, []string{"text-left-out", "mixed-types", "renumbered-id"}) {
		t.Errorf("the warnings are %q", kinds)
	}
	for i, detail := range header.Values("Plat-Warning-Detail") {
		if !strings.HasPrefix(detail, kinds[i]+" (1): ") {
			t.Errorf("%s is explained by %q", kinds[i], detail)
		}
	}
	s.get("/collections/c/nearest?point=0,0&f=ndjson").has(`{"v":1,"distance":"far","_distance":0}`)
}

func TestWhatNoFileCanHoldIsRefused(t *testing.T) {
	s := exampleSite(t)
	for path, cause := range map[string]string{
		"join/rivers?output=pairs&f=gpkg":          "f=gpkg goes with output=features",
		"join/rivers?output=count&f=geojson":       "f=geojson goes with output=features",
		"join/rivers?output=count&geometry=none":   "geometry goes with output=features",
		"join/rivers?geometry=round":               "one of label",
		"join/rivers?f=fgb&explain=true":           "leave out f=fgb",
		"join/rivers?max-zoom=3":                   "pmtiles",
		"dissolve?simplify=-1&f=shp":               "0 or more",
		"dissolve?f=pmtiles&max-zoom=25":           "0 to 24",
		"nearest?point=0,0&f=shp&crs=EPSG:3857":    "leave out crs",
		"nearest?point=0,0&f=gpkg&crs=nosuch":      "crs is",
		"similar?feature=places/1&f=kml":           "gpkg",
		"export?f=gpkg&filter=nosuch=1":            "nosuch",
		"export?f=pmtiles&bbox=0,5,1,4":            "south at most north",
		"export?f=pmtiles&bbox=0,0,1,1&bbox-crs=x": "bbox-crs",
		"export?f=pmtiles&bbox=1":                  "west,south",
	} {
		path = "/collections/places/" + path
		s.compareHeadWithGet(path, 400)
		if a := s.do("GET", path, "").has(cause); a.header.Get("Content-Disposition") != "" {
			t.Errorf("%s: the error is offered as a file", path)
		}
	}
}

func TestOnlyTheQueryOfAFileIsTimed(t *testing.T) {
	scratch := t.TempDir()
	s := exampleSiteWith(t, Options{QueryTimeout: time.Nanosecond, ScratchDir: scratch})
	for _, format := range []string{"ndjson", "gpkg", "pmtiles&max-zoom=0"} {
		s.do("GET", "/collections/places/join/countries?f="+format, "").want(504, "--query-timeout")
		s.do("GET", "/collections/places/export?filter=name+LIKE+'%25a'&f="+format, "").want(504, "--query-timeout")
		s.get("/collections/places/export?f=" + format)
	}
	wantEmpty(t, scratch)
}

func TestAFileTakesAnExportsSlot(t *testing.T) {
	s := exampleSiteWith(t, Options{MaxJoins: 1})
	drain := fill(t, s.server.gates.Exports, 1)
	for path := range results {
		s.do("GET", path+"&f=fgb", "").want(503, "exports")
		s.get(path + "&f=csv")
	}
	drain()
	defer fill(t, s.server.gates.Joins, 1)()
	s.do("GET", "/collections/places/dissolve?f=fgb", "").want(503, "joins")
	s.get("/collections/places/nearest?point=0,0&f=fgb")
}

func TestAFileNeedsOnlyTheReadToken(t *testing.T) {
	s := seeded(t, Options{Token: "write", ReadToken: "read", ReadOnly: true})
	for _, format := range []string{"gpkg", "pmtiles"} {
		path := "/collections/c/join/c?f=" + format
		s.do("GET", path, "").want(401)
		s.do("GET", path, "", "Authorization", "Bearer read").want(200)
	}
	if s.sequence() != 1 {
		t.Errorf("the database is at change %d", s.sequence())
	}
}
