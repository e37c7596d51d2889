package api

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"plat/internal/geometry/geotest"
)

// projectScript converts lines of lon,lat to the system in its argument, in the authority's axis order.
const projectScript = `
import json, sys
from osgeo import osr
world, grid = osr.SpatialReference(), osr.SpatialReference()
world.SetFromUserInput("OGC:CRS84")
grid.SetFromUserInput(sys.argv[1])
convert = osr.CoordinateTransformation(world, grid).TransformPoint
print(json.dumps([convert(*map(float, line.split(",")))[:2] for line in sys.stdin]))`

func projectWithPROJ(t *testing.T, system, rows string) (positions [][2]float64) {
	command := exec.CommandContext(t.Context(), geotest.Python(t, "osgeo"), "-c", projectScript, system)
	command.Stdin = strings.NewReader(rows)
	out, err := command.Output()
	check(t, err)
	check(t, json.Unmarshal(out, &positions))
	return positions
}

func TestSystemsAgreeWithPROJ(t *testing.T) {
	s := newSite(t, Options{})
	random := rand.New(rand.NewPCG(1, 2))
	for i, c := range []struct {
		system                     string
		west, south, width, height float64
		within                     float64
	}{
		{"EPSG:27700", -5, 51, 6, 6, 0.05},
		{"EPSG:2180", 15, 50, 8, 4, 0.01},       // North first.
		{"EPSG:2053", 28, -30, 2, 6, 0.01},      // West and south.
		{"EPSG:3413", -180, 70, 360, 20, 0.01},  // Around a pole.
		{"EPSG:3832", 160, -30, 40, 40, 0.01},   // Across the antimeridian.
		{"EPSG:4277", -5, 51, 6, 6, 1e-6},       // Shifted degrees.
		{"EPSG:4258", 0, 45, 20, 10, 1e-9},      // Swapped degrees.
		{"ESRI:54009", -170, -70, 340, 140, 10}, // The whole world.
	} {
		var rows string
		for range 300 {
			lon := math.Remainder(c.west+c.width*random.Float64(), 360)
			rows += fmt.Sprintf("%.6f,%.6f\n", lon, c.south+c.height*random.Float64())
		}
		s.load(fmt.Sprint("c", i), "lon,lat\n"+rows)
		items := fmt.Sprintf("/collections/c%d/items", i)
		want := projectWithPROJ(t, c.system, rows)

		a := s.get(items, "crs", c.system, "sortby", "id", "limit", "300")
		uri := "<http://www.opengis.net/def/crs/" + strings.Replace(c.system, ":", "/0/", 1) + ">"
		if a.header.Get("Content-Crs") != uri || len(a.json().Features) != len(want) {
			t.Fatalf("%s: Content-Crs is %s", c.system, a.header.Get("Content-Crs"))
		}
		for n, feature := range a.json().Features {
			var got struct{ Coordinates [2]float64 }
			check(t, json.Unmarshal(feature.Geometry, &got))
			if math.Hypot(got.Coordinates[0]-want[n][0], got.Coordinates[1]-want[n][1]) > c.within {
				t.Fatalf("%s: got %v, want %v", c.system, got.Coordinates, want[n])
			}
		}
		for n := 0; n < 30; n += 3 {
			compareBox(t, s, items, uri, want, want[n:n+3])
		}
	}
}

