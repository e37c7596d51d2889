package api

import (
	"bufio"
	"encoding/json"
	"maps"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"

	"plat/api/internal/call"
)

const (
	itemsOfC = "/collections/c/items"
	crsRoot  = "http://www.opengis.net/def/crs/"
)

func (s *site) wantIDs(path, want string) {
	s.t.Helper()
	if got := s.get(path).json().ids(); got != want {
		s.t.Errorf("%s gives %q, want %q", path, got, want)
	}
}

func (a answer) wantHeader(name, want string) answer {
	a.t.Helper()
	if got := strings.Join(a.header.Values(name), ", "); got != want {
		a.t.Errorf("%s is %q, want %q", name, got, want)
	}
	return a
}

func TestABareFilterKeepsItsMeaningOnEveryPage(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, `{"a":"x+y;z"}`)+pointFeature("2", 1, 2, `{"a":"x y;z"}`)+
		pointFeature("3", 1, 2, `{"a":"x+y;z"}`))
	s.wantIDs(itemsOfC+"?filter=a+=+'x+y;z'", "2")
	first := s.get(itemsOfC + "?filter=a%20=%20'x+y;z'&sortby=+id&limit=1").json()
	s.wantIDs(first.next(), "3")
}

func TestAnIDMayHaveBareSlashes(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, "{}"))
	s.unchecked = true
	for _, id := range []string{"way/7", "https://example.org/a/"} {
		path := itemsOfC + "/" + id
		location := s.do("PUT", path, `{"type":"Point","coordinates":[3,4]}`).want(201).header.Get("Location")
		s.do("PATCH", path, `{"properties":{"n":1}}`).want(204)
		s.get(location).has(`"id":"`+id+`"`, `"n":1`)
		s.wantIDs(withQuery(itemsOfC, "id", id), `"`+id+`"`)
		s.do("OPTIONS", path, "").wantHeader("Accept-Patch", "application/merge-patch+json")
		s.do("DELETE", path, "").want(204)
	}
	s.do("PUT", itemsOfC+"/", aPoint).want(404, "last slash")
	s.wantIDs(itemsOfC+"?id=1", "1")
	s.wantIDs(itemsOfC+`?id=1'%5C`, "")
}

func TestWhatIsReadInASystemCanBeWrittenInIt(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", `{"type":"Feature","id":1,"geometry":{"type":"Point","coordinates":[-1.5,53.25,70]}}`)
	// EPSG:3035 has northing first, and EPSG:4277 latitude.
	for _, system := range []string{"OGC/0/CRS84h", "EPSG/0/4326", "EPSG/0/4979", "EPSG/0/3857", "EPSG/0/27700",
		"EPSG/0/3035", "EPSG/0/4277"} {
		for _, write := range [][2]string{{"PUT", "/1"}, {"PATCH", "/1"}, {"POST", ""}, {"PUT", ""}} {
			read := s.get(itemsOfC+"/1", "crs", crsRoot+system).wantHeader("Content-Crs", "<"+crsRoot+system+">")
			a := s.do(write[0], itemsOfC+write[1], string(read.body), "Content-Crs", read.header.Get("Content-Crs"))
			var stored struct {
				Geometry struct{ Coordinates [3]float64 }
			}
			check(t, json.Unmarshal(s.get(itemsOfC+"/1").body, &stored))
			at := stored.Geometry.Coordinates
			if a.status >= 300 || math.Hypot(at[0]+1.5, at[1]-53.25) > 1e-6 || at[2] != 70 {
				t.Fatalf("%v in %s: status %d, and it lies at %v", write, system, a.status, at)
			}
		}
	}
	s.do("PUT", itemsOfC, "lon,lat\n1,2\n", "Content-Crs", "EPSG:4326").want(400, "only GeoJSON", "source-crs")
	s.do("PUT", itemsOfC+"?source-crs=4326", "lon,lat\n1,2\n", "Content-Crs", "EPSG:4326").want(200, "[1,2,1,2]")
}

