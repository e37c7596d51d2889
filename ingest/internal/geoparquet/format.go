// Package geoparquet is the place of GeoParquet.
package geoparquet

import "plat/ingest/internal/chunk"

// Format recognises no file.
var Format = chunk.Format{Name: "GeoParquet"}
