package api

import (
	"bytes"
	"encoding/json"
	"slices"
	"testing"
)

type plan struct {
	Collection, Index string
	Properties        []string
	FeaturesRead      int
	Left, Right       *plan
}

func (a answer) explanation() *plan {
	a.t.Helper()
	var d struct{ Explain *plan }
	check(a.t, json.Unmarshal(a.body, &d))
	if d.Explain == nil {
		a.t.Fatalf("no explanation in %.300s", a.body)
	}
	return d.Explain
}

// withoutExplanation also leaves out the links, which repeat the request's parameters.
func (a answer) withoutExplanation() []byte {
	a.t.Helper()
	var members map[string]json.RawMessage
	check(a.t, json.Unmarshal(a.body, &members))
	delete(members, "explain")
	delete(members, "links")
	text, err := json.Marshal(members)
	check(a.t, err)
	return text
}

func TestExplainAddsAMemberAndChangesNothingElse(t *testing.T) {
	s := exampleSite(t)
	for _, c := range []struct{ path, collection, right string }{
		{path: "places/items?limit=3", collection: "places"},
		{path: "places/items?sortby=name&filter=population>1e6", collection: "places"},
		{path: "places/nearest?point=2,48", collection: "places"},
		{path: "places/properties/name?limit=1", collection: "places"},
		{path: "countries/dissolve?by=continent", collection: "countries"},
		{path: "countries/dissolve?filter=name='none'", collection: "countries"},
		{path: "rivers/join/countries?output=pairs", collection: "rivers", right: "countries"},
		{path: "rivers/join/countries?left-filter=name='none'", collection: "rivers", right: "countries"},
		{path: "rivers/join/countries?output=count", collection: "rivers", right: "countries"},
		{path: "rivers/join/countries?output=features", collection: "rivers", right: "countries"},
		{path: "rivers/join/countries?output=overlay", collection: "rivers", right: "countries"},
		{path: "rivers/join/places?predicate=nearest", collection: "rivers", right: "places"},
		{path: "rivers/join/rivers?predicate=dwithin&distance=1", collection: "rivers", right: "rivers"},
	} {
		path := "/collections/" + c.path
		plain := s.get(path + "&explain=false")
		if bytes.Contains(plain.body, []byte(`"explain"`)) {
			t.Errorf("%s is explained unasked", path)
		}
		for _, parameter := range []string{"&explain=true", "&plat:explain"} {
			explained := s.get(path + parameter)
			if !bytes.Equal(explained.withoutExplanation(), plain.withoutExplanation()) {
				t.Errorf("%s changes with %s", path, parameter)
			}
			got := explained.explanation()
			if c.right != "" {
				if got.Right == nil || got.Right.Collection != c.right {
					t.Fatalf("%s: the right side is %+v", path, got.Right)
				}
				got = got.Left
			}
			if got.Collection != c.collection {
				t.Errorf("%s: the plan is %+v", path, got)
			}
		}
		s.do("GET", path+"&explain=maybe", "").want(400, "true or false")
		s.do("GET", path+"&explain=true&plat:explain=true", "").want(400, "give it once")
		s.do("GET", path+"&explain=true&f=csv", "").want(400, "csv")
	}
	s.do("POST", "/collections/rivers/join/countries?into=a&explain=true", "").want(201, `"explain":{"left":{`)
	s.do("POST", "/collections/countries/dissolve?into=b&explain=true", "").want(201, `"explain":{"collection":`)
	s.do("POST", "/collections/places/search", `{"explain":true,"f":"csv"}`).want(400, "leave out f=csv")
	s.do("GET", "/collections/places/export?plat:explain=true", "").want(400, "unknown")
}

func TestExplainNamesTheIndexThatDrove(t *testing.T) {
	s := exampleSite(t)
	const items = "/collections/places/items"
	for _, c := range []struct {
		answer     answer
		index      string
		properties []string
	}{
		{answer: s.get(items, "explain", "true"), index: "none"},
		{answer: s.get(items, "explain", "true", "bbox", "2,48,3,49"), index: "spatial"},
		{answer: s.get(items, "explain", "true", "name", "Paris"), index: "property", properties: []string{"name"}},
		{
			answer: s.do("POST", "/collections/places/search", `{"explain":true,"country":"Fiji"}`).want(200),
			index:  "property", properties: []string{"country"},
		},
	} {
		got := c.answer.explanation()
		if got.Index != c.index || !slices.Equal(got.Properties, c.properties) || got.FeaturesRead != 0 {
			t.Errorf("the plan is %+v, want %s %v and no feature read", got, c.index, c.properties)
		}
	}
	all := s.get(items, "explain", "true", "filter", "population / 2 > 5")
	if got, want := all.explanation().FeaturesRead, *s.get(items).json().NumberMatched; got != want {
		t.Errorf("a filter that no index serves read %d features of %d", got, want)
	}
}

func TestAPropertyNamedExplainWinsOnItems(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, `{"explain":"true","plat:explain":1}`)+pointFeature("2", 3, 4, `{"explain":"why"}`))
	const c = "/collections/c"
	for _, r := range []struct {
		method, path, body, ids string
		explained               bool
	}{
		{method: "GET", path: c + "/items?explain=true", ids: "1"},
		{method: "GET", path: c + "/items?explain=why", ids: "2"},
		{method: "GET", path: c + "/items?explain=why&plat:explain=true", ids: "2", explained: true},
		{method: "GET", path: c + "/items?plat%3Aexplain=1&sortby=id", ids: "1 2", explained: true},
		{method: "POST", path: c + "/search", body: `{"explain":"why"}`, ids: "2"},
		{method: "POST", path: c + "/search?explain=why", body: `{"plat:explain":true}`, ids: "2", explained: true},
		{method: "GET", path: c + "/nearest?point=0,0&explain=true", ids: "1 2", explained: true},
	} {
		a := s.do(r.method, r.path, r.body).want(200)
		explained := bytes.Contains(a.body, []byte(`"featuresRead"`))
		if ids := a.json().ids(); ids != r.ids || explained != r.explained {
			t.Errorf("%s %s gives %q, explained: %v", r.path, r.body, ids, explained)
		}
	}
	s.get(c+"/items", "explain", "why", "f", "csv").has("\r\n2,why,")
}
