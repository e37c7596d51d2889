package features

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"

	"plat/internal/fault"
)

// wantSameAsWKT compares a geometry with what Plat's own parser makes of a text.
func wantSameAsWKT(t *testing.T, got Geometry, text string) {
	t.Helper()
	want, err := ParseWKT(text)
	check(t, err)
	gotJSON, err := got.MarshalJSON()
	check(t, err)
	wantJSON, err := want.MarshalJSON()
	check(t, err)
	if string(gotJSON) != string(wantJSON) {
		t.Errorf("got %s, want %s", gotJSON, wantJSON)
	}
}

func TestOrbBothWays(t *testing.T) {
	for _, text := range []string{
		"POINT(1 2)",
		"MULTIPOINT((1 2),(3 4))",
		"LINESTRING(1 2,3 4)",
		"MULTILINESTRING((1 2,3 4),(5 6,7 8,9 9))",
		"POLYGON((0 0,9 0,0 9,0 0),(1 1,1 2,2 1,1 1))",
		"MULTIPOLYGON(((20 0,21 0,20 1,20 0)),((0 0,9 0,0 9,0 0),(1 1,1 2,2 1,1 1)))",
		"GEOMETRYCOLLECTION(POINT(1 2),POLYGON((0 0,1 0,0 1,0 0)))",
		"MULTIPOINT EMPTY",
		"LINESTRING EMPTY",
		"MULTILINESTRING EMPTY",
		"POLYGON EMPTY",
		"MULTIPOLYGON EMPTY",
		"GEOMETRYCOLLECTION EMPTY",
	} {
		theirs, err := wkt.Unmarshal(text)
		check(t, err)
		converted, err := FromOrb(theirs)
		check(t, err)
		wantSameAsWKT(t, converted, text)
		if back := converted.Orb(); !orb.Equal(back, theirs) {
			t.Errorf("%s comes back as %#v", text, back)
		}
	}
}

func TestFromOrbMendsAsAnUploadWould(t *testing.T) {
	const triangle = "POLYGON((0 0,1 0,0 1,0 0))"
	for _, c := range []struct {
		name  string
		given orb.Geometry
		want  string
	}{
		{"ring", orb.Ring{{0, 0}, {1, 0}, {0, 1}, {0, 0}}, triangle},
		{"open ring", orb.Ring{{0, 0}, {1, 0}, {0, 1}}, triangle},
		{"clockwise", orb.Polygon{{{0, 0}, {0, 1}, {1, 0}, {0, 0}}}, triangle},
		{"empty ring", orb.Ring{}, "POLYGON EMPTY"},
		{"empty parts", orb.MultiPolygon{{}, {{{0, 0}, {1, 0}, {0, 1}}, {}}}, "MULTIPOLYGON(((0 0,1 0,0 1,0 0)))"},
		{"past 180", orb.Point{190, 5}, "POINT(-170 5)"},
		{"across 180", orb.LineString{{170, 0}, {190, 0}}, "MULTILINESTRING((170 0,180 0),(-180 0,-170 0))"},
		{"bound", orb.Bound{Min: orb.Point{1, 2}, Max: orb.Point{3, 4}}, "POLYGON((1 2,3 2,3 4,1 4,1 2))"},
		{"flat bound", orb.Bound{Min: orb.Point{1, 2}, Max: orb.Point{3, 2}}, "LINESTRING(1 2,3 2)"},
		{"bound of a point", orb.Point{1, 2}.Bound(), "POINT(1 2)"},
		{"bound of nothing", orb.MultiPoint{}.Bound(), "POLYGON EMPTY"},
		{"nil member", orb.Collection{nil, orb.Point{1, 2}}, "GEOMETRYCOLLECTION(POINT(1 2))"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := FromOrb(c.given)
			check(t, err)
			wantSameAsWKT(t, got, c.want)
		})
	}
}

func TestFromOrbTakesEveryType(t *testing.T) {
	for _, o := range orb.AllGeometries {
		g, err := FromOrb(o)
		check(t, err)
		if back := g.Orb(); (back == nil) != (o == nil) {
			t.Errorf("%#v comes back as %#v", o, back)
		}
	}
}

func TestFromOrbNamesWhatIsWrong(t *testing.T) {
	for cause, o := range map[string]orb.Geometry{
		"probably swapped":    orb.Point{40, 120},
		"finite numbers":      orb.Bound{Max: orb.Point{math.NaN(), 1}},
		"one position":        orb.LineString{{1, 2}},
		"three corners":       orb.Ring{{1, 2}, {3, 4}},
		"an empty outer ring": orb.Polygon{{}, {{0, 0}, {1, 0}, {0, 1}}},
		"*orb.Point":          orb.Collection{&orb.Point{1, 2}},
	} {
		_, err := FromOrb(o)
		if !errors.Is(err, fault.ErrInvalid) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v gives %v, want an error with %q", o, err, cause)
		}
	}
}

func TestOrbDropsWhatOrbLacks(t *testing.T) {
	for text, want := range map[string]orb.Geometry{
		"LINESTRING Z (1 2 3,4 5 6)": orb.LineString{{1, 2}, {4, 5}},
		"POINT EMPTY":                orb.MultiPoint{},
	} {
		g, err := ParseWKT(text)
		check(t, err)
		if got := g.Orb(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s becomes %#v, want %#v", text, got, want)
		}
	}
}

func TestOrbSharesNoMemory(t *testing.T) {
	clockwise := orb.Ring{{0, 0}, {0, 1}, {1, 0}, {0, 0}}
	given := clockwise.Clone()
	g, err := FromOrb(given)
	check(t, err)
	if !given.Equal(clockwise) {
		t.Errorf("mending changed the caller's ring to %v", given)
	}
	given[1] = orb.Point{5, 5}
	g.Orb().(orb.Polygon)[0][1] = orb.Point{7, 7}
	wantSameAsWKT(t, g, "POLYGON((0 0,1 0,0 1,0 0))")
}
