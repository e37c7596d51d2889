package ingest

import (
	"encoding/binary"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"plat/internal/geometry/geotest"
)

func pack(order binary.ByteOrder, values ...any) (out []byte) {
	for _, v := range values {
		out, _ = binary.Append(out, order, v)
	}
	return out
}

func record(values ...any) []byte { return pack(binary.LittleEndian, values...) }

func pointRecord(x, y float64) []byte { return record(int32(1), x, y) }

// partsRecord takes each part as x, y, x, y, ...
func partsRecord(kind int32, partTypes []int32, parts ...[]float64) []byte {
	var starts []int32
	var xy []float64
	for _, part := range parts {
		starts = append(starts, int32(len(xy)/2))
		xy = append(xy, part...)
	}
	return record(kind, [4]float64{}, int32(len(parts)), int32(len(xy)/2), starts, partTypes, xy)
}

func square(low, high float64) []float64 {
	return []float64{low, low, high, low, high, high, low, high, low, low}
}

// shapes returns a .shp, in which every record is numbered 1, and its .shx.
func shapes(records ...[]byte) (shp, shx string) {
	var body, index []byte
	for _, r := range records {
		index = append(index, pack(binary.BigEndian, int32(50+len(body)/2), int32(len(r)/2))...)
		body = append(body, pack(binary.BigEndian, int32(1), int32(len(r)/2))...)
		body = append(body, r...)
	}
	file := func(content []byte) string {
		return string(pack(binary.BigEndian, int32(9994), [5]int32{}, int32(50+len(content)/2), [72]byte{}, content))
	}
	return file(body), file(index)
}

// dbf takes fields as "name type size decimals", and rows with their deletion mark.
func dbf(language byte, fields []string, rows ...string) string {
	var descriptors []byte
	size := 1
	for _, f := range fields {
		var kind string
		var width, decimals byte
		name, rest, _ := strings.Cut(f, " ")
		_, _ = fmt.Sscan(rest, &kind, &width, &decimals)
		var paddedName [11]byte
		copy(paddedName[:], name)
		descriptors = append(descriptors, record(paddedName, kind[0], [4]byte{}, width, decimals, [14]byte{})...)
		size += int(width)
	}
	headerSize := int16(33 + len(descriptors))
	header := record([4]byte{3}, int32(len(rows)), headerSize, int16(size), [17]byte{}, language, [2]byte{})
	return string(header) + string(descriptors) + "\r" + strings.Join(rows, "")
}

const lonLatPRJ = `GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],` +
	`PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]`

// layer zips a whole shapefile of the records. changes replace files, or with "" remove them.
func layer(records [][]byte, changes map[string]string) string {
	emptyRows := slices.Repeat([]string{" "}, len(records))
	files := map[string]string{"a.prj": lonLatPRJ, "a.dbf": dbf(0, nil, emptyRows...)}
	files["a.shp"], files["a.shx"] = shapes(records...)
	maps.Copy(files, changes)
	maps.DeleteFunc(files, func(_, content string) bool { return content == "" })
	return zipped(files)
}

