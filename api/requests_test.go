package api

import (
	"net/http/httptest"
	"strings"
	"testing"

	"plat/api/internal/call"
)

// Each of these asks for something that the route cannot do, and must not get something else instead.
func TestWhatCannotBeHonouredIsRefused(t *testing.T) {
	s := newSite(t, Options{})
	const c = "/collections/c"
	s.load("c", pointFeature("1", 1, 2, `{"a":1}`)+pointFeature(`"\ufffd"`, 3, 4, `{"a":2}`))
	before := s.sequence()
	for _, r := range []struct {
		method, path, body string
		headers            []string
		detail             string
	}{
		{"PUT", c + "/items", "[]", []string{"If-None-Match", "*"}, "one feature"},
		{"POST", c + "/items", "[]", []string{"If-Match", `"x"`}, "one feature"},
		{"PATCH", c, `{"title":"x"}`, []string{"If-Match", `"x"`}, "one feature"},
		{"DELETE", c, "", []string{"If-Match", `"x"`}, "one feature"},
		{"POST", c + "/dissolve?into=c", "", []string{"If-None-Match", "*"}, "one feature"},
		{"POST", c + "/join/c?into=c", "", []string{"If-None-Match", "*"}, "one feature"},
		{"POST", c + "/join/c?into=d", "predicate=touches", nil, "in the URL"},
		{"POST", c + "/dissolve?into=d", `{"by":"a"}`, nil, "in the URL"},
		{"PATCH", c + "/items/1", `{"geometry":{}}`, []string{"Content-Crs", "EPSG:3857"}, "coordinates"},
		{"PATCH", c, `{"title":5}`, nil, "title is a JSON"},
		{"GET", c + "/items/%FF", "", nil, "UTF-8"},
		{"PUT", c + "/items/%FF", `{"type":"Feature"}`, nil, "UTF-8"},
		{"PATCH", c + "/items/%FF", `{}`, nil, "UTF-8"},
		{"DELETE", c + "/items/%FF", "", nil, "UTF-8"},
		{"GET", c + "/nearest?feature=c/%FF", "", nil, "UTF-8"},
		{"GET", c + "/items?*=1", "", nil, "unknown"},
		{"GET", c + "/items?bbox-crs=nosuch", "", nil, "bbox-crs"},
		{"GET", c + "/index?bbox=0,0,1,1", "", nil, "level"},
		{"GET", c + "/index?level=0&bbox=0,5,1,4", "", nil, "south"},
	} {
		if a := s.do(r.method, r.path, r.body, r.headers...); a.status != 400 || !strings.Contains(string(a.body), r.detail) {
			t.Errorf("%s %s: %d %.200s", r.method, r.path, a.status, a.body)
		}
	}
	if s.sequence() != before {
		t.Error("a refused request changed the data")
	}
}

func TestAPropertyNamedTwiceIsOneColumn(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, `{"a":"x","b":"y"}`))
	s.get("/collections/c/items", "f", "csv", "properties", "b,a,b").has("id,b,a,wkt\r\n1,y,x,")
}

func TestOtherOriginsSeeEveryHeaderThatAnAnswerNeeds(t *testing.T) {
	s := seeded(t, Options{})
	exposed := s.do("GET", "/collections/c/items", "", "Origin", "https://maps.example").header.Get("Access-Control-Expose-Headers")
	for _, name := range []string{"ETag", "Location", "Link", "Content-Crs", "Plat-Warning", "Plat-Cache", "Plat-Thinned"} {
		if !strings.Contains(exposed, name) {
			t.Errorf("%s is not among %s", name, exposed)
		}
	}
}

func TestSettingsAreSetAndCleared(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, `{"t":"2024-05-31"}`))
	s.do("PATCH", "/collections/c", `{"title":"A \"b\"","time-property":"t","index":"rstar"}`).want(200, `"title":"A \"b\""`, `"timeProperty":"t"`, `"index":"rstar"`)
	s.do("PATCH", "/collections/c", `{"title":null,"timeProperty":null,"index":null}`).want(200, `"title":"c"`, `"index":"hilbert","similarityIndex":"auto","links"`)
}

func TestTheLimitOnASearchDoesNotBlameMaxUpload(t *testing.T) {
	request := httptest.NewRequest("POST", "/collections/c/search", strings.NewReader("{}"))
	answer := httptest.NewRecorder()
	request.ContentLength = call.MaxJSONBody + 1
	newSite(t, Options{}).server.ServeHTTP(answer, request)
	if detail := answer.Body.String(); answer.Code != 413 || strings.Contains(detail, "max-upload") {
		t.Errorf("%d %s", answer.Code, detail)
	}
}
