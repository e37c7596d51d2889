package ingest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"plat/internal/geometry/geotest"
)

func TestShapefileExport(t *testing.T) {
	const spot = `{"type":"Point","coordinates":[1,2]}`
	const line = `{"type":"LineString","coordinates":[[1,2,3],[4,5,6]]}`
	const holed = `{"type":"Polygon","coordinates":[[[0,0],[9,0],[9,9],[0,0]],[[5,1],[8,4],[8,1],[5,1]]]}`
	for _, c := range []struct {
		name, source, warnings string
		// layers has what each must hold.
		layers map[string]string
	}{
		{name: "empty", source: `{"type":"FeatureCollection","features":[]}`, layers: map[string]string{"c": ""}},
		{
			name: "all that fits",
			source: featureLine("7", spot, `{"n":9007199254740993,"r":0.25,"ok":true,"day":"2020-01-31","t":"Жé"}`) +
				featureLine("8", "null", `{"r":-25e-1}`),
			layers: map[string]string{
				"c": `null  {"id":8,"n":null,"r":-2.5,"ok":null,"day":null,"t":null}` + "\n" +
					`null POINT (1 2) {"id":7,"n":9007199254740993,"r":0.25,"ok":true,"day":"2020-01-31","t":"Жé"}`,
			},
		},
		{
			name:     "names",
			source:   featureLine(`"a"`, spot, `{"ID":1,"population_2010":2,"population_2020":3,"население":4}`),
			warnings: "renamed-field 3;",
			layers:   map[string]string{"c": `null POINT (1 2) {"_id":"a","ID":1,"population":2,"populati_2":3,"насел":4}`},
		},
		{
			name: "values",
			source: featureLine("1", spot, `{"long":"a`+strings.Repeat("é", 200)+`","tags":{"a":[1]},"either":1}`) +
				featureLine("2", spot, `{"either":"x","big":12345678901234567890123}`),
			warnings: "cut-text 1;nested-value 1;mixed-types 1;number-as-text 1;",
			layers: map[string]string{
				"c": `null POINT (1 2) {"id":1,"long":"a` + strings.Repeat("é", 126) + `","tags":"{\"a\":[1]}","either":"1","big":null}` +
					"\n" + `null POINT (1 2) {"id":2,"long":null,"tags":null,"either":"x","big":"12345678901234567890123"}`,
			},
		},
		{
			name: "geometry",
			source: featureLine("1", holed, "{}") + featureLine("2", spot, "{}") +
				featureLine("3", `{"type":"GeometryCollection","geometries":[`+line+`,`+line+`]}`, "{}"),
			warnings: "split-collection 1;mixed-geometry 3;",
			layers: map[string]string{
				"c_polygons": `null POLYGON ((0 0,9 0,9 9,0 0),(5 1,8 4,8 1,5 1)) {"id":1}`,
				"c_points":   `null POINT (1 2) {"id":2}`,
				"c_lines":    `null MULTILINESTRING Z ((1 2 3,4 5 6),(1 2 3,4 5 6)) {"id":3}`,
			},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			path, warnings := exported(t, "shp", "c", c.source)
			if warnings != c.warnings {
				t.Errorf("the warnings are %q, not %q", warnings, c.warnings)
			}
			for name, want := range c.layers {
				if got := sortedLines(t, Open(path, Options{Layer: name})); got != want {
					t.Errorf("Plat reads %s as\n%s\nnot\n%s", name, got, want)
				}
			}
			for name, want := range c.layers {
				converted := filepath.Join(t.TempDir(), "gdal.geojson")
				ogr2ogr(t, converted, path, name)
				// Some versions of GDAL read a logical field as text, and write JSON text as JSON.
				alike := strings.NewReplacer(`"ok":"T"`, `"ok":true`, `"tags":{"a":[1]}`, `"tags":"{\"a\":[1]}"`)
				if got := alike.Replace(sortedLines(t, Open(converted, Options{}))); got != want {
					t.Errorf("GDAL reads %s as\n%s\nnot\n%s", name, got, want)
				}
			}
		})
	}
}

func TestGDALReadsAnExportedShapefile(t *testing.T) {
	source := geotest.Root("examples", "countries.geojson")
	text, err := os.ReadFile(source)
	if err != nil {
		t.Fatal(err)
	}
	path, _ := exported(t, "shp", "c", string(text))
	converted := filepath.Join(t.TempDir(), "gdal.geojson")
	ogr2ogr(t, converted, path)
	got := slices.Sorted(strings.Lines(namedShapes(t, converted)))
	if want := slices.Sorted(strings.Lines(namedShapes(t, source))); !slices.Equal(got, want) || len(got) < 100 {
		t.Error("the countries differ from their source")
	}
}
