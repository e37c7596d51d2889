package ingest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
)

// featureSet has one feature for each geometry, and its own members last.
func featureSet(members string, geometries ...string) string {
	var list []string
	for _, geometry := range geometries {
		list = append(list, `{"attributes":{},"geometry":`+geometry+`}`)
	}
	return `{"features":[` + strings.Join(list, ",") + `],` + members + `}`
}

const (
	inDegrees  = `"spatialReference":{"wkid":4326}`
	esriPoint  = `{"x":1,"y":2}`
	esriEast   = `{"x":10018754.171394622,"y":0}`
	esriFields = `"fields":[{"name":"FID","type":"esriFieldTypeOID"},{"name":"d","type":"esriFieldTypeDate"}]`
)

var esriSamples = []sample{
	{
		name: "each kind",
		file: featureSet(inDegrees, esriPoint, `{"points":[[1,2],[3,4]]}`, `{"paths":[[[1,2],[3,4]]]}`,
			`{"paths":[[[1,2],[3,4]],[],[[5,6],[7,8]]]}`, `{"xmin":1,"ymin":2,"xmax":3,"ymax":4}`),
		want: "null POINT (1 2) {}\nnull MULTIPOINT ((1 2),(3 4)) {}\nnull LINESTRING (1 2,3 4) {}\n" +
			"null MULTILINESTRING ((1 2,3 4),(5 6,7 8)) {}\nnull POLYGON ((1 2,3 2,3 4,1 4,1 2)) {}",
	},
	{
		name: "a hole before its shell, wound like it",
		file: featureSet(inDegrees, `{"rings":[[[1,1],[1,2],[2,1],[1,1]],[[20,0],[20,1],[21,0]],[[0,0],[0,9],[9,0],[0,0]]]}`),
		want: "null MULTIPOLYGON (((20 0,21 0,20 1,20 0)),((0 0,9 0,0 9,0 0),(1 1,1 2,2 1,1 1))) {}\n! unclosed-ring 1",
	},
	{
		name: "heights and measures",
		file: featureSet(inDegrees, `{"x":1,"y":2,"z":3,"m":4}`, `{"paths":[[[1,2,3],[4,5,6]]],"hasM":true}`,
			`{"hasZ":true,"hasM":true,"points":[[1,2,3,null]]}`, `{"points":[[1,2,3]]}`),
		want: "null POINT Z (1 2 3) {}\nnull LINESTRING (1 2,4 5) {}\nnull MULTIPOINT Z ((1 2 3)) {}\n" +
			"null MULTIPOINT Z ((1 2 3)) {}\n! dropped-measures 2",
	},
	{
		name: "the set's measures",
		file: featureSet(`"hasM":true`, `{"points":[[1,2,3]]}`),
		want: "null MULTIPOINT ((1 2)) {}\n! dropped-measures 1",
	},
	{
		name: "empty geometries",
		file: featureSet(inDegrees, `null`, `{}`, `{"x":"NaN","y":"NaN"}`, `{"x":null}`, `{"rings":[]}`, `{"paths":[[]]}`),
		want: strings.Repeat("null  {}\n", 6) + "! no-geometry 6",
	},
	{
		name: "ids and dates",
		file: `{"features":[{"attributes":{"FID":7,"d":1580472000500,"n":1580472000000},"geometry":` + esriPoint + `},` +
			`{"attributes":{"FID":0,"d":-86400000},"geometry":` + esriPoint + `},` +
			`{"attributes":{"FID":null,"d":1e30},"geometry":` + esriPoint + `}],` + esriFields + `}`,
		want: `7 POINT (1 2) {"FID":7,"d":"2020-01-31T12:00:00.5Z","n":1580472000000}` + "\n" +
			`0 POINT (1 2) {"FID":0,"d":"1969-12-31T00:00:00Z"}` + "\n" +
			`null POINT (1 2) {"FID":null,"d":1e30}` + "\n! bad-value 1",
	},
	{
		name: "a date's name in Windows-1252",
		file: "{\"fields\":[{\"name\":\"cr\xe9\xe9\",\"type\":\"esriFieldTypeDate\"}]," +
			"\"features\":[{\"attributes\":{\"cr\xe9\xe9\":0},\"geometry\":" + esriPoint + "}]}",
		want: `null POINT (1 2) {"créé":"1970-01-01T00:00:00Z"}` + "\n! assumed-encoding 1",
	},
	{name: "a code with a point", file: featureSet(`"spatialReference":{"wkid":3857.0}`, esriEast), want: "null POINT (90 0) {}"},
	{
		name: "a projected vertex missing",
		file: featureSet(`"spatialReference":{"wkid":3857}`, `{"paths":[[[0,0],[null,9]]]}`),
		want: "refused: not a pair of finite numbers",
	},
	{name: "Esri's code", file: featureSet(`"spatialReference":{"wkid":102100}`, esriEast), want: "null POINT (90 0) {}"},
	{
		name: "the code that is known",
		file: featureSet(`"spatialReference":{"wkid":3857,"latestWkid":999999}`, esriEast),
		want: "null POINT (90 0) {}",
	},
	{
		name: "WKT",
		file: featureSet(`"spatialReference":{"wkt":"GEOGCS[\"a\",DATUM[\"D_WGS_1984\",SPHEROID[\"WGS_1984\",6378137,`+
			`298.257223563]],PRIMEM[\"b\",10],UNIT[\"Degree\",0.0174532925199433]]"}`, esriPoint),
		want: "null POINT (11 2) {}",
	},
	{
		name: "a geometry's own system",
		file: featureSet(inDegrees, `{"x":10018754.171394622,"y":0,"spatialReference":{"wkid":3857}}`, esriPoint),
		want: "null POINT (90 0) {}\nnull POINT (1 2) {}",
	},
	{name: "unknown system", file: featureSet(`"spatialReference":{"wkid":999999}`, esriPoint), want: "refused: 999999"},
	{
		name:    "system overridden",
		file:    featureSet(`"spatialReference":{"wkid":999999}`, esriEast),
		options: Options{SourceCRS: "3857"},
		want:    "null POINT (90 0) {}",
	},
	{
		name: "quantised",
		file: featureSet(`"transform":{"originPosition":"upperLeft","scale":[0.5,2],"translate":[10,20]}`,
			esriPoint, `{"paths":[[[2,2],[2,0]],[[4,4],[0,1]]]}`),
		want: "null POINT (10.5 16) {}\nnull MULTILINESTRING ((11 16,12 16),(12 12,12 10)) {}",
	},
	{name: "cut short", file: featureSet(cutShort, esriPoint), want: "null POINT (1 2) {}\n! partial-download 1"},
	{
		name: "every page",
		file: featureSet(cutShort, esriPoint) + "\n" + featureSet(`"spatialReference":{"wkid":3857}`, esriEast),
		want: "null POINT (1 2) {}\nnull POINT (90 0) {}",
	},
	{
		name: "not every page",
		file: "[" + featureSet(cutShort, esriPoint) + "," + featureSet(cutShort, esriPoint) + "]",
		want: "null POINT (1 2) {}\nnull POINT (1 2) {}\n! partial-download 1",
	},
	{name: "features alone", file: `[{"geometry":` + esriPoint + `,"attributes":{"a":1}}]`, want: `null POINT (1 2) {"a":1}`},
	{name: "a geometry alone", file: `{"paths":[[[1,2],[3,4]]],` + inDegrees + `}`, want: "null LINESTRING (1 2,3 4) null"},
	{name: "no features", file: featureSet(inDegrees), want: ""},
	{name: "a table", file: `{"features":[{"attributes":{"a":1}}]}`, want: "null  {\"a\":1}\n! no-geometry 1"},
	{
		name: "a long header",
		file: `{"fields":[` + strings.Repeat(`{"name":"a","type":"esriFieldTypeString"},`, 200) + `{}],` +
			featureSet(inDegrees, esriPoint)[1:],
		want: "null POINT (1 2) {}",
	},
	{
		name: "GeoJSON under Esri's header",
		file: `{"geometryType":"esriGeometryPoint","features":[` + cafe + `]}`,
		want: cafeRead,
	},

	{
		name: "an error",
		file: `{"error":{"code":498,"message":"Invalid token.","details":["Sign in"]}}`,
		want: `refused: 498, "Invalid token." ["Sign in"]`,
	},
	{
		name: "an error for a page",
		file: featureSet(cutShort, esriPoint) + `{"error":{"code":500,"message":"Timeout"}}`,
		want: `refused: 500, "Timeout"`,
	},
	{
		name: "GeoJSON among Esri's",
		file: featureSet(inDegrees, esriPoint, lonePoint),
		want: `refused: feature 2 at byte 56: the geometry has none of`,
	},
	{
		name: "a vertex missing",
		file: featureSet(inDegrees, `{"rings":[[[0,0],[0,9],[null,0]],[[1,1],[1,2],[2,1]]]}`),
		want: "refused: not a pair of finite numbers",
	},
	{name: "a curve first", file: featureSet(inDegrees, `{"curvePaths":[[{"c":[[1,2],[3,4]]}]]}`), want: "refused: expected '['"},
	{name: "half a curve", file: featureSet(inDegrees, `{"curvePaths":[[[0,0],{"b":[[1,2],[3,4]]}]]}`), want: "refused: lacks one"},
	{name: "half an arc", file: featureSet(inDegrees, `{"curveRings":[[[0,0],{"a":[[1,2],[3,4],0,1,0]}]]}`), want: "refused: two flags"},
	{name: "cut off", file: featureSet(inDegrees, esriPoint, esriPoint)[:70], want: "refused: cut off"},
}

