package ingest

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

const (
	depot     = `{"name":"a","lon":1,"lat":2}`
	depotRead = "null POINT (1 2) " + depot
	twoArrays = `{"stops":[` + depot + `],"tags":[{"a":1}],"more":{"depots":[{"x":3,"y":4}]}}`
	trip      = `{"from":{"lat":2,"lon":1},"to":{"lat":4,"lon":3}}`
)

var twoLayers = `{"layers":[` + featureSet(inDegrees, esriPoint) + `,{"featureSet":` + featureSet(inDegrees, `{"x":3,"y":4}`) + `}]}`

var jsonRowSamples = []sample{
	{name: "array", file: "[" + depot + ",\n" + depot + "]", want: depotRead + "\n" + depotRead},
	{name: "lines", file: depot + "\r\n" + depot + "\r\n", want: depotRead + "\n" + depotRead},
	{name: "one line", file: depot, want: depotRead},
	{name: "wrapped", file: `{"lon":9,"lat":9,"links":[{"a":1}],"data":{"rows":[` + depot + `]},"count":1}`, want: depotRead},
	{name: "wrapped as features", file: `{"features":[` + depot + `]}`, want: depotRead},
	{name: "strings", file: `[{"Latitude":" 2.5","Longitude":"-1"}]`, want: `null POINT (-1 2.5) {"Latitude":" 2.5","Longitude":"-1"}`},
	{name: "nested", file: `[{"location":{"lat":2,"lon":1}}]`, want: `null POINT (1 2) {"location":{"lat":2,"lon":1}}`},
	{
		name: "nested in a geometry",
		file: `[{"geometry":{"location":{"lat":2,"lng":1}}}]`,
		want: `null POINT (1 2) {"geometry":{"location":{"lat":2,"lng":1}}}`,
	},
	{
		name: "attributes that are not Esri's",
		file: `{"data":[{"type":"stop","attributes":{"latitude":2,"longitude":1}}]}`,
		want: `null POINT (1 2) {"type":"stop","attributes":{"latitude":2,"longitude":1}}`,
	},
	{name: "a type of its own", file: `[{"type":"point","lon":1,"lat":2}]`, want: `null POINT (1 2) {"type":"point","lon":1,"lat":2}`},
	{name: "WKT", file: `[{"geom":"SRID=3857;POINT(10018754.171394622 0)","a":1}]`, want: `null POINT (90 0) {"a":1}`},
	{name: "WKB", file: `[{"a":1,"g":"0101000000000000000000F03F0000000000000040"}]`, want: `null POINT (1 2) {"a":1}`},
	{name: "GeoJSON", file: `[{"a":{"b":1,"where":` + lonePoint + `}}]`, want: `null POINT (1 2) {"a":{"b":1}}`},
	{name: "GeoJSON as text", file: fmt.Sprintf(`[{"a":1,"shape":%q}]`, lonePoint), want: `null POINT (1 2) {"a":1}`},
	{
		name: "features but for their properties",
		file: `[{"id":7,"geometry":` + lonePoint + `,"lon":5,"lat":6}]`,
		want: `7 POINT (1 2) {"id":7,"lon":5,"lat":6}`,
	},
	{
		name: "missing coordinates",
		file: `[{"name":"b"},` + depot + `,{"lon":null,"lat":2},{"lon":"NA","lat":NaN}]`,
		want: "null  {\"name\":\"b\"}\n" + depotRead + "\nnull  {\"lon\":null,\"lat\":2}\nnull  {\"lon\":\"NA\",\"lat\":null}" +
			"\n! no-geometry 3\n! not-finite 1",
	},

	{
		name: "by key",
		file: `{"n":2,"stops":{"p":` + depot + `,"q":` + depot + `,"r":{ }}}`,
		want: `null POINT (1 2) {"_key":"p",` + depot[1:] + "\n" + `null POINT (1 2) {"_key":"q",` + depot[1:] +
			"\n" + `null  {"_key":"r"}` + "\n! no-geometry 1",
	},
	{name: "by column", file: `{"name":["a","a"],"lon":[1,1],"lat":[2,2]}`, want: depotRead + "\n" + depotRead},
	{name: "by column and number", file: `{"name":{"0":"a"},"lon":{"0":1},"lat":{"0":2}}`, want: depotRead},
	{name: "a column of WKT", file: `{"a":{"0":1},"geometry":{"0":"POINT (1 2)"}}`, want: `null POINT (1 2) {"a":1}`},
	{name: "a short column", file: `{"name":["a"],"lon":[1,3,5],"lat":[2,4,6]}`, want: "refused: do not have the same rows"},
	{name: "columns out of step", file: `{"lon":{"0":1,"1":3},"lat":{"1":4,"0":2}}`, want: "refused: do not have the same rows"},
	{name: "arrays under names", file: `[["name","lon","lat"],["a",1,2]]`, want: depotRead},
	{name: "arrays beside names", file: `{"data":[["a",1,2]],"columns":["name","lon","lat"]}`, want: depotRead},
	{
		name: "arrays beside descriptions",
		file: `{"meta":{"columns":[{"id":1,"name":"name"},{"id":"lon"},{"name":"Y","fieldName":"lat"}]},"data":[["a",1,2]]}`,
		want: depotRead,
	},
	{name: "a value too many", file: `[["lon","lat"],[1,2],[0,1,2]]`, want: "refused: row 2 at byte 21 has 3 values"},
	{name: "a bad value in an array", file: `[["lon","lat"],[1,2],[1,"north"]]`, want: `refused: row 2: "north"`},

	{
		name: "the wrapper's system",
		file: `{"rows":[` + esriEast + `],"spatialReference":{"wkid":3857},` + cutShort + `}`,
		want: "null POINT (90 0) " + esriEast + "\n! partial-download 1",
	},
	{
		name: "a cell's system before the wrapper's",
		file: `{` + mercator + `,"rows":[{"g":"SRID=4326;POINT(1 2)"},{"g":"POINT(10018754.171394622 0)"}]}`,
		want: "null POINT (1 2) {}\nnull POINT (90 0) {}",
	},
	{name: "a crs outside a collection", file: `{` + mercator + `,"data":` + collection(cafe) + `}`, want: cafeRead + "\n! ignored-crs 1"},
	{name: "a crs that is no system", file: `{"crs":"PAD","rows":[` + depot + `]}`, want: depotRead + "\n! ignored-crs 1"},
	{name: "a service's layers", file: twoLayers, want: "refused: set layer to one of layers.0, layers.1.featureSet"},
	{name: "a service's layer", file: twoLayers, options: Options{Layer: "layers.1.featureSet"}, want: "null POINT (3 4) {}"},

	{name: "two pairs", file: "[" + trip + "]", want: `refused: set geometry-columns to "from.lon,from.lat" or "to.lon,to.lat"`},
	{name: "a pair by name", file: "[" + trip + "]", options: Options{GeometryColumns: "to.lon,to.lat"}, want: "null POINT (3 4) " + trip},
	{name: "two arrays", file: twoArrays, want: "refused: set layer to one of stops, more.depots"},
	{name: "an array by name", file: twoArrays, options: Options{Layer: "more.depots"}, want: `null POINT (3 4) {"x":3,"y":4}`},
	{name: "no geometry", file: `[{"a":1}]`, want: "refused: geometry-columns"},
	{name: "no geometry in a wrapper", file: `{"rows":[{"a":1}]}`, want: "refused: geometry-columns"},

	{name: "a wrapped collection", file: `{"ok":true,"data":{"features":[` + farEast + `],` + mercator + `}}`, want: "null POINT (90 0) null"},
	{name: "wrapped features", file: `{"results":[` + cafe + `]}`, want: cafeRead},
	{name: "wrapped features and a system", file: `{"results":[` + cafe + `],` + mercator + `}`, want: "refused: not GeoJSON"},
	{name: "a wrapped feature set", file: `{"featureSet":` + featureSet(inDegrees, esriPoint) + `}`, want: "null POINT (1 2) {}"},
	{name: "the place in a wrapper", file: `{"results":[` + cafe + `,{"type":"x"}]}`, want: "refused: feature 2 at byte 123"},
	{
		name:    "features after another line",
		file:    `{"made":"today"}` + "\n" + cafe,
		options: Options{SkipInvalid: true},
		want:    cafeRead + "\n! skipped-invalid 1",
	},

	{name: "a bad row", file: `[` + depot + `,{"lon":"east","lat":2}]`, want: `refused: row 2 at byte 30: "east"`},
	{name: "no row", file: `[` + depot + `,7]`, want: "refused: row 2 at byte 30: expected a row"},
	{name: "not JSON", file: `[{"lon":1,"lat":two}]`, want: "refused: row 1 at byte 1: expected a value"},
	{name: "cut off", file: `[` + depot + `,{"lon":1`, want: "refused: cut off"},
	{name: "skipping", file: depot + "{'a'}", options: Options{SkipInvalid: true}, want: depotRead + "\n! skipped-invalid 1"},
	{name: "Shift JIS", file: "[" + depot + ",{\"name\":\"\x95\\\"}]", want: "refused: set encoding"},
}

