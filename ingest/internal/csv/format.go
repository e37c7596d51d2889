package csv

import (
	"io"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
)

// Format takes any text that no other format has, and that is not plainly something else.
var Format = chunk.Format{
	Name: "CSV",
	Extensions: map[string]chunk.Rank{
		".csv": chunk.Table, ".tsv": chunk.Table, ".psv": chunk.Table, ".txt": chunk.Notes,
	},
	Text: true,
	Open: open,
}

// HasGeometry reports whether a text starts as a table with at least one geometry. decoded is [chunk.Input.Decoded].
func HasGeometry(text io.Reader, decoded bool, options locate.Options) (bool, error) {
	head, err := readHead(text)
	if err != nil {
		return false, err
	}
	// A table that is refused, as for having several geometries, still has its header.
	l, _ := findLayout(headText(head, decoded, nil), options)
	return l.header.cells != nil || encodingByHeader(head, decoded, options) != "", nil
}
