package ingest

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const (
	cafe     = `{"type":"Feature","id":"é","geometry":{"type":"Point","coordinates":[1,2]},"properties":{"name":"Café €"}}`
	cafeRead = `"é" POINT (1 2) {"name":"Café €"}`
	mercator = `"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::3857"}}`
	farEast  = `{"type":"Point","coordinates":[10018754.171394622,0]}`
)

var zipOfZips = zipped(map[string]string{
	"a.zip": zipped(map[string]string{"a_2020.geojson": cafe}),
	"b.zip": zipped(map[string]string{"c.geojson": cafe, "d.geojson": cafe}),
})

var geoJSONSamples = []sample{
	{name: "collection", file: collection(cafe), want: cafeRead},
	{name: "array", file: "[" + cafe + "]", want: cafeRead},
	{name: "sequence", file: "\x1e" + cafe + "\r\n\x1e" + collection(cafe) + "\n", want: cafeRead + "\n" + cafeRead},
	{name: "nested collection", file: collection(collection(cafe)), want: cafeRead},
	{
		name: "bare geometry",
		file: `{"coordinates":[[1,2],[3,4,5,6]],"type":"LineString"}`,
		want: "null LINESTRING Z (1 2 0,3 4 5) null\n! dropped-measures 1",
	},
	{
		name: "sorted keys",
		file: `{"features":[{"geometry":{"coordinates":[1,2],"type":"Point"},"properties":{},"type":"Feature"}],"name":"}","type":"FeatureCollection"}`,
		want: "null POINT (1 2) {}",
	},
	{
		name: "a feature's own features",
		file: `{"type":"Feature","features":[1],"properties":{"features":[2]}}`,
		want: "null  {\"features\":[2]}\n! foreign-member 1",
	},
	{
		name: "not finite",
		file: `{"type":"Feature","properties":{"a":NaN,"b":[-Infinity],"c":"NaN"}}`,
		want: `null  {"a":null,"b":[null],"c":"NaN"}` + "\n! not-finite 1",
	},
	{
		name: "open, clockwise ring",
		file: `{"type":"Polygon","coordinates":[[[0,0],[0,1],[1,0]]]}`,
		want: "null POLYGON ((0 0,1 0,0 1,0 0)) null\n! unclosed-ring 1",
	},
	{
		name: "empties",
		file: `{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[ ]},{"type":"Polygon","coordinates":[[]]}]}`,
		want: "null GEOMETRYCOLLECTION (POINT EMPTY,POLYGON EMPTY) null",
	},
	{
		name: "members in two systems",
		want: `refused: differ in their "crs"`,
		file: `{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[1,2]},{"type":"Point","coordinates":[0,0],"crs":"EPSG:3857"}]}`,
	},
	{
		name: "a member's system before its collection's",
		want: "null GEOMETRYCOLLECTION (POINT (1 2)) null",
		file: `{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[1,2],"crs":"EPSG:4326"}],"crs":"EPSG:3857"}`,
	},
	{
		name: "0 to 360",
		file: `{"type":"Point","coordinates":[350,2]}`,
		want: "null POINT (-10 2) null\n! wrapped-longitude 1",
	},

	{name: "BOM", file: "\ufeff" + cafe, want: cafeRead},
	{name: "UTF-16", file: encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), cafe), want: cafeRead},
	{
		name: "UTF-16, no BOM",
		file: encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), cafe),
		want: cafeRead,
	},
	{name: "legacy", file: encoded(charmap.Windows1252, cafe), want: cafeRead + "\n! assumed-encoding 1"},
	{
		name:    "named encoding",
		file:    encoded(charmap.ISO8859_15, cafe),
		options: Options{Encoding: "8859-15"},
		want:    cafeRead,
	},
	{name: "gzip", file: gzipped(cafe), want: cafeRead},
	{
		name: "zip",
		file: zipped(map[string]string{"d/a.GeoJSON": cafe, "__MACOSX/d/._a.GeoJSON": "x", "meta.json": "{}"}),
		want: cafeRead,
	},
	{name: "form", file: form("a.gz", gzipped(cafe)), want: cafeRead},
	{name: "form with no file name", file: form("", cafe), want: cafeRead},
	{name: "zip among zips", file: zipOfZips, options: Options{Layer: "a"}, want: cafeRead},
	{
		name:    "zip of layers among zips",
		file:    zipOfZips,
		options: Options{Layer: "b"},
		want:    "refused: b.zip has 2 layers; send it alone, and set layer to one of c, d",
	},

	{name: "crs first", file: `{` + mercator + `,"features":[` + farEast + `]}`, want: "null POINT (90 0) null"},
	{name: "crs last", file: `{"features":[` + farEast + `],` + mercator + `}`, want: "null POINT (90 0) null"},
	{
		name: "crs of a geometry",
		file: `{"type":"Feature","geometry":` + strings.Replace(farEast, "{", "{"+mercator+",", 1) + `}`,
		want: "null POINT (90 0) null",
	},
	{
		name:    "crs overridden",
		file:    `{"crs":"nonsense","features":[` + cafe + `]}`,
		options: Options{SourceCRS: "4326"},
		want:    cafeRead,
	},
	{
		name: "crs unknown",
		file: `{"crs":{"type":"EPSG","properties":{"code":4978}},"features":[]}`,
		want: "refused: ogr2ogr -s_srs EPSG:4978",
	},
	{name: "no crs", file: farEast, want: "refused: source-crs"},
	{name: "swapped", file: `{"type":"Point","coordinates":[35.7,139.7]}`, want: "refused: swapped"},

	{
		name:    "id property",
		file:    cafe,
		options: Options{IDProperty: "name"},
		want:    `"Café €" POINT (1 2) {"name":"Café €"}`,
	},
	{
		name:    "misspelt id property",
		file:    cafe,
		options: Options{IDProperty: "Name"},
		want:    `refused: id-property "Name"`,
	},
	{
		name:    "skipping",
		file:    collection(farEast, cafe),
		options: Options{SkipInvalid: true},
		want:    cafeRead + "\n! skipped-invalid 1",
	},
	{
		name:    "skipping in a nested collection",
		file:    "[" + collection(`{"type":"Point","coordinates":true}`, cafe) + "]",
		options: Options{SkipInvalid: true},
		want:    cafeRead + "\n! skipped-invalid 1",
	},
	{
		name:    "skipping all",
		file:    farEast,
		options: Options{SkipInvalid: true},
		want:    "refused: all 1 features are invalid",
	},

	{
		name: "null position",
		file: collection(cafe, `{"type":"LineString","coordinates":[[1,2],null]}`),
		want: "refused: feature 2 at byte 151: the LineString has null",
	},
	{
		name: "coordinates closed early",
		file: `{"geometry":{"coordinates":[[1,2],[3,4]],[[5,6],[7,8]],"type":"LineString"}}`,
		want: `refused: but found ",[[5,6]`,
	},
	{name: "too shallow", file: `{"type":"Polygon","coordinates":[[1,2]]}`, want: "refused: nest deeper"},
	{name: "cut in a feature", file: collection(cafe)[:90], want: "refused: cut off"},
	{name: "cut between features", file: `{"features":[` + cafe, want: "refused: cut off"},
	{name: "cut after the features", file: `{"features":[]`, want: "refused: cut off"},
	{name: "cut gzip", file: gzipped(cafe)[:40], want: "refused: gzip file is cut off"},
	{name: "cut zip", file: zipped(map[string]string{"a.json": cafe})[:100], want: "refused: zip file is cut off"},
	{name: "cut form", file: form("a.json", cafe)[:250], want: "refused: form is cut off"},
	{name: "deep", file: `{"properties":` + strings.Repeat("[", 300), want: "refused: nested deeper than 256"},
	{
		name:    "over the limit",
		file:    gzipped(collection(cafe, cafe, cafe, cafe)),
		options: Options{MaxBytes: 300},
		want:    "refused: max-unzipped",
	},
	{name: "other JSON", file: `{"error":"no such file"}`, want: "refused: not GeoJSON"},
	{name: "GeoPackage", file: "SQLite format 3\x00", want: "refused: GeoPackage"},
	{name: "a name", file: "roads.geojson", want: "refused: put @ before"},
}

