package geojson

import (
	"bytes"
	"regexp"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

// Format takes any JSON that no other format has.
var Format = chunk.Format{
	Name: "GeoJSON",
	Extensions: map[string]chunk.Rank{
		".geojson": chunk.Map, ".geojsonl": chunk.Map, ".geojsons": chunk.Map, ".ndjson": chunk.Map,
		".jsonl": chunk.Data, ".json": chunk.Data,
	},
	Text:       true,
	Recognises: func(head []byte) bool { return startsAsJSON(head) || preamble.Match(head) },
	Open:       open,
}

// preamble matches a comment, a Markdown fence or a JavaScript assignment, and the start of the JSON after it.
var preamble = regexp.MustCompile(
	`^(((//|\x60{3}).*\n\s*|/\*(?s:.*?)\*/\s*)+|(var|let|const) +[\w$]+ *=\s*)[\[{]\s*["{]`)

func startsAsJSON(head []byte) bool { return len(head) == 0 || head[0] == '{' || head[0] == '[' }

func open(in *chunk.Input) (chunk.Stream, error) {
	if head := bytes.TrimSpace(in.Head); !startsAsJSON(head) && preamble.Match(head) {
		return nil, fault.Invalid("the JSON follows a comment, a Markdown fence or a JavaScript assignment; " +
			"take out all that is not JSON")
	}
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
