package api

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"plat/api/internal/call"
	"plat/internal/geometry/geotest"
)

func eventSite(t *testing.T) *site {
	s := newSite(t, Options{})
	s.load("c", strings.Join([]string{
		pointFeature("1", 10, 50, `{"name":"=1+1","n":2,"at":"2024-05-31T23:30:00Z","code":"07"}`),
		pointFeature("2", 11, 51, `{"name":"b,\"c\"","n":-10.5,"at":"2024-06-01T00:00:00+02:00","code":"7"}`),
		pointFeature("3", 12, 52, `{"name":"a","n":null,"at":"2025-01-01T00:00:00Z"}`),
		`{"type":"Feature","id":4,"geometry":{"type":"LineString","coordinates":[[0,0],[4,2]]},"properties":{"n":2.0}}`,
	}, "\n"), "time-property", "at")
	return s
}

func TestItemsParameters(t *testing.T) {
	s := eventSite(t)
	const items = "/collections/c/items"
	for query, want := range map[string]string{
		"code=07": "1", "n=2": "1 4", "datetime=2024-05-31": "1 2", "datetime=2024-06-01T00:00:00+02:00": "2", "datetime=2024-05-31T23:00:00Z/..": "1 3",
		"bbox=50.5,10,53,13&bbox-crs=EPSG:4326": "2 3", "bbox=1e6,6e6,1.2e6,7e6&bbox-crs=http://www.opengis.net/def/crs/EPSG/0/3857": "1",
		"filter=S_INTERSECTS(geom,POINT(50+10))&filter-crs=EPSG:4326": "1", "filter=S_INTERSECTS(geom,BBOX(10,50,11,51))&bbox=10.5,0,90,90": "2",
	} {
		if d := s.get(items + "?sortby=id&" + query).json(); d.ids() != want || *d.NumberMatched != len(d.Features) {
			t.Errorf("%s gives %s, want %s", query, d.ids(), want)
		}
	}
	for order, want := range map[string]string{"n,-id": "2 4 1 3", "-n,+name": "1 4 2 3"} {
		var pages []string
		for url := withQuery(items, "sortby", order, "limit", "1"); url != "" && len(pages) < 9; {
			d := s.get(url).json()
			pages = append(pages, d.ids())
			url = d.next()
		}
		if got := strings.Join(pages, " "); got != want {
			t.Errorf("sortby=%s gives %s, want %s", order, got, want)
		}
	}
	s.get(items, "bbox", "1,-5,2,5", "clip", "true").has(`"coordinates":[[1,0.5],[2,1]]`)
	s.get(items+"/1", "crs", "EPSG:4326", "properties", "n").has(`[50,10]},"properties":{"n":2}`)
	if a := s.get(items, "crs", call.EPSG3857.URI).has("[1113194.90793273", ",6446275.8410171"); a.header.Get("Content-Crs") != "<"+call.EPSG3857.URI+">" {
		t.Errorf("Content-Crs is %q", a.header.Get("Content-Crs"))
	}
	s.get(items, "f", "csv", "sortby", "id", "properties", "name,n").has("id,name,n,wkt\r\n" + `1,"'=1+1",2,"POINT (10 50)"` + "\r\n" + `2,"b,""c""",-10.5,`)
	s.get("/collections/c/queryables").has(`"n":{"title":"n","type":"number",`, `"format":"date-time","x-ogc-role":"primary-instant"`)
	for query, want := range map[string]string{
		"Name=a": `did you mean \"name\"`, "sortby=x": "no property", "properties=x": "no property", "clip=true": "needs a bbox", "crs=EPSG:99999": "3857",
		"datetime=yesterday": "not a date", "datetime=2025-01-01/2024-01-01": "ends before", "sortby=n&cursor=1": "cursor", "bbox=1e6,6e6,2e6,7e6": "bbox-crs",
	} {
		s.do("GET", items+"?"+query, "").want(400, want)
	}
}