func TestEsriJSON(t *testing.T) { checkSamples(t, esriSamples) }

func FuzzEsriJSON(f *testing.F) { fuzzFrom(f, esriSamples) }

// Each ring is a curve and perhaps its chord, whose area and extent are known from geometry.
func TestEsriCurvesEncloseTheirAreas(t *testing.T) {
	for _, c := range []struct {
		ring string
		area float64
		box  geo.Box
	}{
		{`[1,0],{"c":[[-1,0],[0,1]]},[1,0]`, math.Pi / 2, geo.Box{MinX: -1, MaxX: 1, MaxY: 1}},
		{`[1,0],{"c":[[1,0],[-1,0]]}`, math.Pi, geo.Box{MinX: -1, MinY: -1, MaxX: 1, MaxY: 1}},
		{`[1,0],{"a":[[0,1],[0,0],1,0]},[0,0],[1,0]`, math.Pi / 4, geo.Box{MaxX: 1, MaxY: 1}},
		{`[1,0],{"a":[[0,1],[0,0],0,1]},[0,0],[1,0]`, 3 * math.Pi / 4, geo.Box{MinX: -1, MinY: -1, MaxX: 1, MaxY: 1}},
		{`[5,9],{"a":[[5,9],[5,5],0,1,1.5707963267948966,4,0.5]}`, 8 * math.Pi, geo.Box{MinX: 3, MinY: 1, MaxX: 7, MaxY: 9}},
		{
			`[3,3],{"a":[[-1,1],[0,0],1,0,0.7853981633974483,4.242640687119285,0.3333333333333333]},[0,0],[3,3]`,
			1.5 * math.Pi, geo.Box{MinX: -1, MaxX: 3, MaxY: math.Sqrt(10)},
		},
		{`[0,0],{"b":[[1,0],[0,1],[1,1]]},[0,0]`, 0.6, geo.Box{MaxX: 1, MaxY: 0.75}},
	} {
		r := NewReader(strings.NewReader(featureSet(inDegrees, `{"curveRings":[[`+c.ring+`]]}`)), Options{})
		var ring []geo.Point
		for batch, err := range r.Features() {
			if err != nil {
				t.Fatalf("%s: %v", c.ring, err)
			}
			ring = geo.Unseal((*geo.Sealed)(&batch[0].Geometry)).XY
		}
		box := geo.BoxOf(ring)
		off := math.Abs(box.MinX-c.box.MinX) + math.Abs(box.MinY-c.box.MinY) +
			math.Abs(box.MaxX-c.box.MaxX) + math.Abs(box.MaxY-c.box.MaxY)
		if area := geo.SignedArea(ring); math.Abs(area/c.area-1) > 0.002 || off > 0.01 {
			t.Errorf("%s has the area %v and the box %v", c.ring, area, box)
		}
		if warnings := r.Warnings(); len(warnings) != 1 || warnings[0].Kind != "curves" {
			t.Errorf("%s gives the warnings %v", c.ring, warnings)
		}
		r.Close()
	}
}