func TestShapes(t *testing.T) {
	one := [][]byte{pointRecord(1, 2)}
	two := [][]byte{pointRecord(1, 2), pointRecord(3, 4)}
	shp, shx := shapes(two...)
	heights := record([2]float64{}, []float64{7, 8, 9, 10})
	checkSamples(t, []sample{
		{
			name: "holes by containment",
			file: layer([][]byte{partsRecord(5, nil, square(2, 3), square(20, 21), square(1, 8), square(0, 9))}, nil),
			want: "null MULTIPOLYGON (((2 2,3 2,3 3,2 3,2 2)),((20 20,21 20,21 21,20 21,20 20)),((0 0,9 0,9 9,0 9,0 0),(1 1,1 8,8 8,8 1,1 1))) {}",
		},
		{
			name: "Z with and without M",
			file: layer([][]byte{record(int32(11), 1.0, 2.0, 3.0), record(int32(0)), record(int32(11), 1.0, 2.0, 3.0, 4.0)}, nil),
			want: "null POINT Z (1 2 3) {}\nnull  {}\nnull POINT Z (1 2 3) {}\n! dropped-measures 1",
		},
		{
			name: "multipatch",
			file: layer([][]byte{append(partsRecord(31, []int32{0}, []float64{0, 0, 1, 0, 0, 1, 1, 1}), heights...)}, nil),
			want: "null MULTIPOLYGON Z (((0 0 7,1 0 8,0 1 9,0 0 7)),((1 0 8,1 1 10,0 1 9,1 0 8))) {}",
		},
		{
			name: "a line of one point",
			file: layer([][]byte{partsRecord(3, nil, []float64{1, 2}, nil)}, nil),
			want: "null LINESTRING (1 2,1 2) {}\n! collapsed-path 1",
		},
		{
			name: "offsets followed",
			file: layer(two, map[string]string{"a.shx": shx[:100] + shx[108:] + shx[100:108]}),
			want: "null POINT (3 4) {}\nnull POINT (1 2) {}",
		},
		{
			name: "an empty record at the very end",
			want: "null POINT (1 2) {}\nnull  {}",
			file: layer(two, map[string]string{"a.shx": shx[:108] + string(pack(binary.BigEndian, int32(len(shp)/2), int32(0)))}),
		},
		{
			name: "an offset past the end",
			want: "null POINT (1 2) {}\nnull POINT (3 4) {}\n! bad-shx 1",
			file: layer(two, map[string]string{"a.shx": shx[:108] + string(pack(binary.BigEndian, int32(len(shp)/2-2), int32(2)))}),
		},
		{
			name: "alone",
			file: shp,
			want: "null POINT (1 2) null\nnull POINT (3 4) null\n! assumed-crs 1\n! no-shx 1\n! no-dbf 1",
		},
		{
			name: "form",
			file: form("A.SHP", shp, "a.Shx", shx, "a.prj", lonLatPRJ),
			want: "null POINT (1 2) null\nnull POINT (3 4) null\n! no-dbf 1",
		},
		{
			name: "fewer rows",
			file: layer(two, map[string]string{"a.dbf": dbf(0, nil, " ")}),
			want: "null POINT (1 2) {}\nnull POINT (3 4) null\n! counts-differ 1",
		},
		{
			name: "deleted row",
			file: layer(two, map[string]string{"a.dbf": dbf(0, nil, "*", " ")}),
			want: "null POINT (3 4) {}\n! deleted-row 1",
		},
		{
			name: "two layers",
			file: layer(one, map[string]string{"d/b.shp": shp}),
			want: "refused: set layer to one of a, b",
		},
		{
			name:    "one chosen",
			file:    layer(one, map[string]string{"d/b.shp": shp}),
			options: Options{Layer: "A"},
			want:    "null POINT (1 2) {}",
		},
		{
			name: "cut .shp",
			file: layer(two, map[string]string{"a.shp": shp[:len(shp)-3]}),
			want: "refused: record 2, at byte 128",
		},
		{
			name: "cut between records",
			file: layer(two, map[string]string{"a.shp": shp[:128]}),
			want: "refused: cut off after record 1",
		},
		{
			name: "cut .dbf",
			file: layer(two, map[string]string{"a.dbf": dbf(0, []string{"a C 2 0"}, " xx", " y")}),
			want: "refused: cut off in record 2",
		},
		{
			name: "huge claim",
			file: layer([][]byte{record(int32(8), [4]float64{}, int32(2e9))}, nil),
			want: "refused: record 1: the shape claims more",
		},
	})
}

