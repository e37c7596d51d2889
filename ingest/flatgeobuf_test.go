package ingest

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	flatbuffers "github.com/google/flatbuffers/go"
)

// flatTable has a FlatBuffers table's fields by their place in its schema.
type flatTable map[int]any

// twice is a vector that has one table in both places.
type twice flatTable

func (t flatTable) build(b *flatbuffers.Builder) flatbuffers.UOffsetT {
	fields := slices.Sorted(maps.Keys(t))
	offsets := map[int]flatbuffers.UOffsetT{}
	for _, field := range fields {
		offsets[field] = buildTarget(b, t[field])
	}
	b.StartObject(16)
	for _, field := range fields {
		if number, isNumber := t[field].(int); isNumber {
			b.PrependInt64(int64(number)) // Its low bytes serve for any narrower type.
		} else {
			b.PrependUOffsetT(offsets[field])
		}
		b.Slot(field)
	}
	return b.EndObject()
}

// buildTarget returns 0 for a value that lies within its table.
func buildTarget(b *flatbuffers.Builder, value any) flatbuffers.UOffsetT {
	var list []flatbuffers.UOffsetT
	switch value := value.(type) {
	case int:
		return 0
	case string:
		return b.CreateString(value)
	case flatTable:
		return value.build(b)
	case []float64:
		b.StartVector(8, len(value), 8)
		for _, number := range slices.Backward(value) {
			b.PlaceFloat64(number)
		}
		return b.EndVector(len(value))
	case []uint32:
		b.StartVector(4, len(value), 4)
		for _, number := range slices.Backward(value) {
			b.PlaceUint32(number)
		}
		return b.EndVector(len(value))
	case twice:
		list = append(list, flatTable(value).build(b))
		list = append(list, list[0])
	case []flatTable:
		for _, t := range value {
			list = append(list, t.build(b))
		}
	}
	return b.CreateVectorOfTables(list)
}

func (t flatTable) String() string {
	b := flatbuffers.NewBuilder(0)
	b.FinishSizePrefixed(t.build(b))
	return string(b.FinishedBytes())
}

// The fields of FlatGeobuf's header, geometry and feature.
const (
	fgbHeaderType, fgbColumns, fgbCount, fgbNodeSize, fgbSystem = 2, 7, 8, 9, 10
	fgbEnds, fgbXY, fgbZ, fgbM, fgbType, fgbParts               = 0, 1, 2, 3, 6, 7
	fgbGeometry, fgbValues, fgbOwnColumns                       = 0, 1, 2

	fgbMagic = "fgb\x03fgb\x01"
)

// fgbFile is in lon/lat and has no index, unless the header says otherwise.
func fgbFile(header flatTable, features ...flatTable) string {
	whole := flatTable{fgbNodeSize: 0, fgbSystem: flatTable{1: 4326}}
	maps.Copy(whole, header)
	file := fgbMagic + whole.String()
	for _, feature := range features {
		file += feature.String()
	}
	return file
}

// fgbRow has each value under the next column's number. A nil is left out.
func fgbRow(values ...any) flatTable {
	var data []byte
	for i, value := range values {
		if value == nil {
			continue
		}
		data = binary.LittleEndian.AppendUint16(data, uint16(i))
		if text, isText := value.(string); isText {
			data = binary.LittleEndian.AppendUint32(data, uint32(len(text)))
			value = []byte(text)
		}
		data, _ = binary.Append(data, binary.LittleEndian, value)
	}
	return flatTable{fgbValues: string(data)}
}