func TestJSONRows(t *testing.T) { checkSamples(t, jsonRowSamples) }

func FuzzJSONRows(f *testing.F) { fuzzFrom(f, jsonRowSamples) }

func TestNamesCannotGrowATableWithoutLimit(t *testing.T) {
	file := `[["lon","lat","` + strings.Repeat("a", 190) + `"]` + strings.Repeat(",[1,2,3]", 10_000) + `]`
	checkSamples(t, []sample{{name: "names", file: file, options: Options{MaxBytes: 1 << 20}, want: "refused: in every row"}})
}

// GDAL has no driver for rows in JSON, so it reads the same table as CSV.
func TestJSONRowsAgreeWithGDAL(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	table := "name,lon,lat\n"
	var objects, arrays, names, lons, lats []string
	for i := range 3000 {
		name := fmt.Sprintf(`"é %d"`, i)
		lon := fmt.Sprintf("%.5f1", 358*rng.Float64()-179)
		lat := fmt.Sprintf("%.5f1", 178*rng.Float64()-89)
		table += name + "," + lon + "," + lat + "\n"
		objects = append(objects, `{"name":`+name+`,"lon":`+lon+`,"lat":`+lat+`}`)
		arrays = append(arrays, "["+name+","+lon+","+lat+"]")
		names = append(names, name)
		lons = append(lons, lon)
		lats = append(lats, lat)
	}
	want := readByGDAL(t, "rows.csv", table, "-oo", "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat",
		"-lco", "SIGNIFICANT_FIGURES=12", "-lco", "COORDINATE_PRECISION=6")
	array := func(elements []string) string { return "[" + strings.Join(elements, ",") + "]" }
	checkSamples(t, []sample{
		{name: "lines", file: strings.Join(objects, "\n"), want: want},
		{name: "wrapped", file: `{"rows":` + array(objects) + `}`, want: want},
		{name: "arrays", file: `{"columns":["name","lon","lat"],"data":` + array(arrays) + `}`, want: want},
		{name: "columns", file: `{"name":` + array(names) + `,"lon":` + array(lons) + `,"lat":` + array(lats) + `}`, want: want},
	})
}

