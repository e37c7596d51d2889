package api

import (
	"maps"
	"net/http"
	"slices"
	"testing"
	"time"
)

// heavyReads are requests whose bodies can take much work, and which a HEAD does not run.
var heavyReads = []string{
	"/backup",
	"/check",
	"/collections/places/items?limit=10000",
	"/collections/places/items?filter=population>5&sortby=name&crs=EPSG:3857",
	"/collections/places/items?name=Paris&bbox=-180,-90,180,90",
	"/collections/places/export",
	"/collections/places/export?f=csv",
	"/collections/places/export?f=ndjson",
	"/collections/places/export?f=pmtiles&max-zoom=1",
	"/collections/places/properties/population?filter=name>'M'",
	"/collections/places/index",
	"/collections/places/index?level=1",
	"/collections/places/nearest?point=2,48&k=500&filter=population>5",
	"/collections/places/nearest?feature=rivers/110&f=csv",
	"/collections/rivers/similar?feature=rivers/110&k=500",
	"/collections/places/join/countries",
	"/collections/places/join/countries?f=csv",
	"/collections/places/join/countries?output=count",
	"/collections/places/join/countries?output=features&having=join_count>0",
	"/collections/rivers/join/countries?output=overlay&f=csv",
	"/collections/countries/dissolve?by=continent",
	"/collections/countries/dissolve?by=continent&f=pmtiles&max-zoom=0",
	"/collections/places/export?f=fgb&filter=population>5",
	"/collections/places/nearest?point=2,48&f=gpkg",
	"/collections/places/join/countries?f=ndjson",
	"/collections/rivers/similar?feature=rivers/110&f=geojson",
}

// headersBesidesSize leaves out those that depend on the body's size, and those that differ at each request.
func headersBesidesSize(a answer) http.Header {
	header := a.header.Clone()
	for _, name := range []string{"Content-Length", "Content-Encoding", "Date", "Plat-Cache"} {
		header.Del(name)
	}
	return header
}

func (s *site) compareHeadWithGet(path string, status int, headers ...string) (head answer) {
	s.t.Helper()
	head = s.do("HEAD", path, "", headers...)
	get := s.do("GET", path, "", headers...)
	if head.status != status || get.status != status {
		s.t.Errorf("%s: HEAD is %d and GET %d, want %d: %.200s", path, head.status, get.status, status, get.body)
	}
	if got, want := headersBesidesSize(head), headersBesidesSize(get); !maps.EqualFunc(got, want, slices.Equal) {
		s.t.Errorf("%s: HEAD has %v, and GET %v", path, got, want)
	}
	if length := head.header.Get("Content-Length"); length != "" && length != get.header.Get("Content-Length") {
		s.t.Errorf("%s: HEAD promises %s bytes, and GET has %d", path, length, len(get.body))
	}
	return head
}

func TestHeadHasTheHeadersOfGet(t *testing.T) {
	s := exampleSite(t)
	for _, path := range heavyReads {
		if s.compareHeadWithGet(path, 200).header.Get("Content-Length") != "" {
			t.Errorf("%s: the body was made for a HEAD", path)
		}
	}
	for _, c := range []struct{ path, header string }{
		{"/collections/places/items?f=csv&limit=3&sortby=name", "Link"},
		{"/collections/places/items/1", "ETag"},
		{"/collections/places/items/1", "Content-Length"},
		{"/collections/places", "Content-Length"},
		{"/tiles/places/0/0/0.mvt", "ETag"},
	} {
		if s.compareHeadWithGet(c.path, 200).header.Get(c.header) == "" {
			t.Errorf("%s: HEAD has no %s", c.path, c.header)
		}
	}
	version := s.get("/collections/places/items/1").header.Get("ETag")
	s.compareHeadWithGet("/collections/places/items/1", 304, "If-None-Match", version)
	s.compareHeadWithGet("/collections/places/export", 200, "Accept-Encoding", "gzip", "Via", "1.1 proxy")
	s.compareHeadWithGet("/backup", 403, "Via", "1.1 proxy")
}

func TestHeadRefusesWhatGetDoes(t *testing.T) {
	s := exampleSite(t)
	const places = "/collections/places"
	for status, paths := range map[int][]string{
		400: {
			places + "/items?filter=nosuch=1",
			places + "/items?filter=name>",
			places + "/items?population=abc",
			places + "/items?bbox=0,5,1,4",
			places + "/items?datetime=soon",
			places + "/items?sortby=nosuch",
			places + "/items?cursor=%21",
			places + "/items?sortby=name&cursor=%21",
			places + "/items?properties=nosuch",
			places + "/items?f=csv&filter=nosuch=1",
			places + "/export?max-zoom=3",
			places + "/export?f=pmtiles&max-zoom=25",
			places + "/items?f=csv&explain=true",
			places + "/properties/name?filter=nosuch=1",
			places + "/properties/name?bbox=0,5,1,4",
			places + "/index?level=9",
			places + "/nearest?point=0,0&filter=nosuch=1",
			places + "/nearest?point=0,0&max-distance=-1",
			places + "/nearest?wkt=POINT+EMPTY",
			places + "/similar?feature=rivers/110",
			places + "/similar?feature=places/1&values=population&filter=nosuch=1",
			places + "/join/rivers?predicate=dwithin",
			places + "/join/rivers?right-filter=nosuch=1",
			places + "/join/rivers?aggregate=sum(nosuch)",
			places + "/join/rivers?having=nosuch=1",
			places + "/join/rivers?output=count&having=a=1",
			places + "/join/rivers?output=overlay&predicate=nearest",
			places + "/dissolve?by=nosuch",
			"/backup?x=1",
			"/check?x=1",
		},
		404: {
			"/collections/nosuch/items",
			"/collections/nosuch/export",
			"/collections/nosuch/export?f=pmtiles",
			"/collections/nosuch/dissolve",
			places + "/properties/nosuch",
			places + "/join/nosuch",
			places + "/nearest?feature=rivers/99999",
		},
	} {
		for _, path := range paths {
			s.compareHeadWithGet(path, status)
		}
	}
}

func TestHeadWaitsAtNoGate(t *testing.T) {
	s := exampleSiteWith(t, Options{MaxJoins: 1})
	defer fill(t, s.server.gates.Joins, 1)()
	defer fill(t, s.server.gates.Exports, 1)()
	for _, path := range heavyReads {
		s.do("HEAD", path, "").want(200)
	}
}

// A join or a dissolve that ran would run out of time.
func TestHeadRunsNoJoin(t *testing.T) {
	s := exampleSiteWith(t, Options{QueryTimeout: time.Nanosecond})
	for _, path := range []string{
		"/collections/places/join/countries",
		"/collections/places/join/countries?output=count",
		"/collections/places/join/countries?output=features",
		"/collections/rivers/join/countries?output=overlay",
		"/collections/countries/dissolve",
		"/collections/countries/dissolve?f=shp",
	} {
		s.do("GET", path, "").want(504)
		s.do("HEAD", path, "").want(200)
	}
}
