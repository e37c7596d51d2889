package wkb

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
	"math/rand/v2"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/ewkb"
	theirwkt "github.com/twpayne/go-geom/encoding/wkt"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/wkt"
)

func text(g *geo.Geometry) string { return string(wkt.Append(nil, g)) }

func unhex(t testing.TB, digits string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestAgreesWithSimplefeatures(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var got geo.Geometry
	for range 200 {
		g := geotest.OnGrid(t, rng, 9)
		if rng.IntN(4) == 0 {
			g = geo.Geometry{Kind: geo.KindCollection, Members: []geo.Geometry{g, geotest.OnGrid(t, rng, 9)}}
		}
		theirs := geotest.Twin(t, g).AsBinary()
		if ours := Append(nil, &g); !bytes.Equal(ours, theirs) {
			t.Fatalf("%s is written as %x, not %x", text(&g), ours, theirs)
		}
		if _, err := Read(theirs, &got); err != nil || text(&got) != text(&g) || KindAt(theirs) != g.Kind {
			t.Fatalf("%s reads as %s, %v", text(&g), text(&got), err)
		}
	}
}

func TestReadsEWKB(t *testing.T) {
	var got geo.Geometry
	for given, want := range map[string]string{
		"POINT Z (1 2 3)":                       "POINT Z (1 2 3)",
		"POINT M (1 2 3)":                       "POINT (1 2)",
		"POINT EMPTY":                           "POINT EMPTY",
		"MULTILINESTRING ZM((1 2 3 4,5 6 7 8))": "MULTILINESTRING Z ((1 2 3,5 6 7))",
	} {
		theirs, err := theirwkt.Unmarshal(given)
		if err == nil {
			theirs, err = geom.SetSRID(theirs, 27700)
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, order := range []binary.ByteOrder{binary.BigEndian, binary.LittleEndian} {
			data, _ := ewkb.Marshal(theirs, order)
			info, err := Read(data, &got)
			wantInfo := Info{SRID: 27700, Measures: theirs.Layout().MIndex() >= 0}
			if err != nil || text(&got) != want || info != wantInfo {
				t.Errorf("%s gives %s, %+v, %v", given, text(&got), info, err)
			}
		}
	}
}

var isoTypes = []string{
	"POINT ZM (1 2 3 4)",
	"MULTIPOLYGON EMPTY",
	"GEOMETRYCOLLECTION Z (POINT Z (1 2 3),GEOMETRYCOLLECTION Z (CIRCULARSTRING Z (0 0 1,1 1 2,2 0 3)))",
	"CIRCULARSTRING M (0 0 7,1 1 8,2 0 9,3 -1 9,2 -2 9)",
	"COMPOUNDCURVE((-1 0,0 0),CIRCULARSTRING(0 0,1 1,2 0),(2 0,5 0))",
	"CURVEPOLYGON(CIRCULARSTRING(-9 0,9 0,-9 0),(0 0,1 0,1 1,0 0),COMPOUNDCURVE(CIRCULARSTRING(2 0,3 1,4 0),(4 0,2 0)))",
	"MULTICURVE((0 0,1 1),CIRCULARSTRING(0 0,1 -1,2 0))",
	"MULTISURFACE(((20 0,21 0,21 1,20 0)),CURVEPOLYGON(CIRCULARSTRING(0 0,2 0,0 0)))",
	"MULTISURFACE(((0 0,1 0,1 1,0 0)))",
	"TRIANGLE((0 0,1 0,1 1,0 0))",
	"TIN Z (((0 0 1,1 0 2,1 1 3,0 0 1)),((0 0 1,1 1 3,0 1 2,0 0 1)))",
	"POLYHEDRALSURFACE Z (((0 0 1,1 0 2,1 1 3,0 0 1)))",
}

const askGDAL = `
import sys
from osgeo import ogr
for text in sys.argv[1:]:
    g = ogr.CreateGeometryFromWkt(text)
    lines = g.GetLinearGeometry(0.1)
    print(g.ExportToIsoWkb(ogr.wkbXDR).hex(), g.ExportToIsoWkb(ogr.wkbNDR).hex(), *lines.GetEnvelope())
`

func TestCurvesAndSurfacesAgreeWithGDALAndWKT(t *testing.T) {
	arguments := append([]string{"-c", askGDAL}, isoTypes...)
	out, err := exec.CommandContext(t.Context(), geotest.Python(t, "osgeo"), arguments...).Output()
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(out), "\n")
	var got geo.Geometry
	for i, given := range isoTypes {
		parser := wkt.Parser{Text: given}
		want, err := parser.Whole()
		if err != nil || parser.Curves != strings.Contains(given, "CIRCULAR") {
			t.Fatalf("%s gives %v, with curves %v", given, err, parser.Curves)
		}
		fields := strings.Fields(lines[i])
		for _, digits := range fields[:2] {
			info, err := Read(unhex(t, digits), &got)
			if err != nil || text(&got) != text(&want) || info != (Info{Curves: parser.Curves, Measures: parser.Measures}) {
				t.Errorf("%s gives %s, %+v, %v", given, text(&got), info, err)
			}
		}
		box := got.Bounds()
		for k, ours := range [...]float64{box.MinX, box.MaxX, box.MinY, box.MaxY} {
			theirs, _ := strconv.ParseFloat(fields[2+k], 64)
			if !box.IsEmpty() && math.Abs(ours-theirs) > 0.006 {
				t.Errorf("%s has the bounds %v, not %v", given, box, fields[2:])
			}
		}
	}
}

func TestPositionsWithoutHeightsReadBackSo(t *testing.T) {
	g, _ := wkt.Parse("GEOMETRYCOLLECTION(POINT(1 2),LINESTRING(0 0,1 1 5,2 2))")
	var got geo.Geometry
	if _, err := Read(Append(nil, &g), &got); err != nil {
		t.Fatal(err)
	}
	z := got.Members[1].Z
	if got.Members[0].Z != nil || len(z) != 3 || !math.IsNaN(z[0]) || z[1] != 5 || !math.IsNaN(z[2]) {
		t.Errorf("got %+v", got)
	}
}

func TestReadingReusesTheArrays(t *testing.T) {
	g, _ := wkt.Parse("GEOMETRYCOLLECTION(MULTIPOLYGON Z(((0 0 1,1 0 2,1 1 3,0 0 1))),POINT Z(1 2 3))")
	for _, given := range []*geo.Geometry{&g, &g.Members[0]} {
		data := Append(nil, given)
		var got geo.Geometry
		if n := testing.AllocsPerRun(10, func() { _, _ = Read(data, &got) }); n != 0 || text(&got) != text(given) {
			t.Errorf("%s takes %v allocations", text(&got), n)
		}
	}
}

var refusals = map[string]string{
	"":                        "cut off after 0 bytes",
	"01 01000000 00":          "cut off after 6 bytes",
	"02 01000000":             "byte order of 0 or 1 at byte 0",
	"01 0d000000 00000000":    "unknown geometry type 13",
	"01 02000000 ffffffff":    "counts 4294967295 items at byte 5",
	"01 07000000 ffffff7f":    "counts 2147483647 items",
	"01 02000000 00000000 00": "ends at byte 9, but 1 more",
	"01 04000000 01000000 01 02000000 00000000":               "a LINESTRING within a MULTIPOINT at byte 9",
	"01 08000000 01000000" + strings.Repeat("00", 16):         "circular string has 1 positions",
	strings.Repeat("01 07000000 01000000", mend.MaxNesting+2): "nested deeper",
}

func TestRefusalsNameTheCause(t *testing.T) {
	for digits, want := range refusals {
		_, err := Read(unhex(t, digits), new(geo.Geometry))
		if !errors.Is(err, fault.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s gives %v, want %s", digits, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for digits := range refusals {
		f.Add(unhex(f, digits))
	}
	for _, given := range isoTypes {
		g, _ := wkt.Parse(given)
		f.Add(Append(nil, &g))
	}
	arc, _ := wkt.Parse("MULTILINESTRING Z((0 0 1,1 1 2,2 0 3))")
	for whole := byte(0xf1); whole <= 0xf3; whole++ { // The low bytes of types 1009 to 1011.
		data := Append(nil, &arc)
		data[1] = whole
		data[10] = 0xf0
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var g, again geo.Geometry
		_, err := Read(data, &g)
		if err == nil {
			_, err = mend.Geometry(&g)
		}
		if err != nil {
			if !fault.HasKind(err) {
				t.Errorf("the error has no kind: %v", err)
			}
			return
		}
		written := Append(nil, &g)
		if _, err := Read(written, &again); err != nil || again.Vertices() != g.Vertices() || again.Bounds() != g.Bounds() {
			t.Errorf("%s reads back as %s, %v", text(&g), text(&again), err)
		}
	})
}
