package main

import (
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
