package ingest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/twpayne/go-geom/encoding/ewkb"
	geomwkt "github.com/twpayne/go-geom/encoding/wkt"
)

// parquetFile has parquet-go write a table. Plat shares with it only the decoding of Thrift.
func parquetFile[Row any](t testing.TB, rows []Row, options ...parquet.WriterOption) string {
	t.Helper()
	var out bytes.Buffer
	if err := parquet.Write(&out, rows, options...); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// geoMetadata declares a column called geometry, with these members.
func geoMetadata(members string) parquet.WriterOption {
	return parquet.KeyValueMetadata("geo", `{"primary_column":"geometry","columns":{"geometry":{`+members+`}}}`)
}

func parquetWKB(t testing.TB, text string) []byte {
	t.Helper()
	g, err := geomwkt.Unmarshal(text)
	if err != nil {
		t.Fatal(err)
	}
	data, err := ewkb.Marshal(g, binary.LittleEndian)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// withFooter returns a file with its footer changed.
func withFooter(t testing.TB, file string, change func(*format.FileMetaData)) string {
	t.Helper()
	end := len(file) - 8
	start := end - int(binary.LittleEndian.Uint32([]byte(file[end:])))
	var footer format.FileMetaData
	if err := thrift.Unmarshal(new(thrift.CompactProtocol), []byte(file[start:end]), &footer); err != nil {
		t.Fatal(err)
	}
	change(&footer)
	data, err := thrift.Marshal(new(thrift.CompactProtocol), &footer)
	if err != nil {
		t.Fatal(err)
	}
	return file[:start] + parquetTail(string(data))
}

func parquetTail(footer string) string {
	return footer + string(binary.LittleEndian.AppendUint32(nil, uint32(len(footer)))) + "PAR1"
}

// withType returns a file in which a field has another logical type.
func withType(t testing.TB, file, name string, logical format.LogicalTypeValue) string {
	return withFooter(t, file, func(footer *format.FileMetaData) {
		for i := range footer.Schema {
			if footer.Schema[i].Name == name {
				footer.Schema[i].LogicalType.Value = logical
			}
		}
	})
}

// withPageHeader returns a file of one page with that page's header changed.
func withPageHeader(t testing.TB, file string, change func(*format.PageHeader)) string {
	t.Helper()
	var header format.PageHeader
	r := new(thrift.CompactProtocol).NewReaderFromBytes([]byte(file[4:]))
	if err := thrift.NewDecoder(r).Decode(&header); err != nil {
		t.Fatal(err)
	}
	change(&header)
	data, err := thrift.Marshal(new(thrift.CompactProtocol), &header)
	if err != nil {
		t.Fatal(err)
	}
	return withFooter(t, "PAR1"+string(data)+file[4+r.BytesRead():], func(footer *format.FileMetaData) {
		footer.RowGroups[0].Columns[0].MetaData.TotalCompressedSize += int64(len(data) - r.BytesRead())
	})
}

type (
	parquetShape struct {
		Geometry []byte `parquet:"geometry"`
	}
	parquetXY struct {
		X float64 `parquet:"x"`
		Y float64 `parquet:"y"`
	}
)

var parquetCodecs = []compress.Codec{
	&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Brotli, &parquet.Zstd, &parquet.Lz4Raw,
}

func parquetSystemSamples(t testing.TB) []sample {
	shape := func(text string, options ...parquet.WriterOption) string {
		return parquetFile(t, []parquetShape{{parquetWKB(t, text)}}, options...)
	}
	inSystem := func(system string) string {
		return shape("POINT (111319.49079327357 0)", geoMetadata(`"encoding":"WKB","crs":`+system))
	}
	mercator := shape("POINT (111319.49079327357 0)", parquet.KeyValueMetadata("system", "EPSG:3857"))
	extended := []byte("\x01\x01\x00\x00\x20\x11\x0f\x00\x00")
	extended = append(extended, parquetWKB(t, "POINT (111319.49079327357 0)")[5:]...)
	const projected = "null POINT (1 0) {}"
	return []sample{
		{
			name: "no system",
			file: shape("POINT Z (1 2 3)", geoMetadata(`"encoding":"WKB"`)),
			want: "null POINT Z (1 2 3) {}",
		},
		{
			name: "an unknown system", file: shape("POINT (1 2)", geoMetadata(`"encoding":"WKB","crs":null`)),
			want: "null POINT (1 2) {}\n! assumed-crs 1",
		},
		{name: "a system as text", file: inSystem(`"EPSG:3857"`), want: projected},
		{
			name: "PROJJSON", file: inSystem(`{"type":"ProjectedCRS","id":{"authority":"EPSG","code":3857}}`),
			want: projected,
		},
		{name: "an unreadable system", file: inSystem(`{"type":"Nonsense"}`), want: "refused: source-crs"},
		{name: "an overridden one", file: inSystem(`{}`), options: Options{SourceCRS: "EPSG:3857"}, want: projected},
		{
			name: "GEOMETRY",
			file: withType(t, mercator, "geometry", &format.GeometryType{CRS: "srid:3857"}),
			want: projected,
		},
		{
			name: "GEOMETRY with a key",
			file: withType(t, mercator, "geometry", &format.GeometryType{CRS: "projjson:system"}),
			want: projected,
		},
		{name: "undeclared EWKB", file: parquetFile(t, []parquetShape{{extended}}), want: projected},
		{
			name: "GEOGRAPHY",
			file: withType(t, shape("LINESTRING (179 0, -179 0)"), "geometry", &format.GeographyType{}),
			want: "null MULTILINESTRING ((179 0,180 0),(-180 0,-179 0)) {}\n! split-at-antimeridian 1",
		},
	}
}

func parquetGeometrySamples(t testing.TB) []sample {
	type (
		point struct {
			Geometry *struct {
				parquetXY
				Z float64 `parquet:"z"`
				M float64 `parquet:"m"`
			} `parquet:"geometry"`
		}
		oneDeep struct {
			Geometry []parquetXY `parquet:"geometry,list"`
		}
		twoDeep struct {
			Geometry [][]parquetXY `parquet:"geometry,list" parquet-element:",list"`
		}
		interleaved struct {
			Geometry [][]float64 `parquet:"geometry,list" parquet-element:",list"`
		}
		two struct {
			Centre   []byte `parquet:"centre"`
			Geometry []byte `parquet:"geometry"`
			Box      struct {
				MinX float64 `parquet:"xmin"`
			} `parquet:"bbox"`
		}
		plain struct {
			Key int64    `parquet:"key"`
			Lat *float64 `parquet:"lat"`
			Lon float32  `parquet:"lon"`
		}
		text struct {
			Shape string `parquet:"geometry"`
		}
	)
	points := make([]point, 2)
	if err := json.Unmarshal([]byte(`{"X":1,"Y":2,"Z":3,"M":4}`), &points[0].Geometry); err != nil {
		t.Fatal(err)
	}
	encoded := func(name string) parquet.WriterOption { return geoMetadata(`"encoding":"` + name + `"`) }
	line := []oneDeep{{[]parquetXY{{1, 2}, {3, 4}}}}
	rings := []twoDeep{{[][]parquetXY{{{0, 0}, {9, 0}, {0, 9}, {0, 0}}, {}, {{1, 1}, {1, 2}, {2, 1}, {1, 1}}}}}
	const paths = "((0 0,9 0,0 9,0 0),(1 1,1 2,2 1,1 1)) {}"
	both := parquetFile(t, []two{{Centre: parquetWKB(t, "POINT (1 2)"), Geometry: parquetWKB(t, "POINT (3 4)")}},
		geoMetadata(`"encoding":"WKB","covering":{"bbox":{"xmin":["bbox","xmin"]}}},"centre":{"encoding":"WKB"`))
	table := parquetFile(t, []plain{{7, new(2.5), 1.1}, {9, nil, 1}},
		parquet.KeyValueMetadata("gdal:schema", `{"fid":"key"}`))
	oneBad := parquetFile(t, []parquetShape{{parquetWKB(t, "POINT (1 2)")}, {[]byte{1, 1, 0}}}, encoded("WKB"))
	return []sample{
		{
			name: "points", file: parquetFile(t, points, encoded("point")),
			want: "null POINT Z (1 2 3) {}\nnull  {}\n! dropped-measures 1",
		},
		{name: "a line", file: parquetFile(t, line, encoded("linestring")), want: "null LINESTRING (1 2,3 4) {}"},
		{
			name: "a multipoint",
			file: parquetFile(t, line, encoded("multipoint")),
			want: "null MULTIPOINT ((1 2),(3 4)) {}",
		},
		{name: "a polygon", file: parquetFile(t, rings, encoded("polygon")), want: "null POLYGON " + paths},
		{name: "lines", file: parquetFile(t, rings, encoded("multilinestring")), want: "null MULTILINESTRING " + paths},
		{
			name: "interleaved",
			file: parquetFile(t, []interleaved{{[][]float64{{1, 2, 3}, {4, 5, 6}}}}, encoded("geoarrow.linestring")),
			want: "null LINESTRING Z (1 2 3,4 5 6) {}",
		},
		{
			name: "the wrong depth",
			file: parquetFile(t, line, encoded("polygon")),
			want: "refused: not stored as its encoding",
		},
		{
			name: "an unknown encoding",
			file: parquetFile(t, line, encoded("twkb")),
			want: "refused: save the file with WKB",
		},
		{name: "WKT", file: parquetFile(t, []text{{"POINT (1 2)"}}, encoded("WKT")), want: "null POINT (1 2) {}"},
		{name: "undeclared WKT", file: parquetFile(t, []text{{"POINT (1 2)"}}), want: "null POINT (1 2) {}"},
		{name: "two columns", file: both, want: `null POINT (3 4) {"centre":"POINT (1 2)"}` + "\n! other-geometry 1"},
		{
			name: "the other column", file: both, options: Options{GeometryColumns: "centre"},
			want: `null POINT (1 2) {"geometry":"POINT (3 4)"}` + "\n! other-geometry 1",
		},
		{name: "no such column", file: both, options: Options{GeometryColumns: "edge"}, want: "refused: edge"},
		{
			name: "a plain table", file: table,
			want: `7 POINT (1.1 2.5) {"lat":2.5,"lon":1.1}` + "\n" + `9  {"lat":null,"lon":1.0}` + "\n! no-geometry 1",
		},
		{name: "no geometry", file: parquetFile(t, []struct{ Name string }{{"a"}}), want: "refused: geometry-columns"},
		{name: "no rows", file: parquetFile(t, []parquetShape{}, encoded("WKB"))},
		{name: "bad WKB", file: oneBad, want: "refused: row 2"},
		{
			name: "skipped",
			file: oneBad, options: Options{SkipInvalid: true},
			want: "null POINT (1 2) {}\n! skipped-invalid 1",
		},
	}
}

func parquetTypeSamples(t testing.TB) []sample {
	type row struct {
		Geometry []byte           `parquet:"geometry"`
		Unsigned uint64           `parquet:"unsigned"`
		Small    int32            `parquet:"small,decimal(3:9)"`
		Wide     [9]byte          `parquet:"wide,decimal(2:20)"`
		Day      int32            `parquet:"day,date"`
		Moment   int64            `parquet:"moment,timestamp(microsecond)"`
		Local    int64            `parquet:"local,timestamp(millisecond:local)"`
		Clock    int32            `parquet:"clock,time(millisecond)"`
		Old      deprecated.Int96 `parquet:"old"`
		UUID     [16]byte         `parquet:"uuid,uuid"`
		Half     [2]byte          `parquet:"half"`
		JSON     string           `parquet:"json,json"`
		Keyed    map[int32]string `parquet:"keyed"`
		Bare     []int32          `parquet:"bare"`
		NaN      float64          `parquet:"nan"`
		Binary   []byte           `parquet:"binary"`
	}
	file := parquetFile(t, []row{{
		Geometry: parquetWKB(t, "POINT (1 2)"), Unsigned: math.MaxUint64, Small: -5, Wide: [9]byte{0: 0xff}, Day: -1,
		Moment: -1, Local: 1500, Clock: 3_600_250, Old: deprecated.Int96{5, 0, 2_440_589},
		UUID: [16]byte{0: 0xab, 15: 1},
		Half: [2]byte{0, 0xbe}, JSON: `{"a": [1]}`, Keyed: map[int32]string{4: "x"}, Bare: []int32{1, -2},
		NaN: math.NaN(), Binary: []byte{0xff},
	}}, geoMetadata(`"encoding":"WKB"`))
	want := `null POINT (1 2) {"unsigned":18446744073709551615,"small":-0.005,"wide":-184467440737095516.16,` +
		`"day":"1969-12-31","moment":"1969-12-31T23:59:59.999999Z","local":"1970-01-01T00:00:01.5",` +
		`"clock":"01:00:00.25",` +
		`"old":"1970-01-02T00:00:00.000000005Z","uuid":"ab000000-0000-0000-0000-000000000001","half":-1.5,` +
		`"json":{"a":[1]},"keyed":{"4":"x"},"bare":[1,-2],"nan":null,"binary":"/w=="}` +
		"\n! not-finite 1\n! binary-as-text 1"
	return []sample{
		{name: "every type", file: withType(t, file, "half", &format.Float16Type{}), want: want},
		{
			name: "a type that cannot be",
			file: withType(t, file, "half", &format.UUIDType{}),
			want: "refused: not stored as",
		},
	}
}

// parquetLies are small files that claim to be large, or are otherwise damaged.
func parquetLies(t testing.TB) []sample {
	rows := []parquetShape{{parquetWKB(t, "POINT (1 2)")}}
	file := parquetFile(t, rows, geoMetadata(`"encoding":"WKB"`))
	group := func(change func(*format.RowGroup)) string {
		return withFooter(t, file, func(footer *format.FileMetaData) { change(&footer.RowGroups[0]) })
	}
	const huge = 400 << 20
	lies := []sample{
		{name: "cut short", file: file[:len(file)-1], want: "refused: cut short"},
		{name: "encrypted", file: "PARE\x00\x00\x00\x00PARE", want: "refused: encrypted"},
		{
			name: "the footer's size",
			file: file[:len(file)-8] + "\x00\x00\x00\x07PAR1",
			want: "refused: more than the file has",
		},
		{
			name: "a list's size",
			file: "PAR1" + parquetTail("\x29\xfc\xff\xff\xff\x7f\x00"),
			want: "refused: footer cannot be read",
		},
		{name: "endless nesting", file: "PAR1\x00" + parquetTail(strings.Repeat("\xfc", 999)), want: "refused: nested"},
		{
			name: "too many rows",
			file: group(func(g *format.RowGroup) { g.NumRows = huge }),
			want: "refused: fewer rows",
		},
		{name: "too few rows", file: group(func(g *format.RowGroup) { g.NumRows = 0 }), want: "refused: claims 1 rows"},
		{
			name: "a column's size",
			file: group(func(g *format.RowGroup) { g.Columns[0].MetaData.TotalCompressedSize = huge }),
			want: "refused: do not fit",
		},
		{
			name: "a column in another file",
			file: group(func(g *format.RowGroup) { g.Columns[0].FilePath = "part.parquet" }),
			want: "refused: only lists others",
		},
		{
			name: "LZO", file: group(func(g *format.RowGroup) { g.Columns[0].MetaData.Codec = format.LZO }),
			want: "refused: compressed with LZO",
		},
		{
			name: "a page's size",
			file: withPageHeader(t, file, func(h *format.PageHeader) { h.CompressedPageSize = huge }),
			want: "refused: does not fit",
		},
		{
			name: "a page's count",
			file: withPageHeader(t, file, func(h *format.PageHeader) { h.DataPageHeaderV2.V.NumValues = huge }),
			want: "refused: claims more values",
		},
		{
			name: "a checksum",
			file: withPageHeader(t, file, func(h *format.PageHeader) { h.CRC++ }),
			want: "refused: checksum",
		},
	}
	for _, codec := range parquetCodecs[1:] {
		packed := parquetFile(t, rows, parquet.Compression(codec))
		lies = append(lies, sample{
			name: "the unpacked size in " + codec.String(),
			file: withPageHeader(t, packed, func(h *format.PageHeader) { h.UncompressedPageSize = huge }),
			want: "refused: does not unpack to the size",
		})
	}
	return lies
}

func parquetSamples(t testing.TB) []sample {
	samples := append(parquetSystemSamples(t), parquetGeometrySamples(t)...)
	return append(samples, parquetTypeSamples(t)...)
}

func TestGeoParquet(t *testing.T) { checkSamples(t, parquetSamples(t)) }

func TestParquetAllocatesNothingForALie(t *testing.T) {
	for _, lie := range parquetLies(t) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		checkSamples(t, []sample{lie})
		runtime.ReadMemStats(&after)
		if spent := after.TotalAlloc - before.TotalAlloc; spent > 32<<20 {
			t.Errorf("%s: allocated %d bytes", lie.name, spent)
		}
	}
}

// withoutChecksums returns a file in which damage to a page reaches its decoders.
func withoutChecksums(t testing.TB, file string) string {
	t.Helper()
	pages := []byte("PAR1")
	rewrite := func(column *format.ColumnMetaData) {
		rest := []byte(file[cmp.Or(column.DictionaryPageOffset, column.DataPageOffset):][:column.TotalCompressedSize])
		column.DictionaryPageOffset = 0
		column.DataPageOffset = int64(len(pages))
		for len(rest) > 0 {
			var header format.PageHeader
			r := new(thrift.CompactProtocol).NewReaderFromBytes(rest)
			decodeErr := thrift.NewDecoder(r).Decode(&header)
			header.CRC = 0
			data, err := thrift.Marshal(new(thrift.CompactProtocol), &header)
			if err := errors.Join(decodeErr, err); err != nil {
				t.Fatal(err)
			}
			end := r.BytesRead() + int(header.CompressedPageSize)
			pages = slices.Concat(pages, data, rest[r.BytesRead():end])
			rest = rest[end:]
		}
		column.TotalCompressedSize = int64(len(pages)) - column.DataPageOffset
	}
	moved := withFooter(t, file, func(footer *format.FileMetaData) {
		for _, group := range footer.RowGroups {
			for i := range group.Columns {
				rewrite(&group.Columns[i].MetaData)
			}
		}
	})
	footerSize := int(binary.LittleEndian.Uint32([]byte(moved[len(moved)-8:])))
	return string(pages) + moved[len(moved)-8-footerSize:]
}

func parquetSeeds(t testing.TB) []sample {
	seeds := parquetSamples(t)
	for i, codec := range append([]compress.Codec{&parquet.Uncompressed}, parquetCodecs...) {
		file := parquetFile(t, randomParquetRows(9), parquet.Compression(codec), parquet.DataPageVersion(1+i%2))
		seeds = append(seeds, sample{file: file})
	}
	for i := range seeds {
		seeds[i].file = withoutChecksums(t, seeds[i].file)
	}
	return seeds
}

func FuzzGeoParquet(f *testing.F) { fuzzFrom(f, append(parquetSeeds(f), parquetLies(f)...)) }

func TestDamagedParquetIsReadOrRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	seeds := parquetSeeds(t)
	checkSamples(t, seeds[:len(parquetSamples(t))])
	for i := range 2000 {
		file := []byte(seeds[i%len(seeds)].file)
		for range 1 + random.IntN(3) {
			at := 4 + random.IntN(1+random.IntN(len(file)-4))
			file[at] = []byte{0, 0xff, file[at] + 1, file[at] - 2, byte(random.Uint32())}[random.IntN(5)]
		}
		checkAnyInput(t, NewReader(bytes.NewReader(file), Options{MaxBytes: 1 << 20}))
		if t.Failed() {
			t.Fatalf("the file is %q", file)
		}
	}
}

