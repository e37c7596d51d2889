// Package kml is the place of KML.
package kml

import "plat/ingest/internal/chunk"

// Format recognises no file.
var Format = chunk.Format{Name: "KML"}
