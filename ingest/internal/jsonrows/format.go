// Package jsonrows is the place of JSON rows.
package jsonrows

import "plat/ingest/internal/chunk"

// Format recognises no file.
var Format = chunk.Format{Name: "JSON rows"}
