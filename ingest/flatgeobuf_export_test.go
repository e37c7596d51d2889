package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"plat/features"
	"plat/internal/geometry/geotest"
)

// fgbEveryKind has each kind of geometry, and none.
func fgbEveryKind() (source string) {
	const ring, hole = `[[0,0],[9,0],[9,9],[0,0]]`, `[[5,1],[8,4],[8,1],[5,1]]`
	const polygon = `[` + ring + `,` + hole + `]`
	shape := func(kind, coordinates string) string {
		return `{"type":"` + kind + `","coordinates":` + coordinates + `}`
	}
	collection := func(members string) string { return `{"type":"GeometryCollection","geometries":[` + members + `]}` }
	for i, geometry := range []string{
		"null", shape("Point", "[1,2]"), shape("MultiPoint", ring), shape("LineString", ring),
		shape("MultiLineString", polygon), shape("Polygon", polygon), shape("MultiPolygon", `[[`+ring+`],`+polygon+`]`),
		collection(shape("Point", "[1,2]") + "," + collection(shape("Polygon", polygon))),
	} {
		source += featureLine(fmt.Sprint(i*10), geometry,
			fmt.Sprintf(`{"id":"é%d","ok":true,"long":%[1]d,"real":0.5,"at":"2020-01-31T10:00:00Z","none":null}`, i))
	}
	return source
}

func TestFlatGeobufRoundTrip(t *testing.T) {
	point := func(position string) string { return `{"type":"Point","coordinates":[` + position + `]}` }
	awkward := featureLine(`"a/b"`, point("1,2,3"),
		`{"name":"a\u0000b","Name":"","tags":{"a":[1]},"long":-9007199254740993}`) +
		featureLine(`"2"`, "null", `{"name":null,"Name":"2020-01-31","tags":"b","long":1}`)
	huge := featureLine("1", "null", `{"a":123456789012345678901234567890}`) + featureLine("2", "null", `{"a":0.5}`)
	heights := func(second, third string) string {
		return featureLine("1", point("1,2,3"), "{}") + featureLine("2", second, "{}") + featureLine("3", third, "{}")
	}
	const none = `{"type":"FeatureCollection","features":[]}`
	for _, c := range []struct{ name, source, back, warnings string }{
		{"every kind", fgbEveryKind(), fgbEveryKind(), ""},
		{"awkward", awkward, awkward, ""},
		{"huge", huge, huge, "number-as-text 1;"},
		{"none", none, none, ""},
		{
			"mixed",
			featureLine("1", "null", `{"a":1,"b":1}`) + featureLine("2", "null", `{"a":"200"}`),
			featureLine("1", "null", `{"a":"1","b":1}`) + featureLine("2", "null", `{"a":"200","b":null}`),
			"mixed-types 1;",
		},
		{
			"heights and empties",
			heights(point("1,2"), point("")),
			heights(point("1,2,0"), "null"),
			"empty-geometry 1;missing-height 1;",
		},
	} {
		path, warnings := exported(t, "fgb", "layer", c.source)
		got := sortedLines(t, Open(path, Options{}))
		want := sortedLines(t, NewReader(strings.NewReader(c.back), Options{}))
		if got != want || warnings != c.warnings {
			t.Errorf("%s: got\n%.2000s\n%s\nwant\n%.2000s\n%s", c.name, got, warnings, want, c.warnings)
		}
	}
}

// fgbByGDAL takes pairs of an export and its source. It compares their features, and the index with a scan.
const fgbByGDAL = `
import json, random, sys
from osgeo import ogr
ogr.UseExceptions()
random.seed(1)

for path, text in zip(sys.argv[1::2], sys.argv[2::2]):
    want = {f["id"]: f for f in map(json.loads, open(text, encoding="utf-8"))}
    source = ogr.Open(path)
    layer = source.GetLayer(0)
    got = {f[0]: f for f in layer}
    assert got.keys() == want.keys() and len(layer) == len(want)
    for key, f in got.items():
        shape = f.geometry() and json.loads(f.geometry().ExportToJson(["SIGNIFICANT_FIGURES=17"]))
        assert shape == want[key]["geometry"], (shape, want[key])
        for name, value in want[key]["properties"].items():
            assert f[name] == ("2020/01/31 10:00:00+00" if name == "at" else value), (name, f[name])
    shapes = {key: f.geometry() for key, f in got.items() if f.geometry()}
    assert not want or layer.TestCapability(ogr.OLCFastSpatialFilter)
    for shape in random.sample(list(shapes.values()), min(len(shapes), 10)):
        window = shape.Buffer(20, 1)
        layer.SetSpatialFilter(window)
        assert {f[0] for f in layer} == {key for key, g in shapes.items() if g.Distance(window) == 0}
    print(layer.GetName(), layer.GetSpatialRef().GetAuthorityCode(None), ogr.GeometryTypeToName(layer.GetGeomType()),
          *(f.name + ":" + f.GetTypeName() for f in layer.schema))
`

func TestGDALReadsAndSearchesAnExportedFlatGeobuf(t *testing.T) {
	python := geotest.Python(t, "osgeo.ogr")
	rng := rand.New(rand.NewPCG(1, 1))
	var lines []string
	for i := range 16*16 + 1 { // The fewest for an index of four levels.
		x := 340*rng.Float64() - 170
		y := 160*rng.Float64() - 80
		line := fmt.Sprintf(`{"type":"LineString","coordinates":[[%v,%v,1],[%v,%v,2]]}`, x, y, x+1, y-rng.Float64())
		lines = append(lines, featureLine(fmt.Sprintf(`"n%d"`, i), line, "{}"))
	}
	args := []string{"-c", fgbByGDAL}
	for _, source := range []string{fgbEveryKind(), strings.Join(lines, ""), lines[0]} {
		path, _ := exported(t, "fgb", "layer", source)
		if err := os.WriteFile(path+".txt", []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
		args = append(args, path, path+".txt")
	}
	out, err := exec.CommandContext(t.Context(), python, args...).CombinedOutput()
	want := "layer 4326 Unknown (any) " +
		"_id:Integer64 id:String ok:Integer long:Integer64 real:Real at:DateTime none:String\n" +
		strings.Repeat("layer 4326 3D Line String id:String\n", 2)
	if err != nil || string(out) != want {
		t.Errorf("got\n%s%v\nwant\n%s", out, err, want)
	}
}

func TestFlatGeobufExportStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	source := featureLine("1", "null", `{"a":1}`) + featureLine("2", "null", `{"a":"b"}`)
	options := WriteOptions{Format: "fgb", Warn: func(features.Warning) { cancel() }}
	err := Write(ctx, io.Discard, imported(t, "a", source), options)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
