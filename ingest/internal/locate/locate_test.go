package locate

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/geometry/wkt"
)

// columnsOf takes a table of lines, with bars between the cells.
func columnsOf(table string) (columns []Column) {
	lines := strings.Split(table, "\n")
	for name := range strings.SplitSeq(lines[0], "|") {
		columns = append(columns, Column{Name: name})
	}
	for _, line := range lines[1:] {
		cells := append(strings.Split(line, "|"), make([]string, len(columns))...)
		for i := range columns {
			columns[i].Samples = append(columns[i].Samples, cells[i])
		}
	}
	return columns
}

func cellsOf(columns []Column, choice *Choice, row int) (cells []string) {
	for _, column := range choice.Columns {
		cells = append(cells, columns[column].Samples[row])
	}
	return cells
}

// describe gives each row's geometry as it is written, and the kinds of warning; or the error.
func describe(table string, options Options) string {
	columns := columnsOf(table)
	choice, err := Find(columns, options)
	if err != nil {
		return "refused: " + err.Error()
	}
	var parts []string
	reader := choice.scratchReader()
	for row := range columns[0].Samples {
		found, err := reader.read(cellsOf(columns, choice, row))
		switch {
		case err != nil:
			return "refused: " + err.Error()
		case found:
			parts = append(parts, string(wkt.Append(nil, &reader.geometry)))
		default:
			parts = append(parts, "none")
		}
	}
	choice.Warn(&reader.batch.Warnings)
	for _, w := range reader.batch.Warnings {
		parts = append(parts, w.Kind)
	}
	return strings.Join(parts, "; ")
}

func check(t *testing.T, table string, options Options, want string) {
	t.Helper()
	got := describe(table, options)
	cause, refused := strings.CutPrefix(want, "refused: ")
	namesCause := refused && strings.HasPrefix(got, "refused: ") && strings.Contains(got, cause)
	if got != want && !namesCause {
		t.Errorf("%q gives\n%s\nwant\n%s", table, got, want)
	}
}

const (
	point    = "POINT (7.5 45.25)"
	hexPoint = "01010000000000000000001E400000000000A04640"
	jsonLine = `{"type":"LineString","coordinates":[[1,2],[3,4]]}`
)

//nolint:misspell // Files have these spellings.
func TestHeaders(t *testing.T) {
	for _, header := range []string{
		"INTPTLAT|INTPTLONG", "INTPTLAT20|INTPTLON20", "decimalLatitude|decimalLongitude", "緯度|経度", "纬度|经度",
		"緯度（度）|経度（度）", "事業所_緯度|事業所_経度", "위도|경도", "Широта|Долгота", "Breite|Länge", "geogr. Breite|geogr. Länge",
		"geoBreite|geoLaenge", "Latitud|Longitud", "Latitude (°N)|Longitude (°E)", "Lat [deg]|Lon [deg]", "ENLEM|BOYLAM",
		"Szerokość geograficzna|Długość geograficzna", "Γεωγραφικό πλάτος|Γεωγραφικό μήκος", "Vĩ độ|Kinh độ", "ylat|xlong",
		"GPSLatitude|GPSLongitude", "dec_lat_va|dec_long_va", "Site Latitude in WGS 84|Site Longitude in WGS 84", "Ｙ|Ｘ",
		"Y座標|X座標", "Coordonnée Y|Coordonnée X", "Y_WGS84|X_WGS84", "Coordinate (lat)|Coordinate (lon)", "[lat]|[lon]",
		"lat|Longitude WGS84", "Lattitude|Longtitude", "LatitudeMeasure|LongitudeMeasure", "lat_x|lon_x", "location.lat|location.lng",
		"breddgrad|längdgrad", "Geografska širina|Geografska dužina", "عرض جغرافیایی|طول جغرافیایی",
	} {
		check(t, "population|colony|"+header+"\n1|2|45.25|7.5", Options{}, point)
	}
	for _, header := range []string{"accel_x|accel_y", "e|n", "plate|salon", "a|b"} {
		check(t, header+"\n45.25|7.5", Options{}, "refused: geometry-columns")
	}
	for _, header := range []string{"UTM_E|UTM_N", "E|N", "OSEasting|OSNorthing", "X_COORD_CD|Y_COORD_CD", "Este|Norte"} {
		check(t, "lat|lon|"+header+"\n1|2|500000|4000000", Options{Projected: true}, "POINT (500000 4000000)")
		check(t, header+"|lat|lon\n500000|4000000|45.25|7.5", Options{}, point)
	}
}