func TestASystemIsKnownByItsWholeName(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, "{}"))
	for _, name := range []string{"4326", "epsg:4326", "[EPSG:4326]", "urn:ogc:def:crs:EPSG::4326",
		"urn:x-ogc:def:crs:EPSG:6.6:4326", "https://www.opengis.net/def/crs/EPSG/9.9.1/4326"} {
		s.get(itemsOfC, "crs", name).wantHeader("Content-Crs", "<"+call.EPSG4326.URI+">")
	}
	for _, name := range []string{"http://example.org/4326", "http://example.org/EPSG/0/27700", crsRoot + "IAU/0/3857",
		crsRoot + "EPSG/0/CRS84", crsRoot + "OGC/1.3/4326", crsRoot + "EPSG/0/99999", "FOO:CRS84"} {
		for _, parameter := range []string{"crs", "bbox-crs", "filter-crs"} {
			s.do("GET", withQuery(itemsOfC, parameter, name), "").want(400, parameter+" is")
		}
		s.do("PUT", itemsOfC+"/1", aPoint, "Content-Crs", "<"+name+">").want(400, "Content-Crs is")
	}
}

func TestEveryBBoxTestsHeights(t *testing.T) {
	s := newSite(t, Options{})
	var file string
	for _, position := range []string{"[1,2,5]", "[1,2,500]", "[1,2]", "[179,2,5]"} {
		file += `{"type":"Feature","geometry":{"type":"Point","coordinates":` + position + `},"properties":{"n":1}}`
	}
	s.load("c", file)
	const low = "bbox=0,0,0,3,3,10"
	s.wantIDs(itemsOfC+"?sortby=id&"+low, "1 3")
	s.wantIDs(itemsOfC+"?sortby=id&bbox=170,0,5,3,3,5", "1 3 4")
	s.wantIDs(itemsOfC+"?sortby=id&bbox=0,0,400,3,3,1e308&bbox-crs=EPSG:4326", "2 3")
	s.wantIDs(itemsOfC+"?sortby=id&bbox=2e5,2e5,0,4e5,3e5,10&bbox-crs=EPSG:32631", "1 3")
	s.wantIDs("/collections/c/similar?feature=c/1&values=n&scale=none&"+low, "1 3")
	s.do("POST", "/collections/c/search", `{"bbox":[0,0,0,3,3,10]}`).want(200, `"numberMatched":2`)
	s.get("/collections/c/properties/n?" + low).has(`"count":2,"nulls"`)
	s.get("/collections/c/dissolve?" + low).has(`"feature_count":2`)
	s.get("/collections/c/join/c?output=count&" + low).has(`"numberMatched":4`)
	s.do("GET", itemsOfC+"?bbox=0,0,10,3,3,0", "").want(400, "low at most high")
}

func TestDatetimeMatchesAllWithoutATimeProperty(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, `{"at":"2020-01-01T00:00:00Z"}`))
	s.wantIDs(itemsOfC+"?datetime=1999-01-01", "1")
	s.do("GET", itemsOfC+"?datetime=soon", "").want(400, "not a date")
	s.do("PATCH", "/collections/c", `{"timeProperty":"at"}`).want(200)
	s.wantIDs(itemsOfC+"?datetime=1999-01-01", "")
	for _, form := range []string{"2020-01-01t00:00:00z", "2016-12-31T23:59:60Z/", "/2020-01-01T01:00:00.0+01:00"} {
		s.wantIDs(itemsOfC+"?datetime="+form, "1")
	}
}

// members returns a schema's properties in the order of x-ogc-propertySeq.
func (s *site) members(path string) []string {
	var schema struct {
		Properties map[string]map[string]any
	}
	check(s.t, json.Unmarshal(s.get(path).body, &schema))
	place := func(name string) int { return int(schema.Properties[name]["x-ogc-propertySeq"].(float64)) }
	return slices.SortedFunc(maps.Keys(schema.Properties), func(a, b string) int { return place(a) - place(b) })
}

func TestSchemasListWhatCanBeAsked(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature(`"a"`, 1, 2, `{"z":1,"tags":["x"]}`))
	s.load("d", pointFeature("1", 1, 2, `{"plat:area":"stored"}`))
	for path, want := range map[string]string{
		"c/schema":     "geometry z tags id",
		"c/queryables": "geometry z tags id plat:area plat:length",
		"c/sortables":  "z id plat:area plat:length",
		"d/schema":     "geometry plat:area",
		"d/queryables": "geometry plat:area id plat:length",
	} {
		if got := strings.Join(s.members("/collections/"+path), " "); got != want {
			t.Errorf("%s has %s, want %s", path, got, want)
		}
	}
	for _, name := range s.members("/collections/c/queryables") {
		s.wantIDs(withQuery(itemsOfC, "filter", name+" IS NOT NULL"), `"a"`)
	}
	for _, name := range s.members("/collections/c/sortables") {
		s.get(itemsOfC, "sortby", name, name, "0")
	}
}

