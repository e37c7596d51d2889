package api

import (
	"net/http"
	"testing"
)

// Each octant of the WGS 84 ellipsoid has 6.3758202715e13 square metres. The line is a degree of the equator.
const octants = `{"type":"FeatureCollection","features":[
{"type":"Feature","id":1,"properties":{"kind":"a"},"geometry":{"type":"Polygon","coordinates":[[[0,0],[90,0],[90,90],[0,90],[0,0]]]}},
{"type":"Feature","id":2,"properties":{"kind":"a"},"geometry":{"type":"Polygon","coordinates":[[[0,0],[0,-90],[180,-90],[180,0],[0,0]]]}},
{"type":"Feature","id":3,"properties":{"kind":"b"},"geometry":{"type":"LineString","coordinates":[[-2,0],[-1,0]]}},
{"type":"Feature","id":4,"properties":{"kind":"b"},"geometry":null}]}`

const (
	oneOctant    = "63758202"
	twoOctants   = "12751640"
	threeOctants = "19127460"
)

func TestMeasuresStandForProperties(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", octants, "indexed-properties", "plat:area")
	const c = "/collections/c"
	for want, query := range map[string][]string{
		"2 1 3 4": {"sortby", "-plat:area"},
		"2":       {"filter", "plat:area > 1e14"},
		"3":       {"filter", `{"op":"between","args":[{"property":"plat:length"},111319.49,111319.5]}`},
		"4":       {"filter", `"plat:length" IS NULL`},
	} {
		if got := s.get(c+"/items", query...).json().ids(); got != want {
			t.Errorf("%v gives %s, want %s", query, got, want)
		}
	}
	s.get(c + "/items/1").has(`"properties":{"kind":"a"}`)
	s.get(c+"/items", "properties", "plat:length,kind", "f", "csv").has("id,plat:length,kind,wkt", "3,111319.49", "4,,b")
	s.get(c+"/items", "properties", "plat:area", "bbox", "1,1,2,2", "clip", "true").has(`{"plat:area":` + oneOctant)
	s.get(c+"/properties/plat:area").has(`"nulls":1`, `"max":`+twoOctants)
	s.get(c+"/similar", "feature", "c/1", "values", "plat:area", "scale", "none").has(`"distance":`+oneOctant, `"numberSkipped":1`)
	s.do("PATCH", c, `{"timeProperty":"plat:area"}`).want(http.StatusBadRequest, "is a measure")

	s.do("PATCH", c+"/items/1", `{"geometry":null}`).want(http.StatusNoContent)
	if got := s.get(c+"/items", "filter", "plat:area > 0").json().ids(); got != "2" {
		t.Errorf("after an edit, %s have an area", got)
	}
	s.do("PATCH", c+"/items/2", `{"properties":{"plat:area":5}}`).want(http.StatusNoContent)
	s.get(c+"/items", "filter", "plat:area = 5", "properties", "plat:area").has(`"properties":{"plat:area":5}`)
}

func TestMeasuresOfComputedFeatures(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", octants)
	s.load("east", `{"type":"Polygon","coordinates":[[[0,-90],[90,-90],[90,90],[0,90],[0,-90]]]}`)
	s.get("/collections/c/dissolve", "by", "kind", "aggregate", "sum(plat:area)", "having", "plat:area > 0",
		"properties", "plat:area,sum_plat:area").
		has(`{"sum_plat:area":`+threeOctants, `"plat:area":`+threeOctants, `"numberMatched":1`)
	s.get("/collections/east/join/c", "aggregate", "max(plat:area)").has(`"max_plat:area":` + twoOctants)

	const overlay = "/collections/c/join/east"
	half := []string{"output", "overlay", "having", "plat:area / left_plat:area < 0.6"}
	s.get(overlay, append(half, "properties", "left_id,plat:area,right_plat:area", "f", "csv")...).
		has("id,left_id,plat:area,right_plat:area,wkt\r\n", ",2,"+oneOctant, ","+twoOctants)
	s.do("POST", withQuery(overlay, append(half, "properties", "kind,plat:area", "into", "cut")...), "").want(http.StatusCreated)
	s.get("/collections/cut/items").has(`"properties":{"kind":"a"}`, `"numberMatched":1`)
	s.do("GET", withQuery(overlay, "output", "overlay", "properties", "plat:size"), "").want(http.StatusBadRequest, "plat:size")
	s.do("GET", withQuery(overlay, "output", "count", "properties", "kind"), "").want(http.StatusBadRequest, "goes with")
}

func TestFiltersInJSON(t *testing.T) {
	s := exampleSite(t)
	const paris = `{"op":"=","args":[{"property":"name"},"Paris"]}`
	s.do("POST", "/collections/places/search", `{"filter-lang":"cql2-json","filter":`+paris+`}`).
		want(http.StatusOK, `"numberMatched":1`)
	const inLambert = `{"op":"s_within","args":[{"property":"geom"},{"bbox":[640000,6850000,660000,6870000]}]}`
	s.get("/collections/places/items", "filter", inLambert, "filter-crs", "EPSG:2154").has(`"Paris"`, `"numberMatched":1`)
}
