package shapefile

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"plat/features"
	"plat/ingest/internal/chunk"
)

// numberedPoints makes features that each have a text, t, of that size.
func numberedPoints(t *testing.T, count, textBytes int) *features.Result {
	t.Helper()
	db, err := features.Open(t.TempDir(), features.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	batch := make([]features.Feature, count)
	for i := range batch {
		batch[i].Properties = fmt.Appendf(nil, `{"t":"%0*d"}`, textBytes, i)
		batch[i].Geometry, err = features.Point(float64(i), 1)
		if err != nil {
			t.Fatal(err)
		}
	}
	source := func(yield func([]features.Feature, error) bool) { yield(batch, nil) }
	if _, err := db.Import(t.Context(), "c", source, features.ImportOptions{}); err != nil {
		t.Fatal(err)
	}
	snapshot := db.Snapshot()
	t.Cleanup(snapshot.Close)
	collection, err := snapshot.Collection("c")
	if err != nil {
		t.Fatal(err)
	}
	all, err := collection.Query(t.Context(), features.Query{})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// Short text fills the .shp first, and long text the .dbf.
func TestExportIsSplitAtTheLimit(t *testing.T) {
	const count, limit = 100, 1000
	for _, textBytes := range []int{3, 100} {
		var file bytes.Buffer
		var kinds []string
		out := &chunk.Output{
			Context:    t.Context(),
			Records:    numberedPoints(t, count, textBytes).Records(),
			Name:       "c",
			Properties: []string{"t"},
			To:         &file,
			Warn:       func(w features.Warning) { kinds = append(kinds, w.Kind) },
		}
		if err := export(out, limit); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(kinds, []string{splitLayer.Name}) {
			t.Errorf("the warnings are %v", kinds)
		}
		archive, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
		if err != nil {
			t.Fatal(err)
		}
		var texts []string
		shapeFiles, _ := fs.Glob(archive, "*.shp")
		for _, name := range shapeFiles {
			shp, _ := fs.ReadFile(archive, name)
			table, _ := fs.ReadFile(archive, strings.TrimSuffix(name, ".shp")+".dbf")
			rows := int(le.Uint32(table[4:]))
			if len(shp) > limit || len(table) > limit || len(shp) != fileHeader+28*rows {
				t.Errorf("%s has %d bytes, and its table %d bytes in %d rows", name, len(shp), len(table), rows)
			}
			for row := range slices.Chunk(table[le.Uint16(table[8:]):len(table)-1], int(le.Uint16(table[10:]))) {
				texts = append(texts, string(row[len(row)-textBytes:]))
			}
		}
		slices.Sort(texts)
		if len(texts) != count || len(slices.Compact(texts)) != count {
			t.Errorf("the files have %d rows, or repeat one", len(texts))
		}
	}
}
