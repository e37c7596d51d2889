package ingest

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

func TestATableTakesItsSystemFromItsPRJ(t *testing.T) {
	const metres, read = "x,y\n111319.49079327357,0\n", `null POINT (1 0) {"x":111319.49079327357,"y":0}`
	const degrees, readDegrees = "lon,lat\n1,2\n", `null POINT (1 2) {"lon":1,"lat":2}`
	with := func(table, prj string) string { return zipped(map[string]string{"a.csv": table, "a.prj": prj}) }
	const mercator = "EPSG:3857"
	shp, _ := shapes(pointRecord(1, 2))
	checkSamples(t, []sample{
		{name: "a zip", file: with(metres, mercator), want: read},
		{name: "a form, in capitals", file: form("A.PRJ", mercator, "a.txt", metres), want: read},
		{name: "gzipped", file: form("a.prj", mercator, "a.csv.gz", gzipped(metres)), want: read},
		{name: "lon/lat", file: with(degrees, lonLatPRJ), want: readDegrees},
		{name: "overridden", file: with(metres, "EPSG:27700"), options: Options{SourceCRS: mercator}, want: read},
		{
			name: "a cell's own",
			file: with("wkt\n\"SRID=4326;LINESTRING(1 2,3 4)\"\n", mercator),
			want: "null LINESTRING (1 2,3 4) {}",
		},
		{name: "another table's", file: form("b.prj", mercator, "a.csv", metres), want: "refused: source-crs"},
		{name: "unknown, and needed", file: with(metres, "LOCAL_CS"), want: `refused: "a.prj" names no system`},
		{name: "unknown", file: with(degrees, "LOCAL_CS"), want: readDegrees + "\n! ignored-crs 1"},
		{name: "only degrees", file: with(degrees, mercator), want: readDegrees + "\n! ignored-crs 1"},
		{
			name: "metres and degrees",
			file: with("lon,lat,x,y\n1,2,111319.49079327357,0\n", mercator),
			want: `null POINT (1 0) {"lon":1,"lat":2,"x":111319.49079327357,"y":0}`,
		},
		{
			name:    "degrees, by choice",
			file:    with("lon,lat,x,y\n1,2,111319,0\n", mercator),
			options: Options{GeometryColumns: "lon,lat"},
			want:    `null POINT (1 2) {"lon":1,"lat":2,"x":111319,"y":0}` + "\n! ignored-crs 1",
		},
		{
			name:    "a shapefile's",
			file:    form("a.shp", shp, "a.prj", mercator, "a.csv", degrees),
			options: Options{Layer: "a.csv"},
			want:    readDegrees,
		},
	})
}

func TestATableTakesItsEncodingFromItsCPG(t *testing.T) {
	const table, read = "x,y,город\n1,2,Омск\n", `null POINT (1 2) {"x":1,"y":2,"город":"Омск"}`
	legacy := encoded(charmap.Windows1251, table)
	with := func(table, cpg string) string { return form("a.csv", table, "a.cpg", cpg) }
	checkSamples(t, []sample{
		{name: "legacy", file: with(legacy, "1251\r\n"), want: read},
		{name: "saved again as UTF-8", file: with(table, "1251"), want: read},
		{name: "overridden", file: with(legacy, "866"), options: Options{Encoding: "1251"}, want: read},
		{name: "unknown", file: with(table, "runes"), want: read + "\n! unknown-code-page 1"},
	})
}

func TestGDALsTableIsReadAsItsSource(t *testing.T) {
	source := saved(t, "a.geojson", collection(featureLine("1", `{"type":"Point","coordinates":[1,2]}`, `{"n":"a"}`)))
	dir := t.TempDir()
	table := filepath.Join(dir, "a.csv")
	ogr2ogr(t, "-t_srs", "EPSG:32631", "-lco", "GEOMETRY=AS_WKT", "-lco", "CREATE_CSVT=YES", table, source)
	if _, err := os.Stat(filepath.Join(dir, "a.prj")); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{table, dir} {
		got := sortedLines(t, Open(path, Options{}))
		var x, y float64
		_, err := fmt.Sscanf(got, "null POINT (%g %g)", &x, &y)
		if err != nil || math.Hypot(x-1, y-2) > 1e-8 {
			t.Errorf("%s gives %s", path, got)
		}
	}
}

func TestAProjectedShapefileIsToldToLackItsPRJ(t *testing.T) {
	shp, _ := shapes(pointRecord(532100, 180200))
	checkSamples(t, []sample{{name: "alone", file: shp, want: "refused: came without a .prj file: record 1"}})
}
