package geojson

import "testing"

func TestOnlyAWrongSystemStartsTheSearchForALateCRS(t *testing.T) {
	for feature, want := range map[string]bool{
		`{"type":"Point","coordinates":[1,2]}`:                           false,
		`{"type":"Point","coordinates":[1e6,2e6]}`:                       true,
		`{"type":"Point","coordinates":[35,139]}`:                        true,
		`{"type":"Point","coordinates":[1e9,0],"crs":"EPSG:3857"}`:       true,
		`{"type":"Point","coordinates":[1,2],"crs":"PROJCS["}`:           true,
		`{"type":"Point","coordinates":[1,2],"crs":"EPSG:5514"}`:         false,
		`{"type":"Point","coordinates":[0,0]}`:                           true,
		`{"type":"Point","coordinates":["x"]}`:                           false,
		`{"type":"LineString","coordinates":[[1,2]],"crs":"source-crs"}`: false,
		`{"type":"source-crs"}`:                                          false,
	} {
		if got := startsOffTheGlobe(t.Context(), []byte(feature+",")); got != want {
			t.Errorf("%s gives %v, want %v", feature, got, want)
		}
	}
}