func flatGeobufSamples() []sample {
	shaped := func(geometries ...flatTable) string {
		var features []flatTable
		for _, g := range geometries {
			features = append(features, flatTable{fgbGeometry: g})
		}
		return fgbFile(nil, features...)
	}
	table := func(columns []flatTable, rows ...flatTable) string {
		return fgbFile(flatTable{fgbColumns: columns}, rows...)
	}
	point := flatTable{fgbType: 1, fgbXY: []float64{1, 0}}
	feature := flatTable{fgbGeometry: point}
	inSystem := func(system flatTable) string { return fgbFile(flatTable{fgbSystem: system}, feature) }
	const read = "null POINT (1 0) {}"
	const mercator = "null POINT (0.000008983 0) {}\n! doubtful-crs 1"
	const wkt = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],` +
		`PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`
	plain := shaped(point)
	nowhere := []float64{math.NaN(), math.NaN()}
	square := []float64{0, 0, 1, 0, 1, 1, 0, 0}

	var everyType []flatTable
	for number := range 15 {
		everyType = append(everyType, flatTable{0: string(rune('a' + number)), 1: number})
	}
	text := []flatTable{{0: "a", 1: 11}}
	key := flatTable{0: "k", 1: 7, 9: 1}
	shared := point
	for range 60 {
		shared = flatTable{fgbType: 7, fgbParts: twice(shared)}
	}
	deep := point
	for range 200 {
		deep = flatTable{fgbType: 7, fgbParts: []flatTable{deep}}
	}

	return []sample{
		{name: "unknown count", file: fgbFile(flatTable{fgbNodeSize: 16}, feature), want: read},
		{name: "no features", file: fgbFile(nil)},
		{name: "zipped", file: zipped(map[string]string{"a.fgb": plain, "notes.csv": "a"}), want: read},
		{
			name: "index", want: read,
			file: fgbFile(flatTable{fgbCount: 1, fgbNodeSize: 16}) + strings.Repeat("\xff", 80) + feature.String(),
		},
		{
			name: "too low a count", file: fgbFile(flatTable{fgbCount: 1}, feature, feature),
			want: read + "\n" + read + "\n! counts-differ 1",
		},
		{name: "too high a count", file: fgbFile(flatTable{fgbCount: 2}, feature), want: "refused: after 1 of its 2"},
		{name: "cut feature", file: plain[:len(plain)-1], want: "refused: cut off in feature 1"},
		{name: "cut header", file: plain[:20], want: "refused: cut off within its header"},
		{name: "version 2", file: "fgb\x02" + plain[4:], want: "refused: is FlatGeobuf 2"},
		{name: "endless index", file: fgbFile(flatTable{fgbCount: 2, fgbNodeSize: 1}), want: "refused: one child each"},

		{
			name: "every type",
			file: table(everyType, fgbRow(
				int8(-1), uint8(255), true, int16(-2), uint16(65535), int32(-3), uint32(1<<32-1),
				int64(math.MinInt64), uint64(1<<64-1), float32(0.1), 2.0, "é", `{"a": [1]}`, "2020-01-31", "\x00\xff")),
			want: `null  {"a":-1,"b":255,"c":true,"d":-2,"e":65535,"f":-3,"g":4294967295,"h":-9223372036854775808,` +
				`"i":18446744073709551615,"j":0.1,"k":2.0,"l":"é","m":{"a":[1]},"n":"2020-01-31","o":"AP8="}` +
				"\n! binary-as-text 1",
		},
		{name: "empty and null", file: table(text, fgbRow(""), fgbRow()), want: "null  {\"a\":\"\"}\nnull  {\"a\":null}"},
		{
			name: "repeated name", file: table(slices.Repeat(text, 2), fgbRow(nil, "x")),
			want: `null  {"a":null,"a_2":"x"}` + "\n! renamed-field 1",
		},
		{
			name: "a feature's own columns", want: `null  {"a":"x"}`,
			file: table(everyType, flatTable{fgbOwnColumns: text, fgbValues: fgbRow("x")[fgbValues]}),
		},
		{name: "primary key", file: table([]flatTable{key}, fgbRow(int64(7))), want: `7  {"k":7}`},
		{
			name: "key of two columns", want: `null  {"k":7,"l":null}`,
			file: table([]flatTable{key, {0: "l", 9: 1}}, fgbRow(int64(7))),
		},
		{name: "unknown type", file: table([]flatTable{{0: "a", 1: 15}}), want: "refused: unknown type 15"},
		{name: "unknown column", file: table(text, fgbRow(nil, "x")), want: "refused: column 2 of 1"},
		{name: "cut value", file: table(text, fgbRow(uint32(1<<31))), want: "refused: end within a value"},

		{name: "code", file: inSystem(flatTable{0: "epsg", 1: 3857}), want: mercator},
		{name: "code in text", file: inSystem(flatTable{0: "OGC", 5: "CRS84"}), want: read},
		{name: "WKT behind an unknown code", file: inSystem(flatTable{0: "ours", 1: 1, 4: wkt}), want: read},
		{name: "no system", file: inSystem(flatTable{}), want: read + "\n! assumed-crs 1"},
		{name: "unknown system", file: inSystem(flatTable{4: "Mars"}), want: "refused: source-crs"},
		{
			name: "overridden system", file: inSystem(flatTable{4: "Mars"}),
			options: Options{SourceCRS: "EPSG:3857"}, want: mercator,
		},

		{
			name: "type in the header", want: read,
			file: fgbFile(flatTable{fgbHeaderType: 1}, flatTable{fgbGeometry: flatTable{fgbXY: []float64{1, 0}}}),
		},
		{
			name: "null and empty",
			file: shaped(flatTable{}, flatTable{fgbType: 1, fgbXY: nowhere}, flatTable{fgbType: 6}),
			want: "null  {}\nnull POINT EMPTY {}\nnull MULTIPOLYGON EMPTY {}",
		},
		{name: "odd coordinates", file: shaped(flatTable{fgbType: 2, fgbXY: square[:5]}), want: "refused: odd number"},
		{
			name: "too few heights", file: shaped(flatTable{fgbType: 2, fgbXY: square, fgbZ: square[:1]}),
			want: "refused: 4 positions but 1 heights",
		},
		{
			name: "ends past the end", file: shaped(flatTable{fgbType: 3, fgbXY: square, fgbEnds: []uint32{9, 4}}),
			want: "refused: from position 0 to 9",
		},
		{
			name: "wrong part", file: shaped(flatTable{fgbType: 6, fgbParts: []flatTable{point}}),
			want: "refused: has a part of type 1",
		},
		{
			name: "curve with measures",
			file: shaped(flatTable{fgbType: 9, fgbParts: []flatTable{
				{fgbType: 8, fgbXY: []float64{0, 0, 1, 1, 2, 2}, fgbM: square[:3]},
				{fgbXY: []float64{2, 2, 3, 0}},
			}}),
			want: "null LINESTRING (0 0,1 1,2 2,3 0) {}\n! curves 1\n! dropped-measures 1",
		},
		{name: "shared parts", file: shaped(shared), want: "refused: over and over"},
		{name: "deep parts", file: shaped(deep), want: "refused: feature 1"},
		{
			name: "skipped", file: shaped(flatTable{fgbType: 13}, point), options: Options{SkipInvalid: true},
			want: read + "\n! skipped-invalid 1",
		},
	}
}

func TestFlatGeobuf(t *testing.T) { checkSamples(t, flatGeobufSamples()) }

func FuzzFlatGeobuf(f *testing.F) { fuzzFrom(f, flatGeobufSamples()) }

func TestFlatGeobufSurvivesChangedBytes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range flatGeobufSamples() {
		for range 50 {
			file := []byte(s.file)
			for range 1 + rng.IntN(3) {
				at := len(fgbMagic) + rng.IntN(len(file)-len(fgbMagic))
				file[at] ^= 1 << rng.IntN(8)
			}
			checkAnyInput(t, NewReader(strings.NewReader(string(file)), Options{MaxBytes: 1 << 20}))
		}
	}
}

func TestFlatGeobufAllocatesNoSizeThatItOnlyClaims(t *testing.T) {
	size := func(n uint32) string { return string(binary.LittleEndian.AppendUint32(nil, n)) }
	line := fgbFile(nil, flatTable{fgbGeometry: flatTable{fgbType: 2, fgbXY: make([]float64, 0x42)}})
	for name, file := range map[string]string{
		"header":       fgbMagic + size(30<<20),
		"huge header":  fgbMagic + size(1<<32-1),
		"count":        fgbFile(flatTable{fgbCount: 1 << 30}),
		"index":        fgbFile(flatTable{fgbCount: 1 << 30, fgbNodeSize: 2}),
		"feature":      fgbFile(nil) + size(500<<20),
		"huge feature": fgbFile(nil) + size(1<<32-1),
		"positions":    strings.Replace(line, size(0x42), size(1<<24), 1),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := drain(NewReader(strings.NewReader(file), Options{}))
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; !isRefusal(err) || allocated > 8<<20 {
			t.Errorf("%s: got %v after allocating %d bytes", name, err, allocated)
		}
	}
}

func TestFlatGeobufFeaturesSpanReadsAndJobs(t *testing.T) {
	file := []byte(fgbFile(flatTable{fgbColumns: []flatTable{{0: "a", 1: 11}}}))
	var want []string
	for i := range 10_000 {
		text := fmt.Sprint(i)
		if i%4000 == 1 {
			text = strings.Repeat("x", 700_000)
		}
		file = append(file, fgbRow(text).String()...)
		want = append(want, `null  {"a":"`+text+`"}`)
	}
	source := strings.NewReader(string(file))
	got, err := drain(NewReader(iotest.HalfReader(source), Options{}))
	if err != nil || got != strings.Join(want, "\n") {
		t.Errorf("got %.200s, %v", got, err)
	}
}

// Each type is written by GDAL from WKT, and must read as that WKT does.
func TestFlatGeobufFromGDALReadsAsItsSource(t *testing.T) {
	const ring = "(400000 300000,400900 300000,400900 300900,400000 300000)"
	const hole = "(400500 300100,400800 300400,400800 300100,400500 300100)"
	const arc = "CIRCULARSTRING(400000 300000,400500 300500,401000 300000)"
	const compound = "COMPOUNDCURVE(" + arc + ",(401000 300000,400000 300000))"
	const triangle = "((400000 300000 1,400900 300000 2,400900 300900 3,400000 300000 1))"
	mixed := []string{
		"POINT(400000 300000)", "LINESTRING" + ring, "POLYGON(" + ring + "," + hole + ")", "MULTIPOINT" + ring,
		"MULTILINESTRING(" + ring + "," + hole + ")", "MULTIPOLYGON((" + ring + "," + hole + "),(" + hole + "))",
		"GEOMETRYCOLLECTION(POINT(400000 300000),GEOMETRYCOLLECTION(" + arc + "))",
		arc, compound, "CURVEPOLYGON(" + compound + "," + hole + ")", "MULTICURVE(" + arc + "," + ring + ")",
		"MULTISURFACE(CURVEPOLYGON(" + compound + "),(" + hole + "))",
	}
	pair := "(" + triangle + "," + triangle + ")"
	for _, c := range []struct {
		layerType, index string
		geometries       []string
	}{
		{"GEOMETRY", "NO", mixed},
		{"MULTIPOLYGON", "YES", slices.Repeat(mixed[5:6], 16*16+1)},
		{"LINESTRINGZM", "YES", []string{"LINESTRING ZM(400000 300000 1 2,400900 300000 3 4)"}},
		{"GEOMETRYZ", "NO", []string{"TRIANGLE Z" + triangle, "TIN Z" + pair, "POLYHEDRALSURFACE Z" + pair}},
	} {
		table := "wkt,name\n"
		for _, g := range c.geometries {
			table += `"` + g + "\",Zürich\n"
		}
		from := saved(t, "a.csv", table)
		to := from + ".fgb"
		ogr2ogr(t, to, from, "-oo", "KEEP_GEOM_COLUMNS=NO",
			"-a_srs", "EPSG:27700", "-nlt", c.layerType, "-lco", "SPATIAL_INDEX="+c.index)
		want, wantErr := drain(Open(from, Options{SourceCRS: "EPSG:27700"}))
		got, err := drain(Open(to, Options{}))
		if got != want || err != nil || wantErr != nil {
			t.Errorf("%s: got\n%.900s\n%v\nwant\n%.900s\n%v", c.layerType, got, err, want, wantErr)
		}
	}
}
