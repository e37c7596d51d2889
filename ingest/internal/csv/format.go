package csv

import "plat/ingest/internal/chunk"

// Format takes any text that no other format has, and that is not plainly something else.
var Format = chunk.Format{
	Name: "CSV",
	Extensions: map[string]chunk.Rank{
		".csv": chunk.Table, ".tsv": chunk.Table, ".psv": chunk.Table, ".txt": chunk.Notes,
	},
	Text: true,
	Open: open,
}
