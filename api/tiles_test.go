package api

import (
	"bytes"
	"compress/gzip"
	"io"
	"testing"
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

func TestTileGeometryAndPriority(t *testing.T) {
	s := exampleSite(t)
	label := s.get("/tiles/countries/0/0/0.mvt", "geometry", "label", "properties", "plat:area,plat:count")
	label.has("plat:area", "plat:count")
	same := s.get("/tiles/countries/0/0/0.mvt", "plat:geometry", "label", "properties", "plat:area,plat:count")
	if !bytes.Equal(label.body, same.body) {
		t.Error("plat:geometry gives another tile")
	}
	s.get("/tiles/countries/tilejson.json", "geometry", "hull").has(".mvt?geometry=hull")
	s.do("GET", "/tiles/countries/style.json?geometry=middle", "").want(400, "label, centroid")

	const shown = `"priorityProperty":"population"`
	town := `{"type":"FeatureCollection","features":[` + pointFeature("1", 10, 50, `{"population":5}`) + `]}`
	s.do("PUT", "/collections/towns/items?priority-property=people", town).want(400, "no property")
	s.do("PUT", "/collections/towns/items?priority-property=population", town).want(201)
	s.do("PUT", "/collections/towns/items", town).want(200)
	s.get("/collections/towns").has(shown)
	s.do("PATCH", "/collections/towns", `{"priorityProperty":"plat:area"}`).want(200, `"priorityProperty":"plat:area"`)
	cleared := s.do("PATCH", "/collections/towns", `{"priorityProperty":null}`).want(200)
	if bytes.Contains(cleared.body, []byte("priorityProperty")) {
		t.Error("null did not clear the setting")
	}
}
