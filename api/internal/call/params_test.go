package call

import (
	"math"
	"net/http/httptest"
	"strings"
	"testing"

	"plat/features"
)

func parsed(t *testing.T, query string) *Params {
	t.Helper()
	var p Params
	if err := p.parse(query, Accepted{Names: []string{AnyParams}}); err != nil {
		t.Fatal(err)
	}
	return &p
}

func TestTheFirstBadValueSticks(t *testing.T) {
	p := parsed(t, "huge=99999999999999999999999&bare&k=0&flag=maybe")
	if p.Integer("huge", 1, 0) != math.MaxInt || !p.Flag("bare") || p.Flag("absent") || p.Err() != nil {
		t.Fatalf("good values were misread (%v)", p.Err())
	}
	p.Integer("k", 1, 0)
	p.Flag("flag")
	if p.Err() == nil || !strings.HasPrefix(p.Err().Error(), "k is") {
		t.Errorf("the error is %v", p.Err())
	}
}

func TestBoxesComeAsLonLat(t *testing.T) {
	want := features.Box{West: 1, South: 2, East: 3, North: 4}
	for _, query := range []string{"bbox=1,2,3,4", "bbox=1,2,-9,3,4,9", "bbox=2,1,4,3&bbox-crs=urn:ogc:def:crs:EPSG::4326"} {
		if got := parsed(t, query).BBox(); got == nil || *got != want {
			t.Errorf("%s gives %v", query, got)
		}
	}
	for _, query := range []string{"bbox=1,2,3", "bbox=NaN,2,3,4", "bbox=1,91,3,92", "bbox=1,-92,3,-91"} {
		p := parsed(t, query)
		p.BBox()
		if p.Err() == nil {
			t.Errorf("%s was accepted", query)
		}
	}
}

func TestAcceptEncoding(t *testing.T) {
	for header, want := range map[string]bool{
		"": false, "br": false, "GZIP": true, "br, gzip;q=0.5": true,
		"*": true, "*;q=0": false, "gzip;q=0.0, *": false, "*;q=0, gzip": true,
	} {
		c := Call{Request: httptest.NewRequest("GET", "/", nil)}
		c.Request.Header.Set("Accept-Encoding", header)
		if c.AcceptsGzip() != want {
			t.Errorf("%q gives %v", header, !want)
		}
	}
}