func TestCells(t *testing.T) {
	for _, cell := range []string{
		hexPoint, `\x` + strings.ToLower(hexPoint), "0x" + hexPoint, "0000000001401E0000000000004046A00000000000",
		"0101000020E6100000" + hexPoint[10:], `{"coordinates":[7.5,45.25],"type":"Point"}`,
		`{'type': 'Point', 'coordinates': (7.5, 45.25)}`, "45°15'N 7°30'E", "7°30'E, 45°15'N", "N 45 15.0 E 7 30.0",
		"45 15 0 N, 7 30 0 E", "45.25N7.5E", "4515N 00730E", "geo:45.25,7.5;u=3", `{"lng":7.5,"lat":"45.25"}`,
		"c(7.5, 45.25)", crs84 + " " + point,
	} {
		check(t, "id|any\n1|"+cell+"\n2|NULL", Options{}, point+"; none")
	}
	for _, cell := range []string{
		"(45.25, 7.5)", "45.25,7.5", "45.25 7.5", "45,25; 7,5", "45,25, 7,5", "45,25 7,5", "45.25 / 7.5", "[7.5, 45.25]",
		"45.25 7.5 310.0 4.0", "45° 15' 7° 30'", "1 Main St (45.25, 7.5)", `["7.5","45.25"]`, "7.5,45.25,0",
	} {
		check(t, "Location\n"+cell+"\n(nan, nan)\n(, )", Options{}, point+"; none; none; assumed-axis-order")
	}
	for _, cell := range []string{"1,5", "12/3", "10 20", "2020-01-31", "1,234.5", "1,234,567.5", "010100000012345678", "5.5 -", "1.5 kg"} {
		check(t, "Location\n"+cell, Options{}, "refused: no column")
	}
}

var tables = []struct {
	table   string
	options Options
	want    string
}{
	{table: "p\n1.5, 2.5\n3.5, 100.5", want: "POINT (2.5 1.5); POINT (100.5 3.5)"},
	{table: "p\n1.5, 2.5\n100.5, 3.5", want: "POINT (1.5 2.5); POINT (100.5 3.5)"},
	{table: "Lon/Lat\n7.5,45.25", want: point},
	{table: "Position (lat, lon)\n45.25,7.5", want: point},
	{table: "Location 1\n1 Elm St\n2 Elm St (1.5, 100.5)", want: "none; POINT (100.5 1.5)"},
	{table: "p\n1.5, 100.5\nhere", want: `refused: "here" in column "p"`},
	{table: "a|b\n7.5E|45.25N", want: point},
	{table: "x|y\n45.25N|7.5E", want: point},
	{table: "lon|lat\n7.5N|45.25N", want: "refused: not a longitude and a latitude"},
	{table: "Breite|Länge\n45°15'N|7°30'O", want: point},
	{table: "Latitud|Longitud\n45°15'N|7°30'O", want: "POINT (-7.5 45.25)"},
	{table: "lat|lon\n45°15'N|7°30'O", want: "refused: write E or W"},
	{table: "LATITUDE|N/S|LONGITUDE|E/W\n45.25|S|7.5|W\n|||", want: "POINT (-7.5 -45.25); none"},
	{table: "lat|lon|lat_ref|lon_ref\n4515.0|00730.0|N|E", want: point},
	{table: "lon|lat|open\n7.5|45.25|S", want: point},
	{table: "lat_deg|lat_min|lat_sec|lon_deg|lon_min|lon_sec\n45|15|0|-7|30|0", want: "POINT (-7.5 45.25)"},
	{table: "latitudeE7|longitudeE7\n452500000|75000000", want: point + "; converted-coordinates"},
	{table: "Lat (N)|Lon (°W)\n45.25|7.5", want: "POINT (-7.5 45.25); converted-coordinates"},
	{table: "Lat (N)|Lon (°W)\n45.25|-7.5", want: "POINT (-7.5 45.25)"},
	{table: "lon|lat\nNA|NA\n-|–\n1|n/a\n#N/A|2\n<Null>|None\n\\N|?\n#DIV/0!|.", want: strings.Repeat("none; ", 6) + "none"},
	{table: "lon|lat\nNA|Paris", want: `refused: "Paris" in column "lat"`},
	{table: "lon|lat\n-nan(ind)|1.#QNAN", want: "none"},
	{table: `lon|lat` + "\n" + `="7.5"|="45.25"`, want: point},
	{table: "x|y\n2'600'000.5|1 200 000,25", options: Options{Projected: true}, want: "POINT (2600000.5 1200000.25)"},
	{table: "gps_lat|gps_lon|lat_error|lon_error\n45.25|7.5|0.1|0.2", want: point},
	{table: "wkt\nPOINT (nan nan)\nPOINT ( )\nNA", want: "none; none; none"},
	{table: "geom\n" + hexPoint[:41], want: "refused: cut short"},

	{table: "start_lat|start_lng|end_lat|end_lng\n1|2|3|4", want: `refused: "start_lng,start_lat" or "end_lng,end_lat"`},
	{table: "lat1|lon1|lat2|lon2\n1|2|3|4", want: "refused: geometry-columns"},
	{table: "from|to\n1.5, 2.5|3.5, 4.5", want: "refused: geometry-columns"},
	{table: "lat_dd|lon_dd|lat_dms|lon_dms\n45.25|7.5|45°15'N|7°30'E", want: point},
	{table: "end_lat|end_lon|lat|lon\n1|2|45.25|7.5", want: point + "; several-geometries"},
	{table: "x|y|Länge|Breite\n7.5|45.25|3|4", want: point + "; several-geometries"},
	{table: "lat|lon|Location\n45.25|7.5|(45.25, 7.5)", want: point},
	{table: "lat|lon|shape\n45.25|7.5|" + jsonLine, want: point + "; several-geometries"},
	{table: "geo_point_2d|geo_shape\n2.5, 1.5|" + jsonLine, want: "LINESTRING (1 2,3 4); several-geometries"},
	{table: "lat|lon|wkt\n1|2|" + point, want: point},
	{
		table: "lat|lon|footprintWKT\n45.25|7.5|LINESTRING (1 2,3 4)\n45.25|7.5\n45.25|7.5",
		want:  strings.Repeat(point+"; ", 3) + "several-geometries",
	},
	{table: "lat|lon|shape\n45.25|7.5|round", want: point},

	{table: "a|b\n45.25|7.5", options: Options{Columns: "B, a"}, want: point},
	{table: "a, b|c\n7.5|45.25", options: Options{Columns: "a, b,c"}, want: point},
	{table: "x|y|x|y\n1|2|7.5|45.25", options: Options{Columns: "x_2,y_2"}, want: point},
	{table: "lat|lon\n7.5|45.25", options: Options{Columns: "lat,lon"}, want: point + "; latitude-first"},
	{table: "x|y|s\n1|2|" + jsonLine, options: Options{Columns: "s"}, want: "LINESTRING (1 2,3 4)"},
	{table: "p\n7.5 45.25", options: Options{Columns: "p:lonlat"}, want: point},
	{table: "p\n45.25 7.5", options: Options{Columns: "p:latlon"}, want: point},
	{table: "x|y\n1|2", options: Options{Columns: "x,z"}, want: `refused: They are ["x" "y"]`},
	{table: "x|y\n1|2", options: Options{Columns: "x,x"}, want: "refused: twice"},
	{table: "x|y\n1.5|2", options: Options{Columns: "x"}, want: "refused: not a pair"},
}

