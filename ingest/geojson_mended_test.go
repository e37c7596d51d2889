package ingest

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"plat/ingest/internal/spool"
)

func featureWith(geometry string) string {
	return `{"type":"Feature","id":7,"geometry":` + geometry + `,"properties":{"a":1}}`
}

func pointAt(coordinates string) string { return `{"type":"Point","coordinates":` + coordinates + `}` }

func TestMissingCoordinatesAreKeptInAFileAndRefusedInAWrite(t *testing.T) {
	geometries := []string{
		`{}`, `""`, `"NA"`, `NaN`, `[]`, `{"type":"Point"}`, `{"type":null,"coordinates":null}`,
		`{"coordinates":[null,2],"type":"Point"}`, `{"type":"Polygon","coordinates":null}`,
		`{"type":"LineString","coordinates":[[NaN,NaN],[null,null]]}`, `{"type":"MultiPoint","coordinates":[null]}`,
		`{"type":"GeometryCollection","geometries":[` + pointAt(`[null,null]`) + `]}`,
	}
	for _, coordinates := range []string{
		`null`, `""`, `[null,null]`, `[NaN, NaN]`, `["",""]`, `["NA","n/a"]`, `[1,null]`, `["",2,30]`, `[1]`,
		`[Infinity,-Infinity]`, `["None","None"]`, `[nan,-nan]`, `[NA,NA]`, `[inf,-Inf]`,
	} {
		geometries = append(geometries, pointAt(coordinates))
	}
	for _, geometry := range geometries {
		feature := featureWith(geometry)
		want := cafeRead + "\n7  {\"a\":1}\n! no-geometry 1"
		checkSamples(t, []sample{{name: geometry, file: collection(cafe, feature), want: want}})
		if _, _, err := NewReader(strings.NewReader(feature), Options{}).Single(); !isRefusal(err) {
			t.Errorf("a write of %s gives %v", geometry, err)
		}
	}
}

func TestAnEmptyPointIsNotMissing(t *testing.T) {
	feature := featureWith(pointAt(`[]`))
	checkSamples(t, []sample{{name: "file", file: collection(feature), want: `7 POINT EMPTY {"a":1}`}})
	r := NewReader(strings.NewReader(feature), Options{})
	if _, single, err := r.Single(); !single || len(r.Warnings()) > 0 {
		t.Errorf("a write gives %v, %v", err, r.Warnings())
	}
}

const (
	overTheLine  = `{"type":"Polygon","coordinates":[[[177,-20],[-178,-20],[-178,-16],[177,-16],[177,-20]]]}`
	westOverEast = `"bbox":[177,-20,-178,-16]`
	cutShort     = `"exceededTransferLimit":true`
)

var mendedGeoJSONSamples = []sample{
	{
		name: "quoted numbers",
		file: collection(featureWith(`{"coordinates":[["1.5"," 2"],["-3","4e0"]],"type":"LineString"}`)),
		want: "7 LINESTRING (1.5 2,-3 4) {\"a\":1}\n! quoted-coordinates 1",
	},
	{name: "decimal commas", file: collection(pointAt(`["1,5","2,5"]`)), want: "refused: expected a number"},
	{name: "a pair in a string", file: collection(pointAt(`"1,2"`)), want: "refused: nest deeper"},
	{name: "words", file: collection(pointAt(`["east",null]`)), want: "refused: expected a number"},
	{name: "wrongly nested", file: collection(pointAt(`[[1],[2]]`)), want: "refused: expected a number"},
	{
		name: "misspelt member",
		file: collection(featureWith(`{"type":"Point","coords":[1,2]}`)),
		want: `refused: needs "coordinates"`,
	},
	{
		name: "misspelt type",
		file: collection(featureWith(`{"type":"Pont","coordinates":null}`)),
		want: `refused: "Pont" cannot be`,
	},
	{
		name: "one vertex missing",
		file: collection(`{"type":"LineString","coordinates":[[null,null],[1,2],[3,4]]}`),
		want: "refused: expected a number",
	},

	{name: "a comment", file: "// today\r\n" + cafe + "\n" + cafe, want: "refused: follows a comment"},
	{name: "a fence", file: "```json\n[" + cafe + "]\n```", want: "refused: follows a comment"},
	{name: "a script", file: "var towns = " + collection(cafe) + ";", want: "refused: follows a comment"},

	{name: "cut short, first", file: `{` + cutShort + `,"features":[` + cafe + `]}`, want: cafeRead + "\n! partial-download 1"},
	{name: "cut short, last", file: `{"features":[` + cafe + `],` + cutShort + `}`, want: cafeRead + "\n! partial-download 1"},
	{
		name: "cut short, in properties",
		file: `{"properties":{` + cutShort + `},"features":[` + cafe + `]}`,
		want: cafeRead + "\n! partial-download 1",
	},
	{
		name: "cut short, in an array",
		file: `[{"features":[` + cafe + `],"properties":{` + cutShort + `}}]`,
		want: cafeRead + "\n! partial-download 1",
	},
	{
		name: "cut short, in metadata",
		file: `{"features":[` + cafe + `],"metadata":{` + cutShort + `}}`,
		want: cafeRead + "\n! partial-download 1",
	},
	{name: "one page", file: `{"features":[` + cafe + `],"numberMatched":2}`, want: cafeRead + "\n! partial-download 1"},
	{
		name: "every page",
		file: strings.Repeat(`{"totalFeatures":2,"features":[`+cafe+`],"numberMatched":"unknown"}`, 2),
		want: cafeRead + "\n" + cafeRead,
	},
	{name: "not cut short", file: `{"features":[` + cafe + `],"exceededTransferLimit":false}`, want: cafeRead},

	{
		name: "crs last in each of a sequence",
		file: collection(cafe) + `{"features":[` + farEast + `],` + mercator + `}` + collection(cafe),
		want: cafeRead + "\nnull POINT (90 0) null\n" + cafeRead,
	},
	{
		name: "an unknown crs last",
		file: `{"features":[` + lonePoint + `,` + farEast + `],"crs":"EPSG:999999"}`,
		want: `refused: the "crs" member`,
	},
	{
		name: "crs last after a feature",
		file: cafe + `{"features":[` + farEast + `],` + mercator + `}`,
		want: cafeRead + "\nnull POINT (90 0) null",
	},
}