func TestEsriJSONAgreesWithGDAL(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	ring := func(x, radius float64, clockwise bool) string {
		star := geotest.Star(rng, geo.Point{X: x, Y: 50}, radius, 20).XY
		if clockwise == (geo.SignedArea(star) > 0) {
			slices.Reverse(star)
		}
		var positions []string
		for _, p := range star {
			positions = append(positions, fmt.Sprintf("[%.6f,%.6f]", p.X, p.Y))
		}
		return "[" + strings.Join(positions, ",") + "]"
	}
	var list []string
	for i := range 500 {
		rings := []string{ring(0, 4, true), ring(0, 1, false), ring(10, 4, true), ring(10, 1, false)}[:1+rng.IntN(4)]
		list = append(list, fmt.Sprintf(`{"attributes":{"FID":%d,"name":"é%d"},"geometry":{"rings":[%s]}}`,
			3*i+1, i, strings.Join(rings, ",")))
	}
	file := `{"geometryType":"esriGeometryPolygon",` + inDegrees + `,"fields":[{"name":"FID","type":"esriFieldTypeOID"},` +
		`{"name":"name","type":"esriFieldTypeString"}],"features":[` + strings.Join(list, ",") + `]}`
	checkAgainstGDAL(t, "set.json", file, "-preserve_fid")
}