func TestTables(t *testing.T) {
	for _, c := range tables {
		check(t, c.table, c.options, c.want)
	}
}

func TestEachCellHasItsOwnSystem(t *testing.T) {
	// The first is EWKB for x = 20037508.342789244/2 in EPSG:3857.
	cells := []string{"0101000020110F0000" + "93107C45F81B6341" + "0000000000000000", hexPoint, "SRID=3857;POINT(0 0)", point}
	choice, err := Find([]Column{{Name: "geom", Samples: cells}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	batch := &chunk.Batch{Settings: &chunk.Settings{Context: context.Background()}}
	reader := choice.NewReader(batch)
	for _, cell := range cells {
		reader.Add(features.ID{}, []string{cell}, []byte("{}"))
	}
	got := ""
	for _, f := range batch.Features {
		got += fmt.Sprintf("%.3f ", f.Geometry.Bounds().West)
	}
	if got != "90.000 7.500 0.000 7.500 " {
		t.Errorf("the longitudes are %s, %v", got, batch.Err)
	}
}

func FuzzTable(f *testing.F) {
	for _, c := range tables {
		f.Add(c.table, c.options.Columns, false)
	}
	for text := range angles {
		f.Add("x|y|p\n"+text+"|1|"+text+" "+text, "", true)
	}
	f.Fuzz(func(t *testing.T, table, option string, projected bool) {
		columns := columnsOf(table)
		choice, err := Find(columns, Options{Columns: option, Projected: projected})
		if err != nil {
			if !errors.Is(err, fault.ErrInvalid) {
				t.Fatalf("the error has no kind: %v", err)
			}
			return
		}
		batch := &chunk.Batch{Settings: &chunk.Settings{Context: context.Background(), SkipInvalid: true}}
		reader := choice.NewReader(batch)
		for row := range columns[0].Samples {
			reader.Add(features.ID{}, cellsOf(columns, choice, row), []byte("{}"))
		}
		count := len(batch.Features)
		if skipped := batch.Warnings.Find(chunk.Skipped); skipped != nil {
			count += skipped.Count
		}
		if count != len(columns[0].Samples) {
			t.Fatalf("%d of %d rows were kept or skipped", count, len(columns[0].Samples))
		}
	})
}