func TestMendedGeoJSON(t *testing.T) { checkSamples(t, mendedGeoJSONSamples) }

func FuzzMendedGeoJSON(f *testing.F) { fuzzFrom(f, mendedGeoJSONSamples) }

func TestLateCRSOfEachLargeCollectionInASequence(t *testing.T) {
	space := strings.Repeat(" ", 5<<20)
	late := func(feature string) string { return `{"features":[` + feature + space + `],` + mercator + `}` }
	checkSamples(t, []sample{{
		name:    "sequence",
		file:    collection(cafe+space) + late(farEast) + collection(cafe+space) + late(farEast),
		options: Options{ScratchDir: t.TempDir()},
		want:    cafeRead + "\nnull POINT (90 0) null\n" + cafeRead + "\nnull POINT (90 0) null",
	}})
}

// Nothing in these features' positions shows that the members after them matter.
func TestLateMembersOfALargeCollectionInDegrees(t *testing.T) {
	const osgb = `"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::4277"}}`
	space := strings.Repeat(" ", 5<<20)
	inBritain := featureWith(pointAt("[-1,52]"))
	for _, c := range []struct {
		name, feature, member string
		streamed              bool
	}{
		{"a crs on disk", inBritain, osgb, false},
		{"a datum with no shift", inBritain, strings.Replace(osgb, "4277", "4001", 1), false},
		{"a bbox on disk", featureWith(overTheLine), westOverEast, false},
		{"a crs from GeoServer", `{"geometry_name":"geom",` + inBritain[1:], osgb, true},
	} {
		read := func(file string) string {
			options := Options{ScratchDir: t.TempDir()}
			var in io.Reader = spool.NewFile("late", strings.NewReader(file), int64(len(file)))
			if c.streamed {
				in = strings.NewReader(file)
			}
			got, err := drain(NewReader(in, options))
			if err != nil {
				t.Errorf("%s: %v", c.name, err)
			}
			return got
		}
		first := read(`{` + c.member + `,"features":[` + c.feature + `]}`)
		last := read(`{"features":[` + c.feature + space + `],` + c.member + `}`)
		if last != first || last == read(collection(c.feature)) {
			t.Errorf("%s: last gives %s, and first %s", c.name, last, first)
		}
	}
}

func TestTheNearestBoxSaysWhetherAFeatureCrosses(t *testing.T) {
	const plainBox = `"bbox":[-178,-20,177,-16]`
	with := func(object, member string) string { return strings.TrimSuffix(object, "}") + "," + member + "}" }
	feature := featureWith(overTheLine)
	for file, crosses := range map[string]bool{
		feature:                     false,
		with(feature, westOverEast): true,
		with(feature, `"bbox":[177,-20,0,-178,-16,9]`):          true,
		with(feature, `"bbox":[177,-20,-178]`):                  false,
		with(overTheLine, westOverEast):                         true,
		featureWith(with(overTheLine, westOverEast)):            true,
		with(collection(feature), westOverEast):                 true,
		"[" + with(collection(feature), westOverEast) + "]":     true,
		`{` + westOverEast + `,"features":[` + feature + `]}`:   true,
		with(collection(with(feature, plainBox)), westOverEast): false,
		with(collection(), westOverEast) + collection(feature):  false,
	} {
		got, err := drain(NewReader(strings.NewReader(file), Options{}))
		if err != nil || strings.Contains(got, "MULTIPOLYGON") != crosses {
			t.Errorf("%s gives %s, %v", file, got, err)
		}
	}
}

func TestOnlyWesternTextIsTakenForWindows1252(t *testing.T) {
	files := []string{
		`{"type":"Feature","geometry":null,"properties":{"name":"%s"}}`,
		`{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"name":"%s"},"geometry":null}]}`,
	}
	for _, c := range []struct {
		name     string
		encoding encoding.Encoding
		texts    []string
	}{
		{"shift_jis", japanese.ShiftJIS, []string{"東京", "地図の表", "予定表示", "ホテル", "能"}},
		{"gbk", simplifiedchinese.GBK, []string{"北京市"}},
		{"big5", traditionalchinese.Big5, []string{"成功", "臺北車站"}},
		{"1251", charmap.Windows1251, []string{"Москва"}},
		{"", charmap.Windows1252, []string{"São João", "Þórshöfn", "Hääyö", "«\u00a0Été\u00a0»", "„Übel“ ———— 5 €"}},
	} {
		for _, text := range c.texts {
			for _, form := range files {
				file := encoded(c.encoding, fmt.Sprintf(form, text))
				want := `null  {"name":"` + text + `"}`
				if c.name == "" {
					checkSamples(t, []sample{{name: text, file: file, want: want + "\n! assumed-encoding 1"}})
					continue
				}
				checkSamples(t, []sample{
					{name: text, file: file, want: "refused: set encoding"},
					{name: text, file: file, want: "refused: set encoding", options: Options{SkipInvalid: true}},
					{name: text, file: file, want: want, options: Options{Encoding: c.name}},
				})
			}
		}
	}
}
