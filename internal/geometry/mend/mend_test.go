package mend_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/wkt"
)

var onMap = geo.Box{MinX: -180 - mend.Rounding, MinY: -90, MaxX: 180 + mend.Rounding, MaxY: 90}

func mendText(text string) (string, error) {
	g, err := wkt.Parse(text)
	if err != nil {
		return "", err
	}
	_, err = mend.Geometry(&g)
	return string(wkt.Append(nil, &g)), err
}

func TestMending(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"POLYGON((0 0,0 2,2 0),EMPTY)", "POLYGON ((0 0,2 0,0 2,0 0))"},
		{"POLYGON((0 0,1 1,0 0))", "POLYGON ((0 0,1 1,0 0,0 0))"},
		{"POINT(180.00000044 -90.0000001)", "POINT (180.00000044 -90.0000001)"},
		{"MULTIPOINT(350 1,180 2,-200 3)", "MULTIPOINT ((-10 1),(180 2),(160 3))"},
		{"LINESTRING(180 0,200 1)", "LINESTRING (-180 0,-160 1)"},
		{"LINESTRING Z(170 0 10,190 4 20)", "MULTILINESTRING Z ((170 0 10,180 2 15),(-180 2 15,-170 4 20))"},
		{
			"POLYGON((170 0,190 0,190 5,170 5))",
			"MULTIPOLYGON (((170 0,180 0,180 5,170 5,170 0)),((-180 0,-170 0,-170 5,-180 5,-180 0)))",
		},
	} {
		if got, err := mendText(c.text); err != nil || got != c.want {
			t.Errorf("%s gives %s, %v; want %s", c.text, got, err, c.want)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"POINT(45 120)":                         "swapped",
		"POINT(500000 40)":                      "source-crs",
		"LINESTRING(1 1)":                       "one position",
		"POLYGON(EMPTY,(0 0,0 2,2 0))":          "empty outer ring",
		"MULTIPOLYGON(((0 0,1 1)),((0 0,1 0)))": "three corners",
	} {
		if got, err := mendText(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestSplitPolygonsCoverTheSamePlaces(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		g := geotest.OnGrid(t, rng, 9)
		if g.Kind != geo.KindPolygon {
			continue
		}
		for i := range g.XY {
			g.XY[i].X += 176
		}
		before := geotest.Twin(t, g)
		original := shape.New(geotest.Subdivide(g, 1)) // A copy, since mending works in place.
		_, err := mend.Geometry(&g)
		if err != nil || !onMap.Covers(g.Bounds()) || math.Abs(geotest.Twin(t, g).Area()-before.Area()) > 1e-9 {
			t.Fatalf("%s became %s, %v", before.AsText(), wkt.Append(nil, &g), err)
		}
		for range 20 {
			p := geo.Point{X: 176 + 8*rng.Float64(), Y: 8 * rng.Float64()}
			if original.Holds(p) != shape.New(g).Holds(geo.Point{X: math.Remainder(p.X, 360), Y: p.Y}) {
				t.Fatalf("%s became %s, which differs at %v", before.AsText(), wkt.Append(nil, &g), p)
			}
		}
	}
}

func TestRingsAroundAPoleAreClosedThroughIt(t *testing.T) {
	for text, area := range map[string]float64{
		"POLYGON((10 -70,130 -70,250 -70,370 -70))":                             360 * 20,
		"POLYGON((-180 80,0 80,180 80))":                                        360 * 10,
		"POLYGON((10 60,-110 60,-230 60,-350 60),(90 85,210 85,330 85,450 85))": 360 * 25,
	} {
		g, _ := wkt.Parse(text)
		_, err := mend.WrapAndWind(t.Context(), &g)
		if twin := geotest.Twin(t, g); err != nil || twin.Validate() != nil || twin.Area() != area {
			t.Errorf("%s became %s, %v", text, twin.AsText(), err)
		}
	}
}

func TestCollectionsNestUpToALimit(t *testing.T) {
	text := strings.Repeat("GEOMETRYCOLLECTION (", mend.MaxNesting) + "POINT (1 2)" + strings.Repeat(")", mend.MaxNesting)
	if got, err := mendText(text); err != nil || got != text {
		t.Errorf("the deepest nesting gives %.40s, %v", got, err)
	}
	deepest, _ := wkt.Parse(text)
	_, errBuilt := mend.Geometry(&geo.Geometry{Kind: geo.KindCollection, Members: []geo.Geometry{deepest}})
	_, errRead := wkt.Parse("GEOMETRYCOLLECTION (" + text + ")")
	for _, err := range []error{errBuilt, errRead} {
		if err == nil || !strings.Contains(err.Error(), "deeper than 125") {
			t.Errorf("one level more gives %v", err)
		}
	}
}
