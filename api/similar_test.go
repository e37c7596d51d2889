package api

import (
	"strings"
	"testing"
)

func TestSimilar(t *testing.T) {
	s := newSite(t, Options{})
	const homes = "id,lon,lat,rooms,area\n1,0,0,2,50\n2,1,0,2,54\n3,2,0,5,50\n4,3,0,9,200\n5,4,0,,70\n"
	s.do("PUT", "/collections/c/items?id-property=id&similarity-index=ss", homes).want(201)
	s.get("/collections/c").has(`"similarityIndex":"ss"`)
	const path = "/collections/c/similar?values=rooms,area&"
	for query, want := range map[string]string{
		"feature=c/1":                               "1 2 3 4",
		"feature=c/1&scale=none":                    "1 3 2 4",
		"feature=c/1&scale=none&weights=2,1":        "1 2 3 4",
		"feature=c/1&scale=none&metric=cosine":      "1 2 4 3",
		"feature=c/1&scale=none&max-distance=3":     "1 3",
		"feature=c/1&exclude-self&k=1":              "2",
		"feature=c/1&order=least&k=2":               "4 3",
		"feature=c/1&k=1&filter=rooms>2":            "3",
		"feature=c/1&k=1&bbox=2.5,-1,9,1&by=values": "4",
	} {
		if got := s.do("GET", path+query, "").want(200).json().ids(); got != want {
			t.Errorf("%s finds %s, not %s", query, got, want)
		}
	}
	s.get(path+"feature=c/1&explain=true").
		has(`"index":"ss","numberSkipped":1`, `"index":"similarity"`, `"nodesRead":1`, `"distancesComputed":4`)
	s.get(path+"feature=c/1&scale=none&k=2&properties=rooms&f=csv").has("distance", ",5,3")

	const sketch = `{"type":"Feature","id":3,"geometry":null,"properties":{"rooms":5,"area":54}}`
	s.do("POST", path+"scale=none&k=1", sketch).want(200, `"id":2`, `"distance":3`)
	if ids := s.do("POST", path+"exclude-self", sketch).json().ids(); strings.Contains(ids, "3") {
		t.Errorf("the posted feature's id is not left out of %s", ids)
	}

	s.do("GET", path, "").want(400, "feature=collection/id")
	s.do("GET", path+"feature=c/9", "").want(404, "no feature")
	s.do("GET", path+"feature=c/5", "").want(400, "rooms")
	s.do("GET", path+"feature=c/1&metric=manhattan", "").want(400, "cosine")
	s.do("GET", path+"feature=c/1&weights=1,x", "").want(400, "weights")
	s.do("POST", path, `{"type":"FeatureCollection","features":[]}`).want(400, "one GeoJSON")
	s.do("PATCH", "/collections/c", `{"similarityIndex":"ball"}`).want(400, "xtree")
	s.do("PATCH", "/collections/c", `{"similarityIndex":null}`).want(200, `"similarityIndex":"auto"`)
}
