package api

import (
	"fmt"
	"strings"
	"testing"
)

func pointFeature(id string, lon, lat float64, properties string) string {
	return fmt.Sprintf(`{"type":"Feature","id":%s,"geometry":{"type":"Point","coordinates":[%v,%v]},"properties":%s}`, id, lon, lat, properties)
}

func TestAFeatureComesBackAsItWentIn(t *testing.T) {
	s := newSite(t, Options{})
	feature := `{"type":"Feature","id":9007199254740993,"geometry":{"type":"LineString","coordinates":[[-1.219355386762825,54.677884774927925,12.5],[180.00000044,-0]]},` +
		`"properties":{"z":null,"id":"mine","big":123456789012345678901234567890,"a":{"b":[1.50,"é\n"]}}}`
	s.load("c", feature)
	s.get("/collections/c/items").has(feature)
}

func TestIDsKeepTheirValueAndType(t *testing.T) {
	s := newSite(t, Options{})
	const items, blank = "/collections/c/items/", `{"type":"Feature"}`
	s.load("c", "["+pointFeature(`"7"`, 0, 0, "{}")+","+pointFeature("null", 0, 0, "{}")+"]")
	s.do("PUT", items+"7", blank).want(204)
	s.get(items + "7").has(`"id":"7"`)
	s.get(items + "8").has(`"id":8`)
	s.do("PUT", items+"7", pointFeature("7", 0, 0, "{}")).want(204)
	s.get(items + "7").has(`"id":7`)
	for path, id := range map[string]string{"12": `12`, "007": `"007"`, "way%2F123": `"way/123"`, "a+b%25": `"a+b%"`, "%22": `"\""`} {
		s.get(s.do("PUT", items+path, blank).want(201).header.Get("Location")).has(`"id":` + id)
	}
	s.do("DELETE", items+"12", "").want(204)
	if got := s.do("POST", "/collections/c/items", blank).want(201).header.Get("Location"); got != s.url+items+"13" {
		t.Errorf("a new feature is at %s; a deleted id must not be used again", got)
	}
}

func TestPatchMergesAndIfMatchGuards(t *testing.T) {
	s := newSite(t, Options{})
	const item = "/collections/c/items/1"
	s.do("POST", "/collections/c/items", pointFeature("1", 1, 2, `{"a":1,"b":{"x":1},"c":3}`)).want(201)
	first := s.get(item).header.Get("ETag")
	s.do("GET", item, "", "If-None-Match", first).want(304)
	second := s.do("PATCH", item, `{"properties":{"a":null,"b":{"y":2}}}`, "If-Match", first).want(204).header.Get("ETag")
	if got := s.get(item).has(`[1,2]},"properties":{"b":{"x":1,"y":2},"c":3}`).header.Get("ETag"); got != second || got == first {
		t.Errorf("the ETags are %s, %s and %s", first, second, got)
	}
	s.do("DELETE", item, "", "If-Match", first).want(412, "has changed")
	s.do("PUT", item, `{"type":"Feature"}`, "If-None-Match", "*").want(412, "already exists")
	s.do("DELETE", item, "", "If-None-Match", second).want(400, "can only be *")
	s.get("/collections/c/items", "c", "3").has(`"numberMatched":1`)
	s.do("GET", "/collections/c/items?c=abc", "").want(400, "of type integer")
	s.do("PUT", item+"0", `{"type":"Feature"}`, "If-Match", "*").want(412, "does not exist")
	s.do("PATCH", item, `{"geometry":{"coordinates":[5,6]}}`).want(204)
	s.get("/collections/c/items", "bbox", "5,6,5,6").has(`"c":3`)
	s.do("PATCH", item, `{"geometry":null}`).want(204)
	s.get(item).has(`"geometry":null`, `"c":3`)
}

// QGIS offers editing only if these probes allow it.
func TestOptionsListTheEditingMethods(t *testing.T) {
	s := newSite(t, Options{})
	for path, want := range map[string]string{"": "GET, HEAD, PUT, POST, OPTIONS", "/1": "GET, HEAD, PUT, PATCH, DELETE, OPTIONS"} {
		if got := s.do("OPTIONS", "/collections/c/items"+path, "").want(200).header.Get("Allow"); got != want {
			t.Errorf("items%s allows %s", path, got)
		}
	}
}

func TestUploadsAreAllOrNothing(t *testing.T) {
	s := newSite(t, Options{})
	const items = "/collections/c/items"
	s.load("c", pointFeature("1", 1, 1, "{}")+pointFeature("2", 2, 2, "{}")).has(`"count":2`, `"extent":[1,1,2,2]`)
	s.do("PATCH", "/collections/c", `{"title":"Kept"}`).want(200)
	many := strings.Repeat(pointFeature("null", 3, 3, "{}")+"\n", 20000)
	for _, method := range []string{"PUT", "POST"} {
		s.do(method, items, many+pointFeature("5", 3, 333, "{}")).want(400, fmt.Sprintf("feature 20001 at byte %d", len(many)))
	}
	s.do("POST", items, pointFeature(`"2"`, 4, 4, `{"new":true}`)+pointFeature("3", 5, 5, "{}")).want(200)
	if got := s.get(items).json().ids(); got != `1 "2" 3` {
		t.Errorf("after an append the ids are %s", got)
	}
	s.do("PUT", items, "[]").want(200)
	s.get("/collections/c").has(`"count":0`, `"title":"Kept"`)
	s.do("DELETE", "/collections/c", "").want(204)
	s.do("GET", items, "").want(404)
}

func TestNextLinksCoverABoxOnce(t *testing.T) {
	s := exampleSite(t)
	seen, first := map[string]bool{}, s.get("/collections/places/items", "bbox", "100,-50,-100,60", "limit", "97").json()
	for page := first; ; page = s.get(page.next()).json() {
		for _, f := range page.Features {
			if seen[string(f.ID)] {
				t.Errorf("feature %s comes twice", f.ID)
			}
			seen[string(f.ID)] = true
		}
		if page.next() == "" {
			break
		}
	}
	if len(seen) != *first.NumberMatched || len(seen) < 300 {
		t.Errorf("%d of %d features came", len(seen), *first.NumberMatched)
	}
}
