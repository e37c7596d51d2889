package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"plat/internal/geometry/mend"
)

// wideTable has one row, with its position in the last two of the columns.
func wideTable(columns int, namePrefix string) string {
	var header strings.Builder
	for i := range columns - 2 {
		fmt.Fprintf(&header, "%s%d,", namePrefix, i)
	}
	return header.String() + "lon,lat\n" + strings.Repeat("0,", columns-2) + "1,2\n"
}

func formOf(files ...string) string {
	var parts []string
	for i, file := range files {
		parts = append(parts, fmt.Sprint(i, ".txt"), file)
	}
	parts[0] = "first.geojson"
	return form(parts...)
}

const lonePoint = `{"type":"Point","coordinates":[1,2]}`

func TestEachLimitHoldsAtItsEdge(t *testing.T) {
	zips := func(levels int) string {
		file := lonePoint
		for range levels {
			file = zipped(map[string]string{"inner": file})
		}
		return file
	}
	form := func(files int) string { return formOf(append([]string{lonePoint}, make([]string, files-1)...)...) }
	nested := func(levels int) string {
		return `{"geometry":null,"properties":{"a":` + strings.Repeat("[", levels-2) + strings.Repeat("]", levels-2) + "}}"
	}
	collections := func(levels int) string {
		return `{"geometry":` + strings.Repeat(`{"type":"GeometryCollection","geometries":[`, levels) +
			`{"type":"MultiPoint","coordinates":[[1,2]]}` + strings.Repeat("]}", levels) + "}"
	}
	longName := strings.Repeat("n", 60)
	for _, c := range []struct {
		name    string
		file    func(int) string
		limit   int
		refusal string
	}{
		{"columns", func(n int) string { return wideTable(n, "c") }, 10_000, "line 1 has more than 10000 columns"},
		{"long names", func(n int) string { return wideTable(n, longName) }, 10_000, "line 1 has more than 10000 columns"},
		{"cells", func(n int) string { return "x,y\n1,2" + strings.Repeat(",", n-2) }, 10_000, "line 2 has more than"},
		{"zips", zips, 3, "packed more than 3"},
		{"zips in a form", func(n int) string { return formOf(zips(n)) }, 3, "packed more than 3"},
		{"zips in gzip", func(n int) string { return gzipped(zips(n - 1)) }, 3, "packed more than 3"},
		{"files", form, 1000, "more than 1000 files"},
		{"JSON", nested, 256, "deeper than 256"},
		{"collections", collections, mend.MaxNesting, "deeper than 125"},
	} {
		if got, err := drain(NewReader(strings.NewReader(c.file(c.limit)), Options{})); err != nil || got == "" {
			t.Errorf("%s at the limit: %v", c.name, err)
		}
		checkSamples(t, []sample{{name: c.name, file: c.file(c.limit + 1), want: "refused: " + c.refusal}})
	}
	checkSamples(t, []sample{{
		name: "endless header",
		file: "title\nlon,lat," + strings.Repeat("n", 5<<20) + "\n1,2,3\n",
		want: "refused: line 2: the header does not end",
	}})
}

func TestAStrayQuoteIsReportedWhereItOpens(t *testing.T) {
	checkSamples(t, []sample{
		{name: "late in a row", file: "x,y,a,b\n1,2,\"p\nq\",\"r\n3,4,s,t\n", want: "refused: line 3: a quoted cell never ends"},
		{
			name: "closed by another cell",
			file: "x,y,a\n1,2,\"p\n3,4,q\n5,6,\"r\"\n",
			want: "refused: line 2: a quoted cell opens here, and text follows its closing quote on line 4",
		},
	})
}

func TestLongCellsAreKeptWhole(t *testing.T) {
	line := "LINESTRING (" + strings.Repeat("1 2,3 4,", 50_000) + "5 6)"
	digits := strings.Repeat("1", 100_000) + "x"
	checkSamples(t, []sample{
		{name: "WKT", file: "wkt,n\n\"" + line + "\",7\n", want: "null " + line + ` {"n":7}`},
		{name: "digits", file: "wkt,n\nPOINT (1 2)," + digits, want: `null POINT (1 2) {"n":"` + digits + `"}`},
		{name: "padding", file: "lon,lat\n10,20\n" + strings.Repeat("\x00", 100_000), want: `null POINT (10 20) {"lon":10,"lat":20}`},
	})
}