// parquetRow has each encoding, and lists, structs and maps inside each other.
type parquetRow struct {
	Lon      int32               `parquet:"lon,delta" json:"lon"`
	Lat      int64               `parquet:"lat,dict" json:"lat"`
	Delta    int64               `parquet:"delta,delta" json:"delta"`
	Narrow   int32               `parquet:"narrow,delta" json:"narrow"`
	Split    float64             `parquet:"split,split" json:"split"`
	Flag     *bool               `parquet:"flag" json:"flag"`
	Plain    string              `parquet:"plain,plain" json:"plain"`
	Prefixed string              `parquet:"prefixed,delta" json:"prefixed"`
	Word     *string             `parquet:"word,dict" json:"word"`
	Items    []parquetItem       `parquet:"items,list" json:"items"`
	Named    map[string][]string `parquet:"named" json:"named"`
}

type parquetItem struct {
	Count *int32  `parquet:"count" json:"count"`
	Inner []int64 `parquet:"inner,list" json:"inner"`
}

func randomParquetRows(count int) []parquetRow {
	random := rand.New(rand.NewPCG(1, 2))
	rows := make([]parquetRow, count)
	for i := range rows {
		row := parquetRow{
			Lon: 1 + random.Int32N(170), Lat: 1 + random.Int64N(80), Delta: int64(random.Uint64()) >> (i / 50 % 64),
			Narrow: int32(random.Uint32()), Split: float64(random.IntN(999)) + 0.5,
			Plain:    strings.Repeat("é", random.IntN(90)),
			Prefixed: fmt.Sprint("street ", i), Items: []parquetItem{}, Named: map[string][]string{},
		}
		if random.IntN(3) > 0 {
			row.Flag = new(random.IntN(2) == 0)
			row.Word = new(fmt.Sprint("word ", random.IntN(300)))
			row.Named["key"] = []string{"a", "", "c"}[:random.IntN(4)]
		}
		for range random.IntN(4) {
			item := parquetItem{Inner: []int64{1, -2, 3}[:random.IntN(4)]}
			if random.IntN(2) == 0 {
				item.Count = new(random.Int32())
			}
			row.Items = append(row.Items, item)
		}
		rows[i] = row
	}
	return rows
}

