package crs

import (
	"bytes"
	"encoding/json"
	"flag"
	"maps"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
)

var everyNth = flag.Int("every", 0, "also compare the projection of every nth code with PROJ's")

// tolerances gives, in metres, the promise for each system.
var tolerances = map[float64]string{
	0.02: "32633 32756 32601 32760 3857 3395 3832 3994 3413 3031 3976 5041 5042 6931 6932 3571 3035 3034 25832 " +
		"2154 3067 3006 2180 3577 3112 2193 28355 3310 6677 5179 4326 4258 31983 3347 102017 54026",
	5: "27700 4277 28992 2056 21781 27572 27561 4807 4275 31370 31287 31256 31281 31467 31468 30169 29903 2100 " +
		"2953 2263 2222 5070 3005 26918 6539 7856 4269 102003 102718 2039 23700 2065 3168 2046",
	15: "23030 23031 23032 4230 5514",
	30: "26717 26710 4267 32040 27200",
}

// projCase is a line from testdata/cases.py.
type projCase struct {
	Name       string
	Spellings  map[string]string
	NorthFirst bool
	Points     []struct{ Grid, Own, World geo.Point }
}

func askPROJ(t *testing.T, codes []string) []projCase {
	t.Helper()
	var names []string
	for _, code := range codes {
		names = append(names, Authority(ParseCode(code))+":"+code)
	}
	command := exec.CommandContext(t.Context(), geotest.Python(t, "osgeo"), "testdata/cases.py")
	command.Stdin = strings.NewReader(strings.Join(names, " "))
	out, err := command.Output()
	if err != nil || bytes.Count(out, []byte("\n")) != len(codes) {
		t.Fatalf("GDAL gave %d lines: %v", bytes.Count(out, []byte("\n")), err)
	}
	var cases []projCase
	for line := range bytes.Lines(out) {
		var c projCase
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	return cases
}

// errorAt is the greater of the errors, in metres, in converting each of two positions to the other.
func errorAt(s *System, grid, lonLat geo.Point) float64 {
	inverse, _ := s.point(grid)
	forward, ok := s.FromLonLat(lonLat)
	if !ok {
		return math.Inf(1)
	}
	if !s.projected {
		return max(metresApart(inverse, lonLat), s.unit*metresApart(forward, grid))
	}
	return max(metresApart(inverse, lonLat), s.unit*math.Hypot(forward.X-grid.X, forward.Y-grid.Y))
}

func TestShiftsAgreeWithPROJ(t *testing.T) {
	limits := map[string]float64{}
	for metres, codes := range tolerances {
		for code := range strings.FieldsSeq(codes) {
			limits[code] = metres
		}
	}
	codes := slices.Sorted(maps.Keys(limits))
	for i, c := range askPROJ(t, codes) {
		for form, spelling := range c.Spellings {
			s := mustParse(t, spelling)
			worst := 0.0
			compared := 0
			for _, p := range c.Points {
				// Outside a shift's area PROJ applies none, and Plat warns.
				if _, beyond := s.point(p.Grid); beyond == 0 {
					worst = max(worst, errorAt(s, p.Grid, p.World))
					compared++
				}
			}
			if !(worst <= limits[codes[i]]) || compared < 5 {
				t.Errorf("%s as %s: %.3f m off over %d points", c.Name, form, worst, compared)
			}
		}
	}
}

// oneOfEachKind returns a code for each pairing of a method and an order of axes, and those that -every asks for.
func oneOfEachKind() []string {
	var codes []string
	seen := map[string]bool{}
	count := 0
	for row := range rowsWith(systemsTable, "\t") {
		kind := row[methodColumn] + " " + row[axesColumn]
		count++
		if !seen[kind] || (*everyNth > 0 && count%*everyNth == 0) {
			codes = append(codes, row[0])
		}
		seen[kind] = true
	}
	return codes
}

func TestProjectionsAgreeWithPROJ(t *testing.T) {
	const limit = 0.05
	compared := map[string]bool{}
	for _, c := range askPROJ(t, oneOfEachKind()) {
		if s := mustParse(t, c.Name); s.NorthFirst != c.NorthFirst {
			t.Errorf("%s has north first: %v", c.Name, s.NorthFirst)
		}
		for form, spelling := range c.Spellings {
			s, err := Parse(spelling)
			if err != nil {
				t.Errorf("%s as %s: %v", c.Name, form, err)
				continue
			}
			if form == "WKT1_ESRI" && s.method.key == "cassini" && mustParse(t, c.Name).axes == "sw" {
				continue // Esri's WKT cannot say that these axes point south and west.
			}
			unshifted := *s
			unshifted.datum = new(datum)
			worst := 0.0
			for _, p := range c.Points {
				worst = max(worst, errorAt(&unshifted, p.Grid, p.Own))
				compared[s.method.key] = true
			}
			if !(worst <= limit) {
				t.Errorf("%s (%s) as %s: %.3f m off", c.Name, s.method.key, form, worst)
			}
		}
	}
	for _, m := range methods {
		if !compared[m.key] && m.key != "lccwest" { // PROJ 9.1 lacks it.
			t.Errorf("%s was not compared", m.key)
		}
	}
}