func TestTables(t *testing.T) {
	// withTable is a layer of one point, whose properties are in the table.
	withTable := func(table string) string {
		return layer([][]byte{pointRecord(1, 2)}, map[string]string{"a.dbf": table})
	}
	// withCodePage also has a file, of that name and content, which names the encoding.
	withCodePage := func(table, name, content string) string {
		return layer([][]byte{pointRecord(1, 2)}, map[string]string{"a.dbf": table, name: content})
	}
	text := func(language byte, value string) string {
		return dbf(language, []string{"t C 4 0"}, fmt.Sprintf(" %s%s", value, "    "[len(value):]))
	}
	everyType := []string{"i N 4 0", "big N 16 0", "r N 4 2", "w F 4 1", "d D 8 0", "l L 1 0", "c C 4 0"}
	repeatedName := []string{"a N 4 0", "a N 2 0", "d D 8 0", "l L 1 0", "c C 1 0"}
	samples := []sample{
		{
			name: "types",
			file: withTable(dbf(0, everyType, " -00790071992547409931,50 2.020200229Yx\x00zz")),
			want: `{"i":-7,"big":9007199254740993,"r":1.5,"w":2.0,"d":"2020-02-29","l":true,"c":"x"}`,
		},
		{
			name: "nulls",
			file: withTable(dbf(0, repeatedName, " ****\x00\x0000000000? ")),
			want: `{"a":null,"a_2":null,"d":null,"l":null,"c":null}` + "\n! renamed-field 1",
		},
		{
			name: "a date that is none",
			file: withTable(dbf(0, []string{"d D 8 0"}, " 20201341")),
			want: `{"d":"20201341"}` + "\n! bad-value 1",
		},
		{name: "UTF-8 if valid", file: withTable(text(0, "Ж")), want: `{"t":"Ж"}`},
		{
			name: "UTF-8 cut at the field's end",
			file: withTable(text(0, "Жx\xd0")),
			want: `{"t":"Жx"}` + "\n! undecodable-text 1",
		},
		{name: "UTF-8 with litter after a NUL", file: withTable(text(0, "Ж\x00\x96")), want: `{"t":"Ж"}`},
		{
			name: "else Windows-1252",
			file: withTable(text(0, "caf\xe9")),
			want: `{"t":"café"}` + "\n! assumed-encoding 1",
		},
		{name: "language byte", file: withTable(text(0xC9, "\xc6")), want: `{"t":"Ж"}`},
		{
			name:    "option first",
			file:    withCodePage(text(3, "\x86"), "a.cpg", "UTF-8"),
			options: Options{Encoding: "OEM 866"},
			want:    `{"t":"Ж"}`,
		},
		{
			name: "field names",
			file: withCodePage(dbf(3, []string{"\xb6 C 1 0"}, "  "), "a.cst", "ISO-8859-5"),
			want: `{"Ж":null}`,
		},
	}
	for _, spelling := range []string{"1251", "ANSI 1251\r\n", "\ufeffcp1251", "Windows-1251", "WIN1251", "LDID/201"} {
		file := withCodePage(text(3, "\xc6"), "a.cpg", spelling)
		samples = append(samples, sample{name: spelling, file: file, want: `{"t":"Ж"}`})
	}
	for i := range samples {
		samples[i].want = "null POINT (1 2) " + samples[i].want
	}
	checkSamples(t, samples)
}

func TestReadsWhatGDALWrites(t *testing.T) {
	for _, name := range []string{"countries", "rivers", "places"} {
		source := geotest.Root("examples", name+".geojson")
		dir := filepath.Join(t.TempDir(), "layer")
		ogr2ogr(t, "-lco", "ENCODING=UTF-8", dir, source)
		want, _ := drain(Open(source, Options{}))
		for _, path := range []string{dir, filepath.Join(dir, name+".shp")} {
			if got, err := drain(Open(path, Options{})); got != want || len(got) < 100_000 {
				t.Errorf("%s differs from its source: %v", path, err)
			}
		}
	}
}

func TestScratchFilesGo(t *testing.T) {
	dir := t.TempDir()
	_, err := drain(NewReader(strings.NewReader("PK\x03\x04"+strings.Repeat("x", 5<<20)), Options{ScratchDir: dir}))
	if left, _ := os.ReadDir(dir); err == nil || len(left) > 0 {
		t.Errorf("%v, and %d files are left", err, len(left))
	}
}

func FuzzShapes(f *testing.F) {
	patches := partsRecord(31, []int32{2, 3, 1}, square(0, 9), square(1, 2), square(3, 4))
	for _, r := range [][]byte{
		record(int32(11), 1.0, 2.0, 3.0, 4.0),
		partsRecord(5, nil, square(170, 190), square(171, 172)),
		partsRecord(3, nil, square(0, 1)),
		append(patches, record([17]float64{})...),
		record(int32(8), [4]float64{}, int32(1), 1.0, 2.0),
	} {
		shp, shx := shapes(r)
		f.Add(shp, shx)
	}
	f.Fuzz(func(t *testing.T, shp, shx string) {
		checkAnyInput(t, NewReader(strings.NewReader(form("a.shp", shp, "a.shx", shx)), Options{}))
	})
}

func FuzzTable(f *testing.F) {
	shp, _ := shapes(pointRecord(1, 2))
	f.Add(dbf(0, []string{"i N 4 0", "r F 4 2", "d D 8 0", "l L 1 0", "c C 4 0"}, " -0071,5020200229Ycaf\xe9"), "")
	f.Add(dbf(0x13, []string{"i I 4 0", "t T 8 0", "b B 8 0", "y Y 8 0", "m M 1 0"}, " "+strings.Repeat("1", 29)), "utf8")
	f.Fuzz(func(t *testing.T, table, cpg string) {
		checkAnyInput(t, NewReader(strings.NewReader(form("a.shp", shp, "a.dbf", table, "a.cpg", cpg)), Options{}))
	})
}
