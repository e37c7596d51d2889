package api

import (
	"bytes"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestDatetimeReadsTheWholeColumn(t *testing.T) {
	s := newSite(t, Options{})
	const items = "/collections/c/items"
	on := func(day string) string { return s.get(items, "datetime", day).json().ids() }
	s.load("c", "when,x,y\n03/04/2021 09:00 PM,1,1\nsoon,2,2\n,3,3\n", "time-property", "when").
		has(`"kind":"time-format"`, "read month first", `"kind":"unreadable-time"`, `id 2: \"soon\"`)
	if on("2021-03-04") != "1" || on("2021-04-03") != "" {
		t.Error("with no sign, a date is not month first")
	}
	s.do("POST", items, `{"type":"Feature","geometry":null,"properties":{"when":"24/03/2021"}}`).want(201)
	if on("2021-04-03T21:00:00Z") != "1" || on("2021-03-24") != "4" {
		t.Error("a later value does not settle the order")
	}
	s.do("PATCH", "/collections/c", `{"timeFormat":"month-first"}`).want(200, `"timeFormat":"month-first"`, "24/03/2021")
	if on("2021-03-01/2021-05-01") != "1" {
		t.Error("the setting does not hold")
	}
	s.get(items + "/1").has(`"03/04/2021 09:00 PM"`)
	s.do("PATCH", "/collections/c", `{"timeFormat":"iso"}`).want(400, "epoch-seconds")

	s.load("e", "when,x,y\n1580472000000,1,1\n1580558400000,2,2\n", "time-property", "when").has(`"warnings":[]`)
	s.get("/collections/e/items", "datetime", "2020-02-01").has(`"numberMatched":1`, "1580558400000")
}

func TestMixedTypesAndReplacedFeaturesAreTold(t *testing.T) {
	s := newSite(t, Options{})
	feature := func(id, value string) string {
		return `{"type":"Feature","id":` + id + `,"geometry":{"type":"Point","coordinates":[1,1]},"properties":{"n":` + value + "}}\n"
	}
	s.load("c", feature("1", "1")+feature("2", "5")).has(`"warnings":[]`)
	s.do("POST", "/collections/c/items", feature("2", `"200"`)+feature("3", "2")).
		want(200, `"replaced":1`, `"kind":"mixed-types"`, "numbers: 2, text: 1")
	s.do("POST", "/collections/c/items", feature("3", "3")).want(200, `"replaced":1`)
	s.do("POST", "/collections/c/items", feature("4", "null")).want(201, `"replaced":0`)
	for _, path := range []string{"/collections/c/dissolve", "/collections/c/join/c"} {
		s.get(path, "aggregate", "sum(n)").has(`"sum_n":4`, `"kind":"text-left-out"`, "sum(n)")
		if bytes.Contains(s.get(path, "aggregate", "count(n)").body, []byte("warnings")) {
			t.Errorf("%s warns of a count", path)
		}
	}
}

func TestMissingCoordinatesAndTheOrigin(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", "lon,lat\n1,1\n-999,-999\n5,9999.0\n99.999,99.999\n0,0\n").
		has(`"kind":"no-geometry"`, `"count":3,"places":["line 3"`, `"extent":[0,0,1,1]`)
	s.load("d", "lon,lat\n0,0\n0.0,0\n").has("at 0,0")
	s.load("e", "lon,lat\n0,0\n1,1\n").has(`"warnings":[]`)
	s.do("PUT", "/collections/f/items", "lon,lat\n1,1\n998,5\n").want(400, "line 3")
	s.do("POST", "/collections/c/items", `{"type":"Point","coordinates":[-999,-999]}`).want(400)
}

func TestLongEdgesTakeTheWayThatIsMeant(t *testing.T) {
	s := newSite(t, Options{})
	const track = `{"type":"LineString","coordinates":[[178,0],[179,0],[-179,0]]}`
	const edge = `{"type":"LineString","coordinates":[[179,0],[-179,0]]}`
	for i, c := range []struct{ geometry, option, warning, matched string }{
		{track, "", "antimeridian=keep", "0"},
		{track, "keep", `"warnings":[]`, "1"},
		{edge, "", "antimeridian=split", "1"},
		{edge, "split", `"warnings":[]`, "0"},
	} {
		name := strings.Repeat("c", i+1)
		var option []string
		if c.option != "" {
			option = []string{"antimeridian", c.option}
		}
		s.load(name, c.geometry, option...).has(c.warning)
		s.get("/collections/"+name+"/items", "bbox", "-1,-1,1,1").has(`"numberMatched":` + c.matched)
	}
	s.do("PUT", "/collections/c/items/1?antimeridian=split", edge).want(204)
	s.get("/collections/c/items/1").has("MultiLineString")
	s.do("PUT", "/collections/c/items?antimeridian=cut", edge).want(400, "split or keep")
}

func TestAPBFIsTheMVT(t *testing.T) {
	s := exampleSite(t)
	recorder := httptest.NewRecorder()
	s.server.ServeHTTP(recorder, httptest.NewRequest("GET", "http://localhost/tiles/rivers/0/0/0.pbf", nil))
	if want := s.get("/tiles/rivers/0/0/0.mvt").body; len(want) == 0 || !bytes.Equal(recorder.Body.Bytes(), want) {
		t.Errorf("status %d, with %d bytes for %d", recorder.Code, recorder.Body.Len(), len(want))
	}
}
