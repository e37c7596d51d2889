package api

import (
	"encoding/json"
	"slices"
	"testing"
)

func TestIndexedPropertiesAreSetKeptAndCleared(t *testing.T) {
	s := newSite(t, Options{})
	const c = "/collections/c"
	file := pointFeature("1", 1, 2, `{"a":1,"b":"x","c, d":true}`)
	expect := func(when string, want ...string) {
		t.Helper()
		var got struct{ IndexedProperties []string }
		check(t, json.Unmarshal(s.get(c).body, &got))
		if !slices.Equal(got.IndexedProperties, want) {
			t.Errorf("%s: %q are indexed, want %q", when, got.IndexedProperties, want)
		}
	}

	s.load("c", file, "indexed-properties", "b, a,b")
	expect("after the upload", "b", "a")
	s.do("PUT", c+"/items", file).want(200)
	expect("after a replace", "b", "a")
	s.do("PATCH", c, `{"title":"T"}`).want(200)
	expect("after another setting", "b", "a")
	s.do("POST", c+"/items?indexed-properties=a", file).want(200)
	expect("after an append of one feature", "a")

	for _, bad := range [][2]string{
		{`"a"`, "is a JSON string"}, {`{}`, "is a JSON object"}, {`["b",1]`, "has 1"}, {`[null]`, "has null"},
		{`["B"]`, "did you mean"},
	} {
		s.do("PATCH", c, `{"indexedProperties":`+bad[0]+`}`).want(400, bad[1])
	}
	s.do("PUT", c+"/items?indexed-properties=nosuch", file).want(400, "nosuch")
	expect("after refusals", "a")

	for _, clearing := range [][3]string{
		{"PATCH", c, `{"indexedProperties":null}`},
		{"PATCH", c, `{"indexed-properties":[]}`},
		{"PUT", c + "/items?indexed-properties=", file},
	} {
		s.do("PATCH", c, `{"indexedProperties":["c, d"]}`).want(200, `"indexedProperties":["c, d"]`)
		s.do(clearing[0], clearing[1], clearing[2]).want(200)
		expect("after " + clearing[1] + " " + clearing[2])
	}
}