func TestParquetReadsAsItWasWritten(t *testing.T) {
	rows := randomParquetRows(4000)
	var want []string
	for _, row := range rows {
		properties, err := json.Marshal(row)
		if err != nil {
			t.Fatal(err)
		}
		want = append(want, fmt.Sprintf("null POINT (%d %d) %s", row.Lon, row.Lat, properties))
	}
	for _, codec := range parquetCodecs {
		for version, pageBytes := range map[int]int{1: 40_000, 2: 900} {
			file := parquetFile(t, rows, parquet.Compression(codec), parquet.DataPageVersion(version),
				parquet.PageBufferSize(pageBytes), parquet.MaxRowsPerRowGroup(2500))
			checkSamples(t, []sample{{name: fmt.Sprint(codec, version), file: file, want: strings.Join(want, "\n")}})
		}
	}
}

func TestLargeParquetPagesStayOffTheHeap(t *testing.T) {
	type row struct {
		parquetXY
		Text string `parquet:"text,plain"`
	}
	const pageBytes = 34 << 20
	text := strings.Repeat("abcdefg", 1000)
	rows := slices.Repeat([]row{{parquetXY{1, 2}, text}}, pageBytes/len(text))
	want := `{"x":1.0,"y":2.0,"text":"` + text + `"}`
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // This one empties the pools.
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for _, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Zstd} {
		file := parquetFile(t, rows, parquet.Compression(codec), parquet.PageBufferSize(2*pageBytes))
		r := Open(saved(t, "a.parquet", file), Options{ScratchDir: t.TempDir()})
		before := heap()
		count := 0
		for batch, err := range r.Features() {
			if err != nil {
				t.Fatal(err)
			}
			if count == 0 && heap()-before > pageBytes*3/4 {
				t.Errorf("%s: the page is on the heap", codec)
			}
			for _, f := range batch {
				if string(f.Properties) == want {
					count++
				}
			}
		}
		r.Close()
		if count != len(rows) {
			t.Errorf("%s: %d rows of %d are right", codec, count, len(rows))
		}
	}
}

