package api

import (
	"maps"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"plat/api/internal/call"
	"plat/internal/geometry/geotest"
)

func TestRoutesAndParametersMatchTheDefinition(t *testing.T) {
	doc, _ := definition()
	check(t, doc.Validate(t.Context()))
	variable := regexp.MustCompile(`[:*]\w+|\{\w+\}(\.\w+)?`)
	documented := map[string]map[string]bool{}
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			key := method + " " + variable.ReplaceAllString(path, "*")
			if documented[key] == nil {
				documented[key] = map[string]bool{}
			}
			for _, p := range slices.Concat(item.Parameters, operation.Parameters) {
				if p.Value.In == "query" && p.Value.Name != "f" && p.Value.Name != "queryables" {
					documented[key][p.Value.Name] = true
				}
			}
		}
	}
	for _, r := range new(Server).routes() {
		key := r.method + " " + variable.ReplaceAllString(r.path, "*")
		taken := slices.DeleteFunc(strings.Fields(r.params), func(name string) bool { return name == call.AnyParams })
		slices.Sort(taken)
		if listed, found := documented[key]; !found || !slices.Equal(taken, slices.Sorted(maps.Keys(listed))) {
			t.Errorf("%s takes %v; openapi.yaml has it: %v, with %v", key, taken, found, listed)
		}
		delete(documented, key)
	}
	for key := range documented {
		t.Errorf("openapi.yaml has %s, which is no route", key)
	}
}

func TestTheLandingPageLeadsEverywhere(t *testing.T) {
	s := exampleSite(t)
	for _, page := range []string{"/", "/collections", "/collections/rivers", "/collections/rivers/queryables"} {
		for _, l := range s.get(page, "f", "json").json().Links {
			if l.Templated {
				l.Href = strings.Replace(l.Href, "{name}", "name", 1)
			}
			if got := s.get(l.Href).header.Get("Content-Type"); got != l.Type {
				t.Errorf("%s is %s, but its link says %s", l.Href, got, l.Type)
			}
		}
	}
	s.get("/api", "f", "yaml").has("openapi: 3.0.3")
	s.get("/healthz")
	s.get("/readyz")
}

func TestGDALReadsAWholeCollection(t *testing.T) {
	s := exampleSite(t)
	out, err := exec.CommandContext(t.Context(), geotest.Tool(t, "ogrinfo"), "-ro", "-oo", "PAGE_SIZE=50", "OAPIF:"+s.url, "countries").CombinedOutput()
	if n := strings.Count(string(out), "OGRFeature(countries)"); err != nil || n != 177 || !strings.Contains(string(out), "Côte d'Ivoire") {
		t.Errorf("ogrinfo read %d features (%v): %.500s", n, err, out)
	}
}

func TestBadRequestsNameTheirCause(t *testing.T) {
	s := newSite(t, Options{MaxUpload: 1000})
	s.load("c", `{"type":"Point","coordinates":[1,2]}`)
	const items = "/collections/c/items"
	for _, c := range []struct {
		method, path, body string
		status             int
		detail             string
	}{
		{"GET", items + "?bbox=1,2,3", "", 400, "west,south,east,north"},
		{"GET", items + "?bbox=0,5,1,4", "", 400, "south at most north"},
		{"GET", items + "?bbox=Inf,0,1,1", "", 400, "finite"},
		{"GET", items + "?bbx=1", "", 400, "bbx"},
		{"GET", items + "?limit=0", "", 400, "limit"},
		{"GET", items + "?limit=1&limit=2", "", 400, "once"},
		{"GET", items + "?cursor=%21", "", 400, "cursor"},
		{"GET", items + "?f=xml", "", 400, "json"},
		{"GET", items + "/9", "", 404, "no feature"},
		{"GET", "/collections/c/nearest", "", 400, "point="},
		{"GET", "/collections/c/nearest?point=0,91", "", 400, "latitude"},
		{"GET", "/collections/c/join/nosuch", "", 404, "nosuch"},
		{"GET", "/tiles/c/25/0/0.mvt", "", 400, "0 to 24"},
		{"GET", "/tiles/c/1/2/0.mvt", "", 400, "0 to 1"},
		{"GET", "/nowhere", "", 404, "/api"},
		{"DELETE", "/collections", "", 405, "GET"},
		{"PUT", items, "name,lon,lat,popA,2.35,48.85,10B,13.4,52.5,7", 400, "--data-binary"},
		{"GET", items + "?filter=id+ILIKE+'a'", "", 400, "CASEI"},
		{"PUT", items, "", 400, "empty"},
		{"PUT", items, strings.Repeat(" ", 1001), 413, "max-upload"},
		{"PUT", items + "?index=btree", "{}", 400, "hilbert"},
		{"PUT", "/collections/a,b/items", "[]", 400, "cannot name"},
		{"PUT", items + "/1", `{"type":"FeatureCollection","features":[]}`, 400, "one GeoJSON Feature"},
		{"PUT", items + "/1", `{"type":"Feature","id":2}`, 400, "path has"},
		{"PUT", "/collections/nosuch/items/1", `{"type":"Feature"}`, 404, "nosuch"},
		{"PATCH", items + "/1", `{"name":"x"}`, 400, "properties"},
		{"PATCH", "/collections/c", `{"titel":"x"}`, 400, "titel"},
	} {
		s.do(c.method, c.path, c.body).want(c.status, c.detail)
	}
	s.get(items).has(`"features":[{"type":"Feature","id":1,"geometry":{"type":"Point","coordinates":[1,2]},"properties":null}]`)
}
