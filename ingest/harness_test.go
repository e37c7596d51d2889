package ingest

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"math"
	"mime/multipart"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"

	"plat/features"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/wkt"
)

// drain returns the features as "id WKT properties" lines, then a line of the warnings' kinds; or the error.
func drain(r *Reader) (string, error) {
	defer r.Close()
	var lines []string
	for batch, err := range r.Features() {
		if err != nil {
			return "", err
		}
		for _, f := range batch {
			id, _ := f.ID.MarshalJSON()
			g := geo.Unseal((*geo.Sealed)(&f.Geometry))
			for i := range g.XY {
				g.XY[i].X = math.Round(g.XY[i].X*1e9) / 1e9 // A reprojection may be a bit off.
			}
			lines = append(lines, fmt.Sprintf("%s %s %s", id, wkt.Append(nil, g), f.Properties))
		}
	}
	for _, w := range r.Warnings() {
		lines = append(lines, fmt.Sprintf("! %s %d", w.Kind, w.Count))
	}
	return strings.Join(lines, "\n"), nil
}

// sample is a file and what reading it must give: drain's text, or for "refused: ..." an error that says so.
type sample struct {
	name, file, want string
	options          Options
}

func isRefusal(err error) bool {
	return errors.Is(err, features.ErrInvalid) || errors.Is(err, features.ErrTooLarge)
}

func checkSamples(t *testing.T, samples []sample) {
	t.Helper()
	for _, s := range samples {
		got, err := drain(NewReader(strings.NewReader(s.file), s.options))
		if want, refused := strings.CutPrefix(s.want, "refused: "); refused {
			if !isRefusal(err) || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %.200s, %v; want a refusal with %q", s.name, got, err, want)
			}
		} else if err != nil || got != s.want {
			t.Errorf("%s: got\n%.500s\n%v\nwant\n%.500s", s.name, got, err, s.want)
		}
	}
}

func zipped(files map[string]string) string { return zippedBy(zip.Deflate, files) }

func zippedBy(method uint16, files map[string]string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: name, Method: method})
		_, _ = w.Write([]byte(files[name]))
	}
	_ = archive.Close()
	return out.String()
}

// checkAnyInput is the fuzzers' property: a file is refused as bad input, or gives features that keep every rule.
func checkAnyInput(t *testing.T, r *Reader) {
	defer r.Close()
	for batch, err := range r.Features() {
		if err != nil {
			if !isRefusal(err) {
				t.Errorf("the error has no kind: %v", err)
			}
			return
		}
		for _, f := range batch {
			checkReadsBack(t, f)
		}
	}
}

// checkReadsBack wants a feature, written as GeoJSON, to be read as it is and with no warning.
func checkReadsBack(t *testing.T, f features.Feature) {
	geometry, _ := f.Geometry.MarshalJSON()
	text := fmt.Sprintf(`{"type":"Feature","geometry":%s,"properties":%s}`, geometry, f.Properties)
	again := NewReader(strings.NewReader(text), Options{})
	g, single, err := again.Single()
	if !single || len(again.Warnings()) > 0 {
		t.Errorf("%.500s does not read back: %v, %v", text, err, again.Warnings())
		return
	}
	if !bytes.Equal(g.Properties, f.Properties) {
		t.Errorf("%.500s reads back with the properties %.500s", text, g.Properties)
	}
	if box := f.Geometry.Bounds(); box != nil && *box != *g.Geometry.Bounds() {
		t.Errorf("%.500s reads back with the bounds %v", text, *g.Geometry.Bounds())
	}
}

// fuzzFrom checks any input, starting from the samples' files.
func fuzzFrom(f *testing.F, samples []sample) {
	for _, s := range samples {
		f.Add([]byte(s.file))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		checkAnyInput(t, NewReader(bytes.NewReader(file), Options{MaxBytes: 1 << 20}))
	})
}

// saved returns the path of a new file.
func saved(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + `]}`
}

func encoded(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

func gzipped(text string) string {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func form(files ...string) string {
	var out bytes.Buffer
	w := multipart.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		part, _ := w.CreateFormFile("file", files[i])
		_, _ = io.WriteString(part, files[i+1])
	}
	_ = w.Close()
	return out.String()
}

// imported imports a sequence of GeoJSON features.
func imported(t *testing.T, name, source string) iter.Seq2[features.Record, error] {
	t.Helper()
	db, err := features.Open(t.TempDir(), features.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	r := NewReader(strings.NewReader(source), Options{})
	defer r.Close()
	if _, err := db.Import(t.Context(), name, r.Features(), features.ImportOptions{}); err != nil {
		t.Fatal(err)
	}
	snapshot := db.Snapshot()
	t.Cleanup(snapshot.Close)
	collection, err := snapshot.Collection(name)
	if err != nil {
		t.Fatal(err)
	}
	all, err := collection.Query(t.Context(), features.Query{})
	if err != nil {
		t.Fatal(err)
	}
	return all.Records()
}

func featureLine(id, geometry, properties string) string {
	return `{"type":"Feature","id":` + id + `,"geometry":` + geometry + `,"properties":` + properties + "}\n"
}

func sortedLines(t *testing.T, r *Reader) string {
	t.Helper()
	text, err := drain(r)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(slices.Sorted(strings.SplitSeq(text, "\n")), "\n")
}

func ogr2ogr(t *testing.T, args ...string) {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), geotest.Tool(t, "ogr2ogr"), args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}

// readByGDAL returns what a file's conversion to GeoJSON is read as.
func readByGDAL(t *testing.T, name, file string, arguments ...string) string {
	t.Helper()
	arguments = append(arguments, "-f", "GeoJSON", "/vsistdout/", saved(t, name, file))
	converted, err := exec.CommandContext(t.Context(), geotest.Tool(t, "ogr2ogr"), arguments...).Output()
	if err != nil {
		t.Fatal(err)
	}
	want, err := drain(NewReader(strings.NewReader(string(converted)), Options{}))
	if err != nil || want == "" {
		t.Fatalf("GDAL's conversion gives %v", err)
	}
	return want
}

// checkAgainstGDAL wants a file to be read as its conversion to GeoJSON is.
func checkAgainstGDAL(t *testing.T, name, file string, arguments ...string) {
	t.Helper()
	want := readByGDAL(t, name, file, arguments...)
	got, err := drain(NewReader(strings.NewReader(file), Options{}))
	if err != nil {
		t.Fatal(err)
	}
	wantLines := strings.Split(want, "\n")
	gotLines := strings.Split(got, "\n")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Fatalf("got\n%.500s\nwant\n%.500s", gotLines[i], wantLines[i])
		}
	}
	if len(gotLines) != len(wantLines) {
		t.Errorf("got %d lines, want %d", len(gotLines), len(wantLines))
	}
}

// exported writes a sequence of GeoJSON features in a format. It returns the file's
// path, and its warnings' kinds and counts.
func exported(t *testing.T, format, name, source string) (path, warnings string) {
	t.Helper()
	var file bytes.Buffer
	options := WriteOptions{Format: format, Name: name, ScratchDir: t.TempDir(), Warn: func(w features.Warning) {
		warnings += fmt.Sprintf("%s %d;", w.Kind, w.Count)
		if file.Len() > 0 {
			t.Errorf("%s comes after the first byte", w.Kind)
		}
	}}
	if err := Write(t.Context(), &file, imported(t, name, source), options); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(options.ScratchDir); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
	extension := format
	if format == "shp" {
		extension = "shp.zip"
	}
	return saved(t, name+"."+extension, file.String()), warnings
}