func TestGeoJSON(t *testing.T) { checkSamples(t, geoJSONSamples) }

// The sizes put the ends of buffers at every place in a feature, and within a feature larger than any of them.
func TestLargeGeoJSONIsCutOnlyBetweenFeatures(t *testing.T) {
	var list, want []string
	for i := range 30000 {
		text := strings.Repeat(`\"}]\\`, i%11)
		if i == 20000 {
			text = strings.Repeat("x", 3<<20)
		}
		list = append(list, fmt.Sprintf(`{"type":"Feature","id":%d,"properties":{"a":"%s"},"geometry":%s}`, i, text, farEast))
		want = append(want, fmt.Sprintf(`%d POINT (90 0) {"a":"%s"}`, i, text))
	}
	lateCRS := strings.TrimSuffix(collection(list...), "}") + "," + mercator + "}"
	got, err := drain(NewReader(iotest.HalfReader(strings.NewReader(lateCRS)), Options{ScratchDir: t.TempDir()}))
	if got != strings.Join(want, "\n") {
		t.Errorf("%d lines, %v", strings.Count(got, "\n")+1, err)
	}
	checkSamples(t, []sample{{
		name: "late crs that looks like lon/lat",
		file: strings.ReplaceAll(lateCRS, "10018754.", "1."),
		want: "refused: too late",
	}})
}

