package crs

import (
	"math"
	"strings"
	"testing"

	"plat/internal/geometry/geo"
)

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
		{with("Transverse_Mercator", "Fuller"), `"Fuller" is not supported; convert the file first: ogr2ogr`},
		{with("Central_Meridian", "XY_Plane_Rotation"), "XY_Plane_Rotation"},
		{with(`"Central_Meridian",9`, `"semi_minor",6378137`), "semi_minor"},
		{sampleWKT[:100], "not valid WKT"},
		{`LOCAL_CS["Site grid"]`, "Site grid"},
		{with("6378137", "3396190"), "not tied to a place on the Earth"},
		{with(`"Meter",1`, `"Meter",0`), "impossible"},
		{`{"type": "ProjectedCRS", "name": `, "not valid PROJJSON"},
		{`{"type": "EngineeringCRS", "name": "Site grid"}`, "Site grid"},
		{"EPSG:4978", "ogr2ogr -s_srs EPSG:4978"},
		{"ESRI:54050", "ogr2ogr -s_srs ESRI:54050"},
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
		if s, err := Parse(text); err != nil || s.method.key != want {
			t.Errorf("a semi-minor axis of %s is not %s: %v", axis, want, err)
		}
	}
}

func mustParse(t testing.TB, text string) *System {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatalf("%.80s: %v", text, err)
	}
	return s
}

func TestADatumWithNoShiftHasALikelyError(t *testing.T) {
	old := strings.NewReplacer("D_WGS_1984", "D_Atlantis", "6378137,298.257223563", "6378388,297").Replace(sampleWKT)
	for text, unknown := range map[string]bool{
		sampleWKT: false, "EPSG:27700": false, "EPSG:4258": false, "EPSG:3821": true, old: true,
		strings.Replace(old, "297]", "297],TOWGS84[-87,-98,-121]", 1): false,
	} {
		if metres := mustParse(t, text).LikelyError(); (metres >= 50) != unknown || (metres == 0) == unknown {
			t.Errorf("%.70s is likely to be %v m off", text, metres)
		}
	}
}

func TestStrayPositions(t *testing.T) {
	for _, c := range []struct {
		name, system   string
		x, y           float64
		stray, swapped bool
	}{
		{"Warsaw", "EPSG:2178", 7_500_000, 5_790_000, false, false},
		{"Warsaw, northing first", "EPSG:2178", 5_790_000, 7_500_000, true, true},
		{"London's British grid as France's", "EPSG:2154", 530_000, 180_000, true, false},
		{"Kirkenes in Norway's one zone", "EPSG:25833", 1_077_000, 7_806_000, false, false},
		{"Fiji, past the antimeridian", "EPSG:3460", 2_250_000, 3_900_000, false, false},
	} {
		s := mustParse(t, c.system)
		p := geo.Point{X: c.x, Y: c.y}
		doubts, err := s.ToLonLat(t.Context(), &geo.Geometry{Kind: geo.KindPoint, XY: []geo.Point{p}})
		if err != nil || doubts.Stray != c.stray || s.FitsSwapped(p) != c.swapped {
			t.Errorf("%s: %+v, fits swapped %v, %v", c.name, doubts, s.FitsSwapped(p), err)
		}
	}
}

func TestEveryCodeLeadsThereAndBack(t *testing.T) {
	for row := range rowsWith(systemsTable, "\t") {
		s := mustParse(t, row[0])
		middle := geo.Box(s.areas[0]).Centre()
		if s.areas[0].MaxX-s.areas[0].MinX == 360 {
			middle.X = s.lon0 + s.meridian
		}
		middle.X = math.Remainder(middle.X+0.01, 360)
		there, ok := s.FromLonLat(middle)
		back, _ := s.point(there)
		if off := metresApart(back, middle); !ok || !(off < 0.3) {
			t.Errorf("%s: %v comes back %.2f m off", s.Name, middle, off)
		}
	}
}

const samplePROJJSON = `{"type": "ProjectedCRS", "name": "x", "base_crs": {"datum": {"name": "WGS 84",
	"ellipsoid": {"semi_major_axis": 6378137, "inverse_flattening": 298.257223563}}},
	"conversion": {"method": {"name": "Cassini-Soldner"}, "parameters": [
		{"name": "False easting", "value": 5, "unit": {"conversion_factor": 0.3048}}]},
	"coordinate_system": {"axis": [{"direction": "west", "unit": "metre"}, {"direction": "south"}]}}`

func FuzzParse(f *testing.F) {
	f.Add(sampleWKT)
	f.Add(`BOUNDCRS[SOURCECRS[GEOGCRS["a""b",DATUM["x",ELLIPSOID["e",6378137,0],TOWGS84[1,2,3]],` +
		`AXIS["x",east,ANGLEUNIT["g",0.0157]]]]]`)
	f.Add("EPSG:2056")
	f.Add(samplePROJJSON)
	f.Add(`{"source_crs": {"components": [` + samplePROJJSON + `]}, "transformation": {"parameters": [{}]}}`)
	for _, m := range methods[1:] {
		f.Add(strings.Replace(sampleWKT, "Transverse_Mercator", strings.Fields(m.names)[0], 1))
	}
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
