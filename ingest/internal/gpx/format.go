// Package gpx is the place of GPX.
package gpx

import "plat/ingest/internal/chunk"

// Format recognises no file.
var Format = chunk.Format{Name: "GPX"}
