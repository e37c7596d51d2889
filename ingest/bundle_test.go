package ingest

import (
	"archive/zip"
	"strings"
	"testing"
)

func TestMetadataIsNotALayer(t *testing.T) {
	const table, read = "x,y\n1,2\n", `null POINT (1 2) {"x":1,"y":2}`
	const skipped = "\n! skipped-tables 1"
	const centred = `{"title":"Wells","lat":4,"lon":3}`
	beside := func(json string) string { return zipped(map[string]string{"about.json": json, "wells.csv": table}) }
	for _, metadata := range []string{
		`{}`, centred, `{"name":"wells","bbox":[1,2,3,4],"resources":[{"path":"wells.csv"},{"path":"b.csv"}]}`,
		`{"type":"object","properties":{"x":{"type":"number"}}}`, `[{"column":"x"},{"column":"y"}]`,
		"\ufeff" + `{"a":1}` + "\r\n" + `{"a":2}`,
	} {
		checkSamples(t, []sample{{name: metadata, file: beside(metadata), want: read + skipped}})
	}
	checkSamples(t, []sample{
		{name: "GeoJSON", file: beside(cafe), want: cafeRead},
		{name: "rows", file: beside(`{"data":[{"lat":4,"lon":3}]}`), want: `null POINT (3 4) {"lat":4,"lon":3}`},
		{name: "cut off", file: beside(`{"data":[{"lat":4,"lon":3},`), want: "refused: byte"},
		{name: "named", file: beside(centred), options: Options{Layer: "about"}, want: "null POINT (3 4) " + centred},
		{name: "a form", file: form("about.json", `{"a":1}`, "wells.csv", table), want: read + skipped},
		{name: "other JSON", file: zipped(map[string]string{"a.json": `{"a":1}`, "b.json": cafe}), want: cafeRead + skipped},
		{name: "a .txt", file: zipped(map[string]string{"a.json": `{"a":1}`, "b.txt": table}), want: read + skipped},
		{
			name: "only notes",
			file: zipped(map[string]string{"a.json": centred, "readme.txt": "Wells.\n"}),
			want: "null POINT (3 4) " + centred,
		},
	})
}

func TestALayerNamedAsItsFile(t *testing.T) {
	twoTables := sqliteFile(t, gpkgCatalogue+gpkgOnePoint+`CREATE TABLE u (fid INTEGER PRIMARY KEY, geom);
		INSERT INTO gpkg_contents VALUES ('u', 'features');
		INSERT INTO gpkg_geometry_columns VALUES ('u', 'geom', 4326);`)
	const route = `null LINESTRING (1 2,3 4) {"number":4,"points":{"name":["1",null]}}`
	for _, c := range []struct{ name, file, want string }{
		{"routes.gpx", gpxOfThree, route},
		{"tracks.gpx", gpxFile(waypoint("")), "null POINT (1 2) {}"},
		{"tracks.gpx", gpxFile(waypoint("") + "<rte/>"), "refused: one of waypoints, routes"},
		{"all.gpx", gpxOfThree, "refused: there are 3 layers"},
		{"t.gpkg", twoTables, gpkgRead},
		{"v.gpkg", twoTables, "refused: has 2 layers"},
		{"wells.topojson", twoObjects, "null POINT (3 4) null"},
		{"all.topojson", twoObjects, "refused: has 2 objects"},
	} {
		layer, _, _ := strings.Cut(c.name, ".")
		file := zipped(map[string]string{c.name: c.file, "other.geojson": cafe})
		checkSamples(t, []sample{{name: c.name, file: file, options: Options{Layer: layer}, want: c.want}})
	}
}

func TestAZipWithoutCompression(t *testing.T) {
	shp, shx := shapes(pointRecord(1, 2))
	file := zippedBy(zip.Store, map[string]string{"a.shp": shp, "a.shx": shx, "a.prj": lonLatPRJ})
	moved := strings.Replace(file, string(pointRecord(1, 2)), string(pointRecord(1, 3)), 1)
	checkSamples(t, []sample{
		{name: "sound", file: file, want: "null POINT (1 2) null\n! no-dbf 1"},
		{name: "changed", file: moved, want: "refused: a.shp is cut off or damaged"},
	})
}