func TestSearchPagesByItsBody(t *testing.T) {
	s := eventSite(t)
	var ids []string
	for body := `{"geometry":{"type":"Point","coordinates":[11,51]},"predicate":"dwithin","distance":140000,"limit":2,"sortby":["-id"]}`; body != ""; {
		d := s.do("POST", "/collections/c/search", body).want(200).json()
		ids = append(ids, d.ids())
		body = string(d.Links[len(d.Links)-1].Body)
	}
	if !slices.Equal(ids, []string{"3 2", "1"}) {
		t.Errorf("the pages are %q", ids)
	}
	s.do("POST", "/collections/c/search", `{"bbx":[1,2,3,4]}`).want(400, "bbx")
	s.do("POST", "/collections/c/search", `{"geometry":{"type":"Point","coordinates":[0,0]},"predicate":"near"}`).want(400, "covered-by")
}

func TestNearestAndJoinForms(t *testing.T) {
	s := eventSite(t)
	const degree = 6371008.8 * math.Pi / 180
	d := s.get("/collections/c/nearest", "wkt", "LINESTRING(9 49,11 49)", "filter", "n>0", "max-distance", "200000").json()
	if d.ids() != "1" || math.Abs(d.Features[0].Distance-degree) > 1e-6 {
		t.Errorf("got %+v", d.Features)
	}
	s.get("/collections/c/nearest", "feature", "c/1", "exclude-self", "true", "k", "1", "f", "csv", "properties", "n").has("id,n,distance,wkt\r\n2,-10.5,131780.")
	s.get("/collections/c/join/c", "predicate", "nearest", "exclude-self", "true", "left-filter", "id=1").has(`{"pairs":[{"left":1,"right":2,"distance":131780.`)
	s.get("/collections/c/join/c", "f", "csv", "left-filter", "id=4").has("left,right\r\n4,4\r\n")
	s.do("POST", "/collections/c/dissolve?by=n&into=merged", "").want(201, `"count":3`)
	for path, want := range map[string]string{
		"join/c?predicate=dwithin": "needs a distance", "join/c?distance=5": "dwithin", "join/c?output=pairs&aggregate=sum(n)": "output=features",
		"join/c?aggregate=sum(name)": "needs numbers", "join/c?right-filter=x": "right-filter", "dissolve?into=x": "POST", "nearest?point=0,0&wkt=x": "one of",
	} {
		s.do("GET", "/collections/c/"+path, "").want(400, want)
	}
}

func TestTheCQL2Suite(t *testing.T) {
	s := newSite(t, Options{})
	loaded := map[string]bool{}
	table, err := os.ReadFile(geotest.Shared(t, "suites", "cql2", "expected.tsv"))
	check(t, err)
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Split(line, "\t")
		if !loaded[row[0]] {
			file, err := os.ReadFile(geotest.Shared(t, "suites", "cql2", row[0]+".geojson"))
			check(t, err)
			s.load(row[0], string(file))
			loaded[row[0]] = true
		}
		s.get("/collections/"+row[0]+"/items", "filter", row[1], "limit", "1").has(`"numberMatched":` + row[2] + ",")
	}
}

func TestOWSLibReads(t *testing.T) {
	s := exampleSite(t)
	out, err := exec.CommandContext(t.Context(), geotest.Python(t, "owslib"), "testdata/owslib_client.py", s.url).CombinedOutput()
	var got []any
	if err != nil || json.Unmarshal(out, &got) != nil || !slices.Equal(got, []any{"countries places rivers", true, "Paris", "Tokyo", "integer", "Japan", 2061.0}) {
		t.Errorf("%v: %s", err, out)
	}
}

func TestGDALFilters(t *testing.T) {
	s := exampleSite(t)
	out, err := exec.CommandContext(t.Context(), geotest.Tool(t, "ogrinfo"), "-ro", "OAPIF:"+s.url, "places", "-spat", "0", "40", "10", "50", "-where", "population > 5000000").CombinedOutput()
	if text := string(out); err != nil || strings.Count(text, "OGRFeature(") != 1 || !strings.Contains(text, "Paris") {
		t.Errorf("%v: %.900s", err, out)
	}
}
