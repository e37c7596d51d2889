package crs

import (
	"bytes"
	"encoding/json"
	"math"
	"os/exec"
	"strings"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
)

// tolerances gives, in metres, the promise for each system.
var tolerances = map[float64]string{
	0.02: "32633 32756 32601 32760 3857 3395 3832 3994 3413 3031 3976 5041 5042 6931 6932 3571 3035 3034 25832 " +
		"2154 3067 3006 2180 3577 3112 2193 28355 3310 6677 5179 4326 4258 31983 3347 ESRI:102017 ESRI:54026",
	5: "27700 4277 28992 2056 21781 27572 27561 4807 4275 31370 31287 31256 31281 31467 31468 30169 29903 2100 " +
		"2953 2263 2222 5070 3005 26918 6539 7856 4269 ESRI:102003",
	15: "23030 23031 23032 4230",
	30: "26717 26710 4267 32040",
}

func TestAgreesWithGDAL(t *testing.T) {
	limits := map[string]float64{}
	args := []string{"testdata/cases.py"}
	for metres, codes := range tolerances {
		for _, code := range strings.Fields(codes) {
			if !strings.Contains(code, ":") {
				code = "EPSG:" + code
			}
			limits[code] = metres
			args = append(args, code)
		}
	}
	out, err := exec.CommandContext(t.Context(), geotest.Python(t, "osgeo"), args...).Output()
	if err != nil || bytes.Count(out, []byte("\n")) != len(limits) {
		t.Fatalf("GDAL gave %d lines: %v", bytes.Count(out, []byte("\n")), err)
	}
	for line := range bytes.Lines(out) {
		var c struct {
			Name      string
			Spellings []string
			Points    [][4]float64
		}
		if err := json.Unmarshal(line, &c); err != nil {
			t.Fatal(err)
		}
		for i, spelling := range c.Spellings {
			s, err := Parse(spelling)
			if err != nil {
				t.Errorf("%s, spelling %d: %v", c.Name, i, err)
				continue
			}
			worst, compared := 0.0, 0
			for _, p := range c.Points {
				// Outside a shift's area GDAL applies none, and Plat warns.
				if got, within := s.point(geo.Point{X: p[0], Y: p[1]}); within {
					east := math.Remainder(got.X-p[2], 360) * math.Cos(p[3]*radians)
					worst = max(worst, 111_200*math.Hypot(east, got.Y-p[3]))
					compared++
				}
			}
			if !(worst <= limits[c.Name]) || compared < 10 {
				t.Errorf("%s, spelling %d: %.3f m off over %d points", c.Name, i, worst, compared)
			}
		}
	}
}

func TestCodeSpellings(t *testing.T) {
	for _, text := range []string{
		"27700", "epsg:27700", "EPSG 27700", "+init=epsg:27700", "EPSG:27700+5701",
		"urn:ogc:def:crs:EPSG::27700",
		"urn:ogc:def:crs:EPSG:6.18.3:27700",
		"urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701",
		"http://www.opengis.net/def/crs/EPSG/0/27700",
		"http://www.opengis.net/gml/srs/epsg.xml#27700",
	} {
		if s, err := Parse(text); err != nil || s.northing != -100000 {
			t.Errorf("%s: %v", text, err)
		}
	}
	for _, text := range []string{"urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326", "EPSG:4979", "EPSG:4258", "WGS 84"} {
		if s, err := Parse(text); err != nil || !s.IsLonLat() {
			t.Errorf("%s is not lon/lat: %v", text, err)
		}
	}
}

const sampleWKT = `PROJCS["x",GEOGCS["g",DATUM["D_WGS_1984",SPHEROID["s",6378137,298.257223563]],` +
	`PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],` +
	`PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",9],UNIT["Meter",1]]`

func TestRefusalsNameTheCause(t *testing.T) {
	with := func(old, replacement string) string { return strings.Replace(sampleWKT, old, replacement, 1) }
	for _, c := range []struct{ text, want string }{
		{with("Transverse_Mercator", "Krovak"), `"Krovak" is not supported; convert the file first: ogr2ogr`},
		{with("D_WGS_1984", "D_Pulkovo_1942"), `"D_Pulkovo_1942" is not supported; convert the file first: ogr2ogr`},
		{with("Central_Meridian", "XY_Plane_Rotation"), "XY_Plane_Rotation"},
		{with(`"Central_Meridian",9`, `"semi_minor",6378137`), "semi_minor"},
		{sampleWKT[:100], "not valid WKT"},
		{`LOCAL_CS["Site grid"]`, "Site grid"},
		{"EPSG:5514", "ogr2ogr -s_srs EPSG:5514"},
		{"ESRI:54009", "ogr2ogr -s_srs ESRI:54009"},
		{"+proj=utm +zone=33 +datum=WGS84", "neither WKT nor a code"},
	} {
		if _, err := Parse(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60s gives %v, want %s", c.text, err, c.want)
		}
	}
}

func TestMercatorWithASpheresAxesIsWebMercator(t *testing.T) {
	for axis, want := range map[string]string{"6378137.0": "webmerc", "6356752.314": "merc"} {
		text := strings.Replace(sampleWKT, "Transverse_Mercator", "Mercator_1SP", 1)
		text = strings.Replace(text, `"Central_Meridian",9`, `"semi_minor",`+axis, 1)
		if s, err := Parse(text); err != nil || s.method != want {
			t.Errorf("a semi-minor axis of %s is not %s: %v", axis, want, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sampleWKT)
	f.Add(`BOUNDCRS[SOURCECRS[GEOGCRS["a""b",DATUM["x",ELLIPSOID["e",6378137,0],TOWGS84[1,2,3]],` +
		`AXIS["x",east,ANGLEUNIT["g",0.0157]]]]]`)
	f.Add("EPSG:2056")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if err != nil {
			return
		}
		g := geo.Box{MinX: 10, MinY: 20, MaxX: 30, MaxY: 40}.Geometry()
		if _, err := s.ToLonLat(t.Context(), &g); err == nil && !(math.Abs(g.XY[0].Y) < 91) {
			t.Errorf("the latitude is %v", g.XY[0].Y)
		}
	})
}
