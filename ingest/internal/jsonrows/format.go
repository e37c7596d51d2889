// Package jsonrows reads tables in JSON: objects with coordinates or a geometry among their
// members, in an array, by lines, or in an array within another object.
package jsonrows

import (
	"bytes"
	"io"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/esrijson"
	"plat/ingest/internal/geojson"
	"plat/ingest/internal/jsonfile"
	"plat/ingest/internal/spool"
	"plat/ingest/internal/topojson"
)

// Format takes any JSON whose start does not show it to be another format.
// It hands on a file that turns out to be one.
var Format = chunk.Format{
	Name: "JSON rows",
	Text: true,
	Recognises: func(head []byte) bool {
		kind := jsonfile.KindOf(head)
		return kind == jsonfile.Other || kind == jsonfile.Undecided
	},
	Open: open,
}

// lookahead is the most that is held in memory to tell a file's kind. GeoJSON that is told within it is not spooled.
const lookahead = 8 << 20

func open(in *chunk.Input) (chunk.Stream, error) {
	var ahead bytes.Buffer
	kind := jsonfile.Undecided
	for size := int64(32 << 10); kind == jsonfile.Undecided && size <= lookahead; size *= 4 {
		_, err := io.CopyN(&ahead, in.Stream, size-int64(ahead.Len()))
		if err != nil && err != io.EOF {
			return nil, err
		}
		kind = jsonfile.KindOf(ahead.Bytes())
		if err == io.EOF {
			break
		}
	}
	in = withStream(in, io.MultiReader(&ahead, in.Stream))
	if kind != jsonfile.Undecided && kind != jsonfile.Other {
		return openAs(kind, in)
	}
	file, err := in.File()
	if err != nil {
		return nil, err
	}
	in = withFile(in, file)
	if kind == jsonfile.Undecided {
		kind = jsonfile.NewCursor(file, 0).Kind()
	}
	if kind != jsonfile.Other {
		return openAs(kind, in)
	}
	return openOther(in, file)
}

// openAs leaves it to the GeoJSON reader to say what is wrong with JSON of no kind.
func openAs(kind jsonfile.Kind, in *chunk.Input) (chunk.Stream, error) {
	switch kind {
	case jsonfile.TopoJSON:
		return topojson.Format.Open(in)
	case jsonfile.Esri:
		return esrijson.Format.Open(in)
	default:
		return geojson.Format.Open(in)
	}
}

func withStream(in *chunk.Input, stream io.Reader) *chunk.Input {
	changed := *in
	changed.Stream = stream
	changed.File = func() (*spool.File, error) { return in.Spool("the file", stream) }
	return &changed
}

func withFile(in *chunk.Input, file *spool.File) *chunk.Input {
	changed := *in
	changed.Stream = file.Stream()
	changed.File = func() (*spool.File, error) { return file, nil }
	return &changed
}