// endless repeats a text, and counts the bytes read.
type endless struct {
	text string
	read int
}

func (e *endless) Read(into []byte) (int, error) {
	n := 0
	for n < len(into) {
		n += copy(into[n:], e.text[(e.read+n)%len(e.text):])
	}
	e.read += n
	return n, nil
}

func TestAnUnclosedCellIsNotHeld(t *testing.T) {
	const size = 48 << 20
	for start, rest := range map[string]string{
		"x,y,a\n1,2,\"stray\n": "3,4,text\n",
		"x,y,a\n1,2,\"":        "no line break ",
	} {
		file := io.MultiReader(strings.NewReader(start), io.LimitReader(&endless{text: rest}, size))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := drain(NewReader(file, Options{ScratchDir: t.TempDir()}))
		runtime.ReadMemStats(&after)
		if !isRefusal(err) || !strings.HasPrefix(err.Error(), "line 2: a quoted cell never ends") {
			t.Errorf("%q gives %v", start, err)
		}
		// The head and the spool's buffers take a fixed amount, and holding the cell would take six times its size.
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 2*size {
			t.Errorf("%q takes %d MB", start, taken>>20)
		}
	}
}

func TestBrokenJSONIsRefusedWithoutReadingOn(t *testing.T) {
	const opening = `{"type":"FeatureCollection","features":[` + lonePoint
	for start, want := range map[string]string{
		opening + `,{"type":"Point","coordinates":[1,2],`: "feature 2 at byte 77",
		opening + `,{"type":"Point,"coordinates":[1,2]},`: "feature 2 at byte 77",
		opening + `],"name":"a"`:                          "at byte 88",
	} {
		rest := &endless{text: lonePoint + ","}
		_, err := drain(NewReader(io.MultiReader(strings.NewReader(start), rest), Options{}))
		if !isRefusal(err) || !strings.Contains(err.Error(), want) || rest.read > 40<<20 {
			t.Errorf("%s gives %v after %d MB", start, err, rest.read>>20)
		}
	}
}

// countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// readUntil reads a file with a context that allows so many looks, and returns how many it took.
func readUntil(looks int64, file string, options Options) (taken int64, err error) {
	ctx := &countdown{Context: context.Background()}
	ctx.left.Store(looks)
	options.Context = ctx
	_, err = drain(NewReader(strings.NewReader(file), options))
	return looks - ctx.left.Load(), err
}

func TestReadingStopsWithItsContextAtAnyStage(t *testing.T) {
	const vertices = 20 * mend.VerticesPerCheck
	table := "x,y,a\n" + strings.Repeat("1,2,"+strings.Repeat("t", 2_000)+"\n", 160)
	line := `{"type":"LineString","coordinates":[` + strings.Repeat("[1,2],", vertices) + "[3,4]]}"
	for name, c := range map[string]struct {
		file    string
		options Options
	}{
		"CSV":         {file: table},
		"zip":         {file: zipped(map[string]string{"a.csv": table})},
		"gzip":        {file: gzipped(table)},
		"form":        {file: formOf(table)},
		"WKT":         {file: "wkt\n\"LINESTRING (" + strings.Repeat("1 2,", vertices) + "3 4)\"\n"},
		"GeoJSON":     {file: line, options: Options{SkipInvalid: true}},
		"reprojected": {file: line, options: Options{SourceCRS: "EPSG:3857"}},
	} {
		all, err := readUntil(math.MaxInt32, c.file, c.options)
		if err != nil || all < 10 {
			t.Errorf("%s is read with %d looks at the context: %v", name, all, err)
		}
		for looks := int64(0); looks < all; looks += 1 + all/5 {
			taken, err := readUntil(looks, c.file, c.options)
			if !errors.Is(err, context.Canceled) || isRefusal(err) || taken > looks+8 {
				t.Errorf("%s, stopped at look %d of %d, goes on to %d and gives %v", name, looks, all, taken, err)
			}
		}
	}
}
