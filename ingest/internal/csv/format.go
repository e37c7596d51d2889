package csv

import "plat/ingest/internal/chunk"

// Format takes any text that no other format has, and that is not plainly something else.
var Format = chunk.Format{
	Name:       "CSV",
	Extensions: map[string]chunk.Rank{".csv": chunk.Table, ".tsv": chunk.Table, ".txt": chunk.Notes},
	Text:       true,
	Open:       open,
}

func open(in *chunk.Input) (chunk.Stream, error) {
	projected := in.SourceCRS != nil && in.SourceCRS.IsProjected()
	return NewStream(in.Stream, Options{Decoded: in.Decoded, Projected: projected, Spool: in.Spool}, in.Warnings)
}