func TestLateCRSIsFoundPastFeaturesWithNoPosition(t *testing.T) {
	unplaced := `{"type":"Feature","geometry":null}`
	file := `{"features":[` + strings.Repeat(unplaced+",", 20) + farEast + strings.Repeat(" ", 5<<20) + `],` + mercator + `}`
	want := strings.Repeat("null  null\n", 20) + "null POINT (90 0) null"
	checkSamples(t, []sample{{name: "late crs", file: file, options: Options{ScratchDir: t.TempDir()}, want: want}})
}

// The padding makes the feature end up in a pooled buffer, which the other reader then takes.
func TestFeaturesAfterSingleAreTheFilesOwn(t *testing.T) {
	padding := strings.Repeat(" ", 200<<10)
	file := padding + `{"type":"Point","coordinates":true` + padding + `}`
	other := padding + `{"type":"Point","coordinates":[{}]` + padding + `}`
	r := NewReader(strings.NewReader(file), Options{SkipInvalid: true})
	if _, single, err := r.Single(); single || err != nil {
		t.Fatal(single, err)
	}
	for range 4 {
		checkSamples(t, []sample{{name: "other", file: other, want: "refused: expected a number"}})
	}
	if got, err := drain(r); err == nil || !strings.Contains(err.Error(), `found "true`) {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestSpaceAfterAFeatureIsNotHeld(t *testing.T) {
	file := strings.NewReader(cafe + strings.Repeat("\n", 16<<20))
	r := NewReader(file, Options{})
	if _, _, err := r.Single(); err != nil || file.Len() < 8<<20 {
		t.Errorf("%v, with %d bytes unread", err, file.Len())
	}
	if got, err := drain(r); got != cafeRead {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestBombsAreRefused(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(bytes.Repeat([]byte(" "), 4<<20))
	_ = w.Close()
	file := strings.Repeat(packed.String(), 1000)
	checkSamples(t, []sample{{name: "gzip", file: file, want: "refused: times its packed size"}})
}

func FuzzGeoJSON(f *testing.F) { fuzzFrom(f, geoJSONSamples) }
