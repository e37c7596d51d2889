package geojson

import (
	"strings"
	"testing"

	"plat/ingest/internal/chunk"
	"plat/internal/geometry/wkt"
)

func TestParseGeometry(t *testing.T) {
	settings := &chunk.Settings{Context: t.Context()}
	for text, want := range map[string]string{
		` {"coordinates":[1,2],"type":"Point"} `:                             "POINT (1 2)",
		`{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]}}`: "POINT (1 2)",
		`{"type":"Feature","geometry":null}`:                                 "",
		`{"type":"Point","coordinates":[1,null]}`:                            "",
	} {
		cell, err := ParseGeometry(settings, []byte(text))
		if got := string(wkt.Append(nil, &cell.Geometry)); err != nil || got != want {
			t.Errorf("%s gives %s, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		`{"type":"Point","coordinates":[1,2]} x`:     "nothing more",
		`{"type":"FeatureCollection","features":[]}`: "FeatureCollection",
		`{"type":"Point","coordinates":[1,`:          "cut off",
	} {
		if _, err := ParseGeometry(settings, []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", text, err)
		}
	}
	cell, err := ParseGeometry(settings, []byte(`{"type":"Point","coordinates":[1,2,3,4],"crs":"EPSG:3857","bbox":[9,0,1,2]}`))
	if err != nil || cell.CRS == nil || !cell.Measures || !cell.BoxCrosses {
		t.Errorf("got %+v, %v", cell, err)
	}
}
