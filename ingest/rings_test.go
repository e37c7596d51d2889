package ingest

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

// Rings in no order must give what GeoJSON gives, which says whose each hole is.
func TestHolesAcrossTheAntimeridian(t *testing.T) {
	type ring [][]float64
	shell := ring{{176, 0}, {178, 0}, {179, 0}, {-179, 0}, {-178, 0}, {-176, 0},
		{-176, 9}, {-178, 9}, {-179, 9}, {179, 9}, {178, 9}, {176, 9}, {176, 0}}
	box := func(west, east, south float64) ring {
		return ring{{west, south}, {west, south + 1}, {east, south + 1}, {east, south}, {west, south}}
	}
	text := func(value any) string {
		out, _ := json.Marshal(value)
		return string(out)
	}
	for name, polygons := range map[string][][]ring{
		"west":      {{shell, box(177, 178, 2)}},
		"east":      {{shell, box(-178, -177, 2)}},
		"across":    {{shell, box(179, -179, 2)}},
		"an island": {{shell, box(177, 178, 2), box(179, -179, 4)}, {box(100, 101, 2)}},
	} {
		rings := slices.Concat(polygons...)
		var parts [][]float64
		for _, r := range rings {
			parts = append(parts, slices.Concat(r...))
		}
		geoJSON := `{"type":"Feature","properties":{},"geometry":{"type":"MultiPolygon","coordinates":` + text(polygons) + `}}`
		for _, options := range []Options{{}, {Antimeridian: "split"}} {
			want, err := drain(NewReader(strings.NewReader(geoJSON), options))
			if err != nil || !strings.Contains(want, "-180 9") {
				t.Fatal(want, err)
			}
			checkSamples(t, []sample{
				{name: name, file: featureSet(inDegrees, `{"rings":`+text(rings)+`}`), options: options, want: want},
				{name: name, file: layer([][]byte{partsRecord(5, nil, parts...)}, nil), options: options, want: want},
			})
		}
	}
}