func TestItemsLinkToTheirTableAndQueryables(t *testing.T) {
	s := exampleSite(t)
	const path = "/collections/places/items?limit=2&f=json&country=France"
	var rels []string
	for _, link := range s.get(path).json().Links {
		s.get(link.Href).wantHeader("Content-Type", link.Type)
		rels = append(rels, strings.TrimPrefix(link.Rel, ogcRel))
	}
	if got := strings.Join(rels, " "); got != "self alternate queryables next" {
		t.Errorf("the links are %s", got)
	}
	s.do("HEAD", path, "").wantHeader("Link",
		"<"+s.url+`/collections/places/queryables>; rel="`+ogcRel+`queryables"; type="application/schema+json"`)
	s.get("/collections/rivers/items?f=csv&limit=10000").wantHeader("Link", "")
	s.get("/collections").has(`"supportsNonAutogeneratedResourceIds":true`)
}

func TestOnlyABrowserGetsTheReferenceUnasked(t *testing.T) {
	s := newSite(t, Options{})
	for accept, want := range map[string]string{
		"text/html,application/xhtml+xml,*/*;q=0.8":   htmlType,
		"text/html, image/gif, image/jpeg, */*; q=.2": openAPIType,
		"*/*": openAPIType,
	} {
		s.do("GET", "/api", "", "Accept", accept).wantHeader("Content-Type", want).
			wantHeader("Vary", "Accept, Accept-Encoding")
	}
}

func TestGzippedAndPlainAnswersHaveTheirOwnTags(t *testing.T) {
	s := newSite(t, Options{})
	feature := pointFeature("1", 1, 2, `{"text":"`+strings.Repeat("a", 2000)+`"}`)
	s.load("c", feature)
	const path = itemsOfC + "/1"
	gzip := []string{"Accept-Encoding", "gzip", "Via", "1.1 proxy"}
	plain := s.get(path).header.Get("ETag")
	zipped := s.do("GET", path, "", gzip...).wantHeader("Content-Encoding", "gzip").header.Get("ETag")
	if plain == zipped {
		t.Fatalf("both have the tag %s", plain)
	}
	s.do("GET", path, "", "If-None-Match", zipped).want(200)
	for _, tag := range []string{plain, zipped} {
		s.do("GET", path, "", append(gzip, "If-None-Match", tag)...).want(304).
			wantHeader("ETag", tag).wantHeader("Vary", "Accept-Encoding").wantHeader("Cache-Control", "no-cache")
		s.do("PUT", path, feature, "If-Match", tag).want(204)
	}
	s.do("PUT", path, pointFeature("1", 3, 4, "{}")).want(204)
	s.do("DELETE", path, "", "If-Match", zipped).want(412)

	for _, path := range []string{path, itemsOfC, itemsOfC + "/9", "/collections", "/collections/c/schema"} {
		for _, method := range []string{"GET", "HEAD"} {
			s.do(method, path, "").wantHeader("Vary", "Accept-Encoding").wantHeader("Cache-Control", "no-cache")
		}
	}
}

func TestAReaderThatDropsAtOnceCanResume(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, "{}"))
	request, err := http.NewRequestWithContext(t.Context(), "GET", s.url+"/changes", nil)
	check(t, err)
	response, err := plainClient.Do(request)
	check(t, err)
	id := "none"
	for lines := bufio.NewScanner(response.Body); lines.Scan() && lines.Text() != ""; {
		id = strings.TrimPrefix(lines.Text(), "id: ")
	}
	check(t, response.Body.Close())
	s.do("DELETE", itemsOfC+"/1", "").want(204)
	if got := s.follow(id)(); !strings.HasPrefix(got, `{"sequence":2,"collection":"c","kind":"edit"`) {
		t.Errorf("after %s comes %s", id, got)
	}
}
