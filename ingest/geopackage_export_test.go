package ingest

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"plat/internal/geometry/geotest"
)

// gpkgAwkward has what a GeoPackage holds only with care.
var gpkgAwkward = featureLine(`1`, `{"type":"Point","coordinates":[1,2,3]}`,
	`{"name":"a\u0000b","Name":"","":1,"fid":"x","GEOM":true,"$fid \"":1.5,"day":"2020-01-31","at":"2020-01-31T10:00:00Z",`+
		`"fine":"2020-01-31T10:00:00.000Z","local":"2020-01-31T10:00:00+01:00","tags":{"a":[1]},"long":9223372036854775807,`+
		`"huge":123456789012345678901234567890,"none":null}`) +
	featureLine(`"2"`, `{"type":"GeometryCollection","geometries":[{"type":"LineString","coordinates":[[0,0],[1,1]]}]}`,
		`{"name":null,"Name":"é","":2,"fid":"y","GEOM":false,"$fid \"":2.0,"day":null,"at":null,`+
			`"fine":null,"local":null,"tags":"b","long":-1,"huge":0.5,"none":null}`) +
	featureLine(`"a/b"`, `null`,
		`{"name":"c","Name":null,"":null,"fid":null,"GEOM":null,"$fid \"":null,"day":null,"at":null,`+
			`"fine":null,"local":null,"tags":null,"long":null,"huge":null,"none":null}`)

func TestGeoPackageRoundTrip(t *testing.T) {
	var wide []string
	for i := range 2000 {
		wide = append(wide, fmt.Sprintf(`"p%d":%d`, i, i))
	}
	object := func(members []string) string { return "{" + strings.Join(members, ",") + "}" }
	empties := featureLine("0", `{"type":"MultiPolygon","coordinates":[]}`, "{}") +
		featureLine("-5", `{"type":"Point","coordinates":[]}`, "{}") +
		featureLine("9223372036854775807", `{"type":"LineString","coordinates":[[0,0],[1,1,5]]}`, "{}")
	for _, c := range []struct{ name, source, back, warnings string }{
		{"sqlite_awkward", gpkgAwkward, gpkgAwkward, "number-as-text 1;renamed-field 2;renumbered-id 2;"},
		{"empties", empties, empties, ""},
		{
			"mixed",
			featureLine("1", "null", `{"a":1,"b":1}`) + featureLine("2", "null", `{"a":"200"}`),
			featureLine("1", "null", `{"a":"1","b":1}`) + featureLine("2", "null", `{"a":"200","b":null}`),
			"mixed-types 1;",
		},
		{"wide", featureLine("1", "null", object(wide)), featureLine("1", "null", object(wide[:1997])), "dropped-field 3;"},
	} {
		path, warnings := exported(t, "gpkg", c.name, c.source)
		got := sortedLines(t, Open(path, Options{}))
		want := sortedLines(t, NewReader(strings.NewReader(c.back), Options{}))
		if got != want || warnings != c.warnings {
			t.Errorf("%s: got\n%.2000s\n%s\nwant\n%.2000s\n%s", c.name, got, warnings, want, c.warnings)
		}
	}
}

// gpkgByGDAL validates each file and describes it, and checks its index before and after some edits.
const gpkgByGDAL = `
import sqlite3, sys
from osgeo import ogr
from osgeo_utils.samples import validate_gpkg
ogr.UseExceptions()

def check_index(path, table):
    db = sqlite3.connect(path)
    assert db.execute("pragma integrity_check").fetchall() == [("ok",)]
    assert db.execute("select rtreecheck(?)", (table,)).fetchone() == ("ok",)
    boxes = {row[0]: row[1:] for row in db.execute(f"select * from {table}")}
    source = ogr.Open(path)
    want = {f.GetFID(): f.geometry().GetEnvelope() for f in source.GetLayer(0) if f.geometry()}
    assert boxes.keys() == want.keys()
    for fid, box in boxes.items():
        assert all(0 <= sign * (a - b) < 1e-4 for a, b, sign in zip(box, want[fid], (-1, 1, -1, 1))), fid

for path in sys.argv[1:]:
    validate_gpkg.check(path, extra_checks=True, warning_as_error=True)
    source = ogr.Open(path, update=1)
    layer = source.GetLayer(0)
    table = f"rtree_{layer.GetName()}_{layer.GetGeometryColumn()}"
    check_index(path, table)
    fields = [f.name + ":" + (ogr.GetFieldSubTypeName(f.GetSubType()) if f.GetSubType() else f.GetTypeName()) for f in layer.schema]
    print(layer.GetName(), len(layer), ogr.GeometryTypeToName(layer.GetGeomType()), layer.GetFIDColumn(), *fields)
    added = ogr.Feature(layer.GetLayerDefn())
    added.SetGeometry(ogr.CreateGeometryFromWkt("LINESTRING(5 5,6 6)"))
    layer.CreateFeature(added)
    added.SetGeometry(ogr.CreateGeometryFromWkt("LINESTRING(7 7,9 9)"))
    layer.SetFeature(added)
    source.ExecuteSQL(f"delete from {layer.GetName()} where {layer.GetFIDColumn()} % 50 = 2")
    del layer, source
    check_index(path, table)
`

func TestGDALValidatesAndEditsAnExportedGeoPackage(t *testing.T) {
	python := geotest.Python(t, "osgeo_utils.samples.validate_gpkg")
	rng := rand.New(rand.NewPCG(1, 1))
	var lines strings.Builder
	for i := range 51*51 + 1 { // The fewest for an index of three levels.
		x := 340*rng.Float64() - 170
		y := 160*rng.Float64() - 80
		line := fmt.Sprintf(`{"type":"LineString","coordinates":[[%v,%v],[%v,%v]]}`, x, y, x+rng.Float64(), y-rng.Float64())
		lines.WriteString(featureLine(fmt.Sprint(i), line, "null"))
	}
	awkward, _ := exported(t, "gpkg", "awkward", gpkgAwkward)
	many, _ := exported(t, "gpkg", "lines", lines.String())
	none, _ := exported(t, "gpkg", "none", `{"type":"FeatureCollection","features":[]}`)
	out, err := exec.CommandContext(t.Context(), python, "-c", gpkgByGDAL, awkward, many, none).CombinedOutput()
	want := `awkward 3 Unknown (any) fid_2 name:String Name_2:String field:Integer64 fid:String GEOM:Boolean $fid ":Real ` +
		"day:Date at:DateTime fine:DateTime local:String tags:JSON long:Integer64 huge:JSON none:String plat:id:String\n" +
		"lines 2602 Line String fid\nnone 0 Unknown (any) fid\n"
	if err != nil || string(out) != want {
		t.Errorf("got\n%s%v\nwant\n%s", out, err, want)
	}
}

// gpkgCanceller ends a context at the first write.
type gpkgCanceller context.CancelFunc

func (cancel gpkgCanceller) Write(data []byte) (int, error) {
	cancel()
	return len(data), nil
}

func TestGeoPackageExportStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Write(ctx, gpkgCanceller(cancel), imported(t, "a", gpkgAwkward), WriteOptions{Format: "gpkg"})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
