package api

import (
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"
)

// plots are two squares that share an edge, and a third that overlaps the first and has a corner of the second.
const plots = `{"type":"FeatureCollection","features":[
{"type":"Feature","id":1,"properties":{"name":"a"},
	"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0.0001],[2,0],[2,2],[0,2],[0,0]]]}},
{"type":"Feature","id":2,"properties":{"name":"b"},
	"geometry":{"type":"Polygon","coordinates":[[[2,0],[4,0],[4,2],[2,2],[2,0]]]}},
{"type":"Feature","id":3,"properties":{"name":"c"},
	"geometry":{"type":"Polygon","coordinates":[[[1,1],[2,2],[1,3],[0.5,2],[1,1]]]}},
{"type":"Feature","id":4,"properties":{"name":"d"},"geometry":null}]}`

func TestDerivedGeometry(t *testing.T) {
	s := newSite(t, Options{})
	s.load("plots", plots)
	const items = "/collections/plots/items"
	const square = `"coordinates":[[[0,0],[2,0],[2,2],[0,2],[0,0]]]`

	s.get(items+"/2", "geometry", "label").has(`{"type":"Point","coordinates":[3,1]}`)
	s.get(items+"/2", "plat:geometry", "centroid", "crs", "EPSG:4326").has(`"coordinates":[1,3]`)
	s.get(items+"/1", "geometry", "bbox").has(square)
	s.get(items+"/1", "simplify", "12").has(square)
	s.get(items+"/1", "simplify", "10").has(`[1,0.0001]`)
	s.get(items+"/1", "geometry", "none").has(`"geometry":null`, `"name":"a"`)
	s.get(items+"/1", "buffer", "-200000").has(`"geometry":null`)
	s.get(items+"/4", "geometry", "hull", "buffer", "5", "simplify", "1").has(`"geometry":null`)
	s.get(items, "geometry", "label", "f", "csv").has(`2,b,"POINT (3 1)"`)
	s.get(items, "geometry", "none", "f", "csv").has("2,b,\"\"\r\n")

	// The label is buffered, and the buffer clipped.
	s.get(items, "name", "b", "geometry", "label", "buffer", "100000", "bbox", "3,1,3.5,1.5", "clip", "true").
		has(`"coordinates":[[[3,1],[3.5,1],[3.5,1.5],[3,1.5],[3,1]]]`)
	s.get(items, "name", "b", "geometry", "label", "bbox", "3.5,1,4,2", "clip", "true").
		has(`"geometry":null`, `"numberReturned":1`)

	for query, want := range map[string]string{
		"geometry=middle":        "label, centroid, bbox, hull, none",
		"buffer=5km":             "metres with no unit",
		"buffer=NaN":             "finite",
		"simplify=-1":            "0 or more",
		"buffer=1&plat:buffer=1": "the same parameter",
	} {
		s.do("GET", items+"?"+query, "").want(http.StatusBadRequest, want)
		s.do("GET", items+"/1?"+query, "").want(http.StatusBadRequest, want)
	}
}

func TestNextLinksKeepDerivedGeometry(t *testing.T) {
	s := newSite(t, Options{})
	s.load("plots", plots)
	first := s.get("/collections/plots/items", "geometry", "label", "sortby", "name", "limit", "1").json()
	s.do("GET", first.next(), "").want(http.StatusOK, `"coordinates":[3,1]`)

	const search = "/collections/plots/search"
	const body = `{"geometry":{"type":"Point","coordinates":[2,1]},"plat:geometry":"label","sortby":"-name","limit":1}`
	s.do("POST", search, body).want(http.StatusOK, `"coordinates":[3,1]`, `"plat:geometry":"label"`)
	s.do("POST", search+"?geometry=none", `{"geometry":{"type":"Point","coordinates":[3,1]}}`).
		want(http.StatusOK, `"geometry":null`, `"numberReturned":1`)
	s.do("POST", search, `{"buffer":-200000,"name":"a"}`).want(http.StatusOK, `"geometry":null`)
	s.do("POST", search, `{"geometry":"label"}`).want(http.StatusBadRequest, "plat:geometry")
}

