// Package topojson reads TopoJSON, in which lines and rings are lists of shared arcs.
//
// Members may come in any order, so a first pass notes where the objects and each arc lie in the file.
// Jobs then read an arc's text from there whenever a geometry uses it.
package topojson

import (
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
)

// Format takes a file that starts with a topology.
var Format = chunk.Format{
	Name:       "TopoJSON",
	Extensions: map[string]chunk.Rank{".topojson": chunk.Map},
	Layered:    true,
	Text:       true,
	Recognises: func(head []byte) bool { return jsonfile.KindOf(head) == jsonfile.TopoJSON },
	Open:       open,
}