func TestParquetThatPacksVeryWell(t *testing.T) {
	type row struct {
		parquetXY
		Text string `parquet:"text,plain"`
	}
	text := strings.Repeat("a", 1<<20)
	want := `null POINT (1 2) {"x":1.0,"y":2.0,"text":"` + text + `"}`
	for _, codec := range parquetCodecs {
		file := parquetFile(t, []row{{parquetXY{1, 2}, text}}, parquet.Compression(codec))
		checkSamples(t, []sample{
			{name: codec.String(), file: file, want: want},
			{name: "over the limit", file: file, options: Options{MaxBytes: 1 << 19}, want: "refused: limit"},
		})
	}
	type repeated struct {
		parquetXY
		Text string `parquet:"text,dict"`
	}
	rows := make([]repeated, 100)
	for i := range rows {
		rows[i].Text = text[:1<<16]
	}
	checkSamples(t, []sample{
		{
			name: "a dictionary",
			file: parquetFile(t, rows), options: Options{MaxBytes: 1 << 20},
			want: "refused: max-unzipped",
		},
	})
}

// The great circle through two points of one latitude has tan(lat) = tan(top) cos(lon), from the middle meridian.
func TestSphericalEdgesFollowGreatCircles(t *testing.T) {
	file := parquetFile(t, []parquetShape{{parquetWKB(t, "LINESTRING (-60 45, 60 45)")}},
		geoMetadata(`"encoding":"WKB","edges":"spherical"`))
	got, err := drain(NewReader(strings.NewReader(file), Options{}))
	text, found := strings.CutSuffix(strings.TrimPrefix(got, "null "), " {}\n! spherical-edges 1")
	if err != nil || !found {
		t.Fatalf("got %.200s, %v", got, err)
	}
	line, err := geomwkt.Unmarshal(text)
	if err != nil {
		t.Fatal(err)
	}
	xy := line.FlatCoords()
	for i := 2; i < len(xy); i += 2 {
		lon := (xy[i-2] + xy[i]) / 2
		lat := (xy[i-1] + xy[i+1]) / 2
		if want := math.Atan(2*math.Cos(lon*math.Pi/180)) * 180 / math.Pi; math.Abs(lat-want) > 2e-4 {
			t.Fatalf("at %v the line has the latitude %v, not %v", lon, lat, want)
		}
	}
}

func TestParquetStopsWithItsContext(t *testing.T) {
	file := parquetFile(t, randomParquetRows(4000))
	ctx, cancel := context.WithCancel(t.Context())
	r := NewReader(strings.NewReader(file), Options{Context: ctx})
	defer r.Close()
	if _, _, err := r.Single(); err != nil {
		t.Fatal(err)
	}
	cancel()
	if _, err := drain(r); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