func TestPropertiesWinOverDerivedGeometry(t *testing.T) {
	s := newSite(t, Options{})
	const feature = `{"type":"Feature","id":%[1]d,"properties":{"buffer":%[1]d,"simplify":%[1]d,"geometry":"g%[1]d"},` +
		`"geometry":{"type":"Point","coordinates":[%[1]d,0]}}` + "\n"
	s.load("named", fmt.Sprintf(feature, 1)+fmt.Sprintf(feature, 2))
	const items = "/collections/named/items"
	for name, value := range map[string]string{"buffer": "2", "simplify": "2", "geometry": "g2"} {
		s.get(items, name, value).has(`"coordinates":[2,0]`, `"numberReturned":1`)
		s.get(items, name, value, "plat:buffer", "10").has(`"Polygon"`, `"numberReturned":1`)
	}
	s.get(items+"/1", "buffer", "10").has(`"Polygon"`)
}

func TestBufferHasADeadline(t *testing.T) {
	s := newSite(t, Options{QueryTimeout: time.Nanosecond})
	s.load("plots", plots)
	s.get("/collections/plots/items/1")
	s.do("GET", "/collections/plots/items/1?buffer=10", "").want(http.StatusGatewayTimeout)
}

func TestOverlayKeepsSomeParts(t *testing.T) {
	s := newSite(t, Options{})
	s.load("plots", plots)
	const join = "/collections/plots/join/plots"
	for keep, want := range map[string]string{"polygons": "POLYGON", "lines": "LINESTRING", "points": "POINT"} {
		table := s.get(join, "keep", keep, "exclude-self", "true", "f", "csv").body
		if strings.Count(string(table), "\n") != 3 || strings.Count(string(table), `"`+want) != 2 {
			t.Errorf("keep=%s gives %s", keep, table)
		}
		s.get(join, "keep", keep, "exclude-self", "true", "output", "count").has(`"numberMatched":2`)
	}
	s.get(join, "keep", "lines", "having", "name='b'").has(`"numberMatched":1`, `"left_id":2,"right_id":1`)
	s.do("POST", join+"?keep=polygons&into=shared", "").want(http.StatusCreated, `"count":5`)
	if ids := s.get("/collections/shared/items", "sortby", "id").json().ids(); ids != "1 2 3 4 5" {
		t.Errorf("the ids are %s", ids)
	}
	s.get(join, "keep", "points", "left-filter", "name='a'").has(`"features":[]`)
	s.do("POST", join+"?keep=points&left-filter=name='a'&into=nothing", "").want(http.StatusCreated, `"count":0`)

	s.do("GET", join+"?keep=areas", "").want(http.StatusBadRequest, "polygons, lines, points")
	s.do("GET", join+"?keep=lines&output=pairs", "").want(http.StatusBadRequest, "output=overlay")
	s.do("GET", join+"?keep=lines&output=count&predicate=nearest", "").want(http.StatusBadRequest, "intersect")
}

func TestComputedFeaturesTakeTheFormsOfItems(t *testing.T) {
	s := exampleSite(t)
	const join = "/collections/countries/join/places?left-filter=continent='Oceania'&properties=name,plat:area&"
	const items = "/collections/countries/items?continent=Oceania&properties=name,plat:area&"
	for _, change := range []string{"geometry=none", "geometry=label&buffer=500", "plat:simplify=30000"} {
		got := s.get(join + change).json().Features
		want := s.get(items + change).json().Features
		if len(got) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("with %s, the join has %.300v, and items %.300v", change, got, want)
		}
	}
	s.get("/collections/countries/dissolve?geometry=none&having=plat:area>1e14").has(`"geometry":null`)
	s.do("POST", "/collections/countries/dissolve?by=continent&geometry=label&into=labels", "").want(201)
	s.get("/collections/labels").has(`"geometryTypes":["Point"]`)
}