func TestBadGeoJSONIsNotTakenForARow(t *testing.T) {
	for file, want := range map[string]string{
		`{"type":"Featur","geometry":` + lonePoint + `}`:            `"Featur" is not a GeoJSON type`,
		`{"type":"Featur","name":"a","geometry":` + lonePoint + `}`: `"Featur" is not a GeoJSON type`,
		`[{"type":"Pont","coordinates":[1,2]}]`:                     `"Pont" cannot be`,
		`{"coordinates":[1,2]}`:                                     `has no "type"`,
		`{"geometries":[` + lonePoint + `]}`:                        `has no "type"`,
		`{"geometry":"POINT (1 2)","properties":{}}`:                `expected '{'`,
		`{"properties":{"lon":1,"lat":2}}`:                          `not GeoJSON`,
		`{"type":"FeatureCollection","rows":[` + depot + `]}`:       `no "features" array`,
		`{"attributes":{},"geometry":` + esriPoint + `}`:            `Esri JSON`,
		depot: `not GeoJSON`,
	} {
		r := NewReader(strings.NewReader(file), Options{})
		_, single, err := r.Single()
		if !single && err == nil {
			_, err = drain(r)
		}
		if !isRefusal(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", file, err, want)
		}
	}
}

func TestGeometryIsFoundPastRowsThatLackIt(t *testing.T) {
	const rows = 20_000
	want := strings.Repeat("null  {\"location\":null}\n", rows) + `null POINT (1 2) {"location":` + depot + "}\n! no-geometry 20000"
	file := strings.Repeat(`{"location":null}`+"\n", rows) + `{"location":` + depot + `}`
	checkSamples(t, []sample{{name: "sparse", file: file, want: want}})
}

// The first member fills what recognition sees, and then all that is held in memory.
func TestTheKindOfJSONIsToldPastALongMember(t *testing.T) {
	for _, size := range []int{5 << 10, 9 << 20} {
		long := `{"bbox":[` + strings.Repeat(" ", size) + `],`
		samples := []sample{
			{name: "GeoJSON", file: long + cafe[1:], want: cafeRead},
			{name: "TopoJSON", file: long + topologyOf(`"arcs":[]`, lonePoint)[1:], want: "null POINT (1 2) null"},
			{name: "Esri JSON", file: long + featureSet(inDegrees, esriPoint)[1:], want: "null POINT (1 2) {}"},
			{name: "rows", file: long + `"rows":[` + depot + `]}`, want: depotRead},
		}
		for i := range samples {
			samples[i].options.ScratchDir = t.TempDir()
		}
		checkSamples(t, samples)
	}
}