// compareBox asks in three ways for a box whose corners lie between some of the positions.
func compareBox(t *testing.T, s *site, items, system string, positions, near [][2]float64) {
	between := func(axis, i int) float64 { return 0.9*near[i][axis] + 0.1*near[2][axis] }
	x0 := min(between(0, 0), between(0, 1))
	x1 := max(between(0, 0), between(0, 1))
	y0 := min(between(1, 0), between(1, 1))
	y1 := max(between(1, 0), between(1, 1))
	var inside []string
	for n, p := range positions {
		if x0 <= p[0] && p[0] <= x1 && y0 <= p[1] && p[1] <= y1 {
			inside = append(inside, fmt.Sprint(n+1))
		}
	}
	box := fmt.Sprintf("%f,%f,%f,%f", x0, y0, x1, y1)
	queries := [][]string{
		{"bbox-crs", system, "bbox", box},
		{"filter-crs", system, "filter", "S_INTERSECTS(geometry, BBOX(" + box + "))"},
	}
	if !strings.Contains(system, "54009") { // Only a box may reach past the map.
		ring := fmt.Sprintf("%[1]f %[2]f,%[3]f %[2]f,%[3]f %[4]f,%[1]f %[4]f,%[1]f %[2]f", x0, y0, x1, y1)
		queries = append(queries, []string{"filter-crs", system, "filter", "S_WITHIN(geometry, POLYGON((" + ring + ")))"})
	}
	for _, query := range queries {
		got := s.get(items, append(query, "sortby", "id", "limit", "300")...).json().ids()
		if want := strings.Join(inside, " "); got != want {
			t.Errorf("%q gives %s, want %s", query, got, want)
		}
	}
}

func TestClipToAProjectedBox(t *testing.T) {
	s := newSite(t, Options{})
	s.load("c", `{"type":"Polygon","coordinates":[[[-6,50],[2,50],[2,58],[-6,58],[-6,50]]]}`)
	a := s.get("/collections/c/items", "crs", "EPSG:27700", "bbox-crs", "EPSG:27700",
		"bbox", "300000,200000,500000,400000", "clip", "true")
	var got struct{ Coordinates [][][2]float64 }
	check(t, json.Unmarshal(a.json().Features[0].Geometry, &got))
	for _, p := range got.Coordinates[0] {
		if off := max(math.Abs(p[0]-400_000), math.Abs(p[1]-300_000)) - 100_000; math.Abs(off) > 0.05 {
			t.Fatalf("%v is not on the box", p)
		}
	}
}

func TestDoubtsAboutSystems(t *testing.T) {
	s := newSite(t, Options{})
	const items = "/collections/c/items"
	s.load("c", "lon,lat\n123,41\n108,37\n-90,0\n")
	for _, name := range []string{"crs", "bbox-crs", "filter-crs"} {
		s.do("GET", withQuery(items, name, "EPSG:99999"), "").want(400, name+" is", "EPSG:99999")
	}
	s.do("GET", items+"?crs=EPSG:32631", "").want(400, "off the map of EPSG:32631")
	s.do("GET", items+"?bbox-crs=EPSG:27700&bbox=9,9,1,1", "").want(400, "lower corner first")
	s.do("GET", items+"?bbox-crs=EPSG:27700&bbox=1,1,9,9&filter=true)+OR+(true", "").want(400)
	for query, want := range map[string]string{
		"/1?crs=EPSG:3821": "unknown-datum-shift", // The datum has no shift.
		"/1?crs=EPSG:4214": "unknown-datum-shift", // It has none for the place.
		"?crs=EPSG:4214":   "unknown-datum-shift",
		"/2?crs=EPSG:4214": "",
	} {
		if got := strings.Join(s.get(items+query).header.Values("Plat-Warning"), " "); got != want {
			t.Errorf("%s warns of %q", query, got)
		}
	}
	s.load("a", "x,y\n123,41\n", "source-crs", "EPSG:4214").has("unknown-datum-shift", " m off")
	s.load("b", "x,y\n121,24\n", "source-crs", "EPSG:3821").has("unknown-datum-shift", "about 300 m off")
	s.load("f", "wkt\nSRID=3821;POINT(121 24)\n").has("unknown-datum-shift")
	s.load("g", `{"type":"Point","coordinates":[121,24],"crs":{"type":"name","properties":{"name":"EPSG:3821"}}}`).
		has("unknown-datum-shift")
	s.load("d", "x,y\n5790000,7500000\n", "source-crs", "EPSG:2178").has("outside-area-of-use", "would fit with")
	s.load("e", "x,y\n530000,180000\n", "source-crs", "EPSG:2154").has("outside-area-of-use", "would not fit")
}
