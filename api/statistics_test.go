package api

import (
	"encoding/json"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"
	"testing"
)

// The twin counts the items that the same parameters select.
func TestStatisticsAgreeWithTheItems(t *testing.T) {
	s := exampleSite(t)
	for _, selection := range [][]string{
		{},
		{"filter", "country LIKE 'U%'"},
		{"bbox", "170,-50,-170,0"},
		{"bbox", "40,0,60,20", "bbox-crs", "EPSG:4326", "filter", "population < 1e6", "filter-lang", "cql2-text"},
		{"filter", "S_WITHIN(geom, BBOX(0, 4e6, 2e6, 7e6))", "filter-crs", "EPSG:3857"},
	} {
		var values []float64
		counts := map[float64]int{}
		for _, f := range s.get("/collections/places/items", append(selection, "limit", "10000")...).json().Features {
			value := f.Properties["population"].(float64)
			values = append(values, value)
			counts[value]++
		}
		slices.Sort(values)

		var got struct {
			Count, Nulls, Distinct int
			Min, Max               float64
			Quantiles              []float64
			Commonest              []struct {
				Value float64
				Count int
			}
		}
		check(t, json.Unmarshal(s.get("/collections/places/properties/population", selection...).body, &got))
		sameCounts := got.Count == len(values) && got.Nulls == 0 && got.Distinct == len(counts)
		sameRange := got.Min == values[0] && got.Max == values[len(values)-1]
		if !sameCounts || !sameRange || len(got.Quantiles) != 5 || len(got.Commonest) != min(10, len(counts)) {
			t.Fatalf("%q: %+v, of %d values", selection, got, len(values))
		}
		for i, bound := range got.Quantiles {
			rank := max(int(math.Ceil(float64(i*len(values))/4)), 1)
			if want := values[rank-1]; bound != want {
				t.Errorf("%q: quantile %d is %v, want %v", selection, i, bound, want)
			}
		}
		for _, common := range got.Commonest {
			if common.Count != counts[common.Value] {
				t.Errorf("%q: %+v comes %d times", selection, common, counts[common.Value])
			}
			delete(counts, common.Value)
			for value, count := range counts {
				if count > common.Count {
					t.Errorf("%q: %v is commoner than %+v", selection, value, common)
				}
			}
		}
	}
}

func TestStatisticsKeepValuesAsWritten(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, `{"big":9007199254740993,"text":"<b>","none":null}`)+
		pointFeature("2", 3, 4, `{"big":9007199254740992,"text":"<b>"}`)+
		pointFeature("3", 5, 6, `{"big":null,"text":"a"}`))
	const at = "/collections/c/properties/"
	s.get(at+"big", "quantiles", "1", "limit", "0").has(`"count":3,"nulls":1,"distinct":2,`,
		`"min":9007199254740992,"max":9007199254740993,"quantiles":[9007199254740992,9007199254740993],"commonest":[]`)
	s.get(at+"text", "limit", "1").has(`"min":"<b>","max":"a","quantiles":[],"commonest":[{"value":"<b>","count":2}]`)
	const nothing = `"distinct":0,"min":null,"max":null,"quantiles":[],"commonest":[]`
	s.get(at + "none").has(`"count":3,"nulls":3,` + nothing)
	s.get(at+"big", "bbox", "50,50,60,60").has(`"count":0,"nulls":0,` + nothing)
}

func TestStatisticsTakeAnyName(t *testing.T) {
	s := newSite(t, Options{})
	names := []string{"km/h", "/a//b/", "a.b", "a.json", "two words", "a+b", "100%", "%2F", "why?#", "größe", "id"}
	properties := map[string]int{}
	for i, name := range names {
		properties[name] = i
	}
	text, err := json.Marshal(properties)
	check(t, err)
	s.load("c", pointFeature("77", 1, 2, string(text)))

	var template string
	for _, link := range s.get("/collections/c").json().Links {
		if link.Rel == "statistics" && link.Templated {
			template = link.Href
		}
	}
	for i, name := range names {
		path := strings.Replace(template, "{name}", url.PathEscape(name), 1)
		s.get(path).has(`"name":"`+name+`"`, fmt.Sprintf(`"max":%d,`, i))
	}
	s.unchecked = true
	s.get("/collections/c/properties/km/h").has(`"name":"km/h"`)
}

func TestBadRequestsForStatisticsNameTheirCause(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", pointFeature("1", 1, 2, `{"size":1}`))
	const at = "/collections/c/properties/"
	s.do("GET", at+"Size", "").want(404, `did you mean \"size\"`)
	s.do("GET", at+"nosuch", "").want(404, `it has [\"size\"]`)
	s.do("GET", "/collections/nosuch/properties/size", "").want(404, "nosuch")
	for query, detail := range map[string]string{
		"quantiles=0":     "1 to 1000",
		"quantiles=1001":  "1 to 1000",
		"quantiles=a":     "1 to 1000",
		"limit=-1":        "limit",
		"filter=nosuch=1": "nosuch",
		"filter-lang=sql": "cql2-text",
		"bbox=0,5,1,4":    "south",
		"size=1":          "unknown",
	} {
		s.do("GET", at+"size?"+query, "").want(400, detail)
	}
	s.get(at+"size", "quantiles", "1000", "limit", "99999999").has(`"quantiles":[` + strings.Repeat("1,", 1000) + "1]")
}
