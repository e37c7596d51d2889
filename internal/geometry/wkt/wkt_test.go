package wkt

import (
	"math/rand/v2"
	"strings"
	"testing"

	"plat/internal/geometry/geotest"
	"plat/internal/geometry/mend"
)

func TestAgreesWithSimplefeatures(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		g := geotest.OnGrid(t, rng, 9)
		text := geotest.Twin(t, g).AsText()
		parsed, err := Parse(text)
		if got := strings.Replace(string(Append(nil, &parsed)), " (", "(", 1); err != nil || got != text {
			t.Fatalf("%s reads as %s, %v", text, got, err)
		}
	}
}

var spellings = map[string]string{
	"point z(1 2 3)":                   "POINT Z (1 2 3)",
	"POINTM (1 2 3)":                   "POINT (1 2)",
	"Point ZM (+1 2e0 .5 4)":           "POINT Z (1 2 0.5)",
	"MULTIPOINT(1 2,(3 4), EMPTY)":     "MULTIPOINT ((1 2),(3 4))",
	"GEOMETRYCOLLECTION(POINT EMPTY) ": "GEOMETRYCOLLECTION (POINT EMPTY)",

	"CircularString EMPTY": "LINESTRING EMPTY",
	"COMPOUNDCURVE M((0 0 7,1 0 7),CIRCULARSTRING(1 0 7,2 0 7,3 0 7))":   "LINESTRING (0 0,1 0,2 0,3 0)",
	"MULTISURFACE(CURVEPOLYGON(COMPOUNDCURVE((0 0,1 0),(1 0,1 1,0 0))))": "MULTIPOLYGON (((0 0,1 0,1 1,0 0)))",
	"TINZ(((0 0 1,1 0 2,1 1 3,0 0 1)))":                                  "MULTIPOLYGON Z (((0 0 1,1 0 2,1 1 3,0 0 1)))",
}

var refusals = map[string]string{
	"POINT(1)":                            "a number at character 8",
	"POINT(1 2,3 4)":                      "')' at character 10",
	"POINT(1 2) x":                        "nothing more",
	"POINT(1e999 2)":                      "a number",
	"CIRCLE(1 2)":                         "POINT, LINESTRING",
	" CURVE(1 2)":                         `at character 2, but has "CURVE(1 2)"`,
	"GEOMETRYCOLLECTION(POINT EMPTY,BOX)": `at character 32, but has "BOX)"`,
	"CIRCULARSTRING(0 0,1 1)":             "an odd number",
	"COMPOUNDCURVE(POINT(1 2))":           "a part of a COMPOUNDCURVE at character 15",
}

func TestSpellings(t *testing.T) {
	for text, want := range spellings {
		g, err := Parse(text)
		if got := string(Append(nil, &g)); err != nil || got != want {
			t.Errorf("%s gives %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for text, want := range refusals {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range spellings {
		f.Add(text)
	}
	for text := range refusals {
		f.Add(text)
	}
	f.Add("MULTIPOLYGON(((170 0,190 0,190 9 1,170 9),(179 1,181 1,180 2)),EMPTY)")
	f.Fuzz(func(t *testing.T, text string) {
		g, err := Parse(text)
		if err == nil {
			_, err = mend.Geometry(&g)
		}
		if err != nil {
			return
		}
		written := string(Append(nil, &g))
		if again, err := Parse(written); err != nil || string(Append(nil, &again)) != written {
			t.Errorf("%s does not read back: %v", written, err)
		}
	})
}
