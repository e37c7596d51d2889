package api

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"plat/features"
)

func TestTileRoutes(t *testing.T) {
	s := exampleSite(t)
	const path = "/tiles/countries,places/3/4/2.mvt"
	plain, packed := s.get(path, "v", "1").has("countries", "Berlin"), s.do("GET", path, "", "Accept-Encoding", "br, gzip;q=0.5").want(200)
	unpacker, err := gzip.NewReader(bytes.NewReader(packed.body))
	check(t, err)
	if unpacked, _ := io.ReadAll(unpacker); !bytes.Equal(unpacked, plain.body) || plain.header.Get("ETag") == packed.header.Get("ETag") {
		t.Error("the two encodings differ in content, or share an ETag")
	}
	s.do("GET", path, "", "Accept-Encoding", "gzip;q=0, *").has("Berlin")
	s.do("GET", path, "", "If-None-Match", plain.header.Get("ETag")).want(304)
	s.do("POST", "/collections/places/items", pointFeature("null", 10, 50, `{"name":"Newtown"}`)).want(201)
	s.do("GET", path, "", "If-None-Match", plain.header.Get("ETag")).want(200, "Newtown")

	if body := s.get(path, "filter", "population > 3e6", "properties", "name").has("Berlin").body; bytes.Contains(body, []byte("Newtown")) || bytes.Contains(body, []byte("continent")) {
		t.Error("the filter or the list of properties was ignored")
	}
	s.do("GET", "/tiles/places/3/0/7.mvt", "").want(204)
	s.get("/tiles/places/3/0/7@2x.png", "color", "#f80").has("PNG")
	s.get("/tiles/places/tilejson.json", "filter", "name='A'", "properties", "name").has(`/{z}/{x}/{y}.mvt?filter=name%3D%27A%27&properties=name"`, `"fields":{"name":"String"}`)
	s.get("/tiles/rivers,places/style.json").has(`"source-layer":"rivers"`)
	if !bytes.Equal(s.get("/collections/places/tiles/WebMercatorQuad/3/2/4").body, s.get("/tiles/places/3/4/2.mvt").body) {
		t.Error("the OGC route gives another tile")
	}
	for path, want := range map[string]string{
		"places/0/0/0.png?color=sky": "color", "places/0/0/0.jpg": ".png", "places/0/0/0.mvt?properties=x": "no property", "places,places/0/0/0.mvt": "twice", "places/style.json?filter=x": "no property",
	} {
		s.do("GET", "/tiles/"+path, "").want(400, want)
	}
}

// follow returns a function that reads the feed's next event.
func (s *site) follow(lastEventID string) func() string {
	request, err := http.NewRequestWithContext(s.t.Context(), "GET", s.url+"/changes", nil)
	check(s.t, err)
	request.Header.Set("Last-Event-ID", lastEventID)
	response, err := plainClient.Do(request) //nolint:bodyclose // Closed by the cleanup.
	check(s.t, err)
	s.t.Cleanup(func() { _ = response.Body.Close() })
	lines := bufio.NewScanner(response.Body)
	return func() string {
		for lines.Scan() {
			if data, found := strings.CutPrefix(lines.Text(), "data: "); found {
				return data
			}
		}
		return "the feed ended"
	}
}

func TestTheChangeFeed(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, "{}"))
	live := s.follow("")
	s.do("PUT", "/collections/c/items/1", pointFeature("1", 5, 6, "{}")).want(204)
	s.do("PATCH", "/collections/c", `{"title":"T"}`).want(200)
	s.do("DELETE", "/collections/c", "").want(204)
	want := []string{
		`{"sequence":1,"collection":"c","kind":"replace","bbox":[-180,-90,180,90]}`,
		`{"sequence":2,"collection":"c","kind":"edit","bbox":[1,2,5,6],"boxes":[[1,2,1,2],[5,6,5,6]]}`,
		`{"sequence":3,"collection":"c","kind":"settings","bbox":null}`,
		`{"sequence":4,"collection":"c","kind":"drop","bbox":[-180,-90,180,90]}`,
	}
	for from, next := range map[int]func() string{1: live, 0: s.follow("0"), 3: s.follow("3")} {
		for _, event := range want[from:] {
			if got := next(); got != event {
				t.Errorf("after %d: got %s, want %s", from, got, event)
			}
		}
	}
	// The readers above now read nothing, and far more is announced than their sockets hold.
	const flood = 10 * keptChanges
	for sequence := range uint64(flood) {
		s.server.feed.add(features.Event{Sequence: 5 + sequence, Collection: strings.Repeat("c", 100)})
	}
	if got := s.follow("4")(); !strings.HasPrefix(got, fmt.Sprintf(`{"sequence":%d,"kind":"reset"`, flood+4)) {
		t.Errorf("resuming from too far back gives %s", got)
	}
}
