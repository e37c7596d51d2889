package literal

import (
	"strings"
	"testing"

	"plat/api/internal/call"
)

func TestOnlyGeometriesChange(t *testing.T) {
	const rest = ` AND name = 'it''s POINT(1 2)' AND "POINT(3 4)" = bbox AND point > 1 AND checkpoint IN (5, 6)`
	got, err := ToLonLat(t.Context(), "S_EQUALS(geometry, POINT(500000 0))"+rest, call.FindSystem("EPSG:32631"))
	if err != nil || !strings.Contains(got, "POINT (3 0)") || !strings.HasSuffix(got, rest) {
		t.Errorf("got %s, %v", got, err)
	}
}

func FuzzToLonLat(f *testing.F) {
	codes := []string{"27700", "3413", "5514", "54009", "3832", "4277", "3034", "2046"}
	for i := range codes {
		f.Add(uint8(i), "S_WITHIN(geometry, BBOX(-10, -20, 30, 40)) OR a = 'b'")
		f.Add(uint8(i), "S_TOUCHES(geom, GEOMETRYCOLLECTION(POINT(1 2), POLYGON((0 0, 9 0, 9 9, 0 0))))")
	}
	f.Fuzz(func(t *testing.T, which uint8, filter string) {
		got, err := ToLonLat(t.Context(), filter, call.FindSystem(codes[int(which)%len(codes)]))
		if err == nil && strings.Count(got, "NaN") > strings.Count(filter, "NaN") {
			t.Errorf("got %.200s", got)
		}
	})
}
