package geojson

import "plat/ingest/internal/chunk"

// Format takes any JSON that no other format has.
var Format = chunk.Format{
	Name: "GeoJSON",
	Extensions: map[string]chunk.Rank{
		".geojson": chunk.Map, ".geojsonl": chunk.Map, ".geojsons": chunk.Map, ".ndjson": chunk.Map,
		".jsonl": chunk.Data, ".json": chunk.Data,
	},
	Text:       true,
	Recognises: func(head []byte) bool { return len(head) == 0 || head[0] == '{' || head[0] == '[' },
	Open:       open,
}

func open(in *chunk.Input) (chunk.Stream, error) {
	options := Options{
		Context:   in.Context,
		Decoded:   in.Decoded,
		IgnoreCRS: in.SourceCRS != nil,
		Spool:     in.Spool,
		Warnings:  in.Warnings,
		Tail:      in.Tail,
		LeastSize: len(in.Head),
	}
	return NewStream(in.Stream, options), nil
}
