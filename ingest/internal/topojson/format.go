// Package topojson is the place of TopoJSON.
package topojson

import "plat/ingest/internal/chunk"

// Format recognises no file.
var Format = chunk.Format{Name: "TopoJSON"}
