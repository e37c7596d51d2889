package features

import (
	"testing"

	"github.com/twpayne/go-geom/encoding/wkt"
)

func TestGoGeomBothWays(t *testing.T) {
	for _, text := range []string{
		"POINT Z (1 2 3)", "POINT EMPTY", "MULTIPOINT (1 2, 3 4)", "LINESTRING (1 2, 3 4)", "MULTILINESTRING ((1 2, 3 4), (5 6, 7 8))",
		"MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1)), ((20 0, 21 0, 20 1, 20 0)))", "GEOMETRYCOLLECTION (POLYGON ((0 0, 1 0, 0 1, 0 0)))",
	} {
		theirs, err := wkt.Unmarshal(text)
		check(t, err)
		converted, err := FromGeom(theirs)
		check(t, err)
		parsed, err := ParseWKT(text)
		check(t, err)
		a, _ := converted.MarshalJSON()
		b, _ := parsed.MarshalJSON()
		if back, err := wkt.Marshal(parsed.Geom()); string(a) != string(b) || back != text {
			t.Errorf("%s becomes %s, and comes back as %s (%v)", text, a, back, err)
		}
	}
}
