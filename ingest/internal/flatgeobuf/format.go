// Package flatgeobuf is the place of FlatGeobuf.
package flatgeobuf

import "plat/ingest/internal/chunk"

// Format recognises no file.
var Format = chunk.Format{Name: "FlatGeobuf"}
