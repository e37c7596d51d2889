package ingest

import (
	"slices"
	"strings"
	"testing"
)

func TestOptionsThatAFileHasNoUseForAreWarnedOf(t *testing.T) {
	const rows = `[{"x":1,"y":2}]`
	const esri = `{"geometryType":"esriGeometryPoint","features":[{"geometry":{"x":1,"y":2},"attributes":{}}]}`
	const kml = `<kml><Folder><name>a</name><Placemark><Point><coordinates>1,2</coordinates></Point></Placemark>` +
		`</Folder></kml>`
	const layer, columns = "ignored-layer", "ignored-geometry-columns"
	shp, _ := shapes(pointRecord(1, 2))
	for _, c := range []struct{ name, file, layer, want string }{
		{"GeoJSON", collection(cafe), "a", layer + " " + columns},
		{"gzipped GeoJSON", gzipped(cafe), "a", layer + " " + columns},
		{"Esri JSON", esri, "a", layer + " " + columns},
		{"a lone .shp", shp, "", columns},
		{"CSV", "x,y\n1,2\n", "a", layer},
		{"CSV with a .prj", form("b.csv", "x,y\n1,2\n", "b.prj", lonLatPRJ), "a", layer},
		{"JSON rows", rows, "a", layer},
		{"wrapped rows", `{"a":` + rows + `}`, "a", ""},
		{"zipped CSV", zipped(map[string]string{"a.csv": "x,y\n1,2\n"}), "a", ""},
		{"zipped GeoJSON", zipped(map[string]string{"a.geojson": cafe}), "a", columns},
		{"TopoJSON", twoObjects, "wells", columns},
		{"GPX", gpxOfThree, "waypoints", columns},
		{"KML", kml, "a", columns},
		{"GeoPackage", sqliteFile(t, gpkgCatalogue+gpkgOnePoint), "t", columns},
	} {
		r := NewReader(strings.NewReader(c.file), Options{Layer: c.layer, GeometryColumns: "x,y"})
		if _, err := drain(r); err != nil {
			t.Errorf("%s: %v", c.name, err)
		}
		var kinds []string
		for _, w := range r.Warnings() {
			if strings.HasPrefix(w.Kind, "ignored-") {
				kinds = append(kinds, w.Kind)
			}
		}
		if !slices.Equal(kinds, strings.Fields(c.want)) {
			t.Errorf("%s: got %q, want %q", c.name, kinds, c.want)
		}
	}
}
