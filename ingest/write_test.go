package ingest

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"plat/features"
)

func TestWriteKeepsToTheListedProperties(t *testing.T) {
	records := imported(t, "c", featureLine("1", "null", `{"first":1,"hidden":2,"last":3}`))
	for _, format := range OutputFormats() {
		var file bytes.Buffer
		options := WriteOptions{Format: format.Name, Properties: []string{"last", "first", "last"}}
		if err := Write(t.Context(), &file, records, options); err != nil {
			t.Fatal(err)
		}
		back, err := drain(NewReader(&file, Options{}))
		if err != nil || strings.Contains(back, "hidden") || strings.Count(back, "last") != 1 {
			t.Errorf("%s reads back as %s (%v)", format.Name, back, err)
		}
	}
}

func TestWriteRefusesWhatWouldMakeAFalseFile(t *testing.T) {
	records := imported(t, "c", featureLine("1", "null", `{"a":1}`))
	refused := func(cause string, times func() int, options WriteOptions) {
		t.Helper()
		repeated := func(yield func(features.Record, error) bool) {
			for range times() {
				for record, err := range records {
					if !yield(record, err) {
						return
					}
				}
			}
		}
		err := Write(t.Context(), io.Discard, repeated, options)
		if !errors.Is(err, features.ErrInvalid) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", options.Format, err, cause)
		}
	}
	for _, format := range OutputFormats() {
		left := 2
		onlyAtFirst := func() int {
			left--
			return left
		}
		refused("0 when read again", onlyAtFirst, WriteOptions{Format: format.Name, Properties: []string{"a"}})
	}
	twice := func() int { return 2 }
	refused("two features have the id 1", twice, WriteOptions{Format: "gpkg"})
	refused("cannot name a layer", twice, WriteOptions{Format: "shp", Name: "../up"})
	refused("no format", twice, WriteOptions{Format: "kml"})
}
