// Package geopackage is the place of GeoPackage.
package geopackage

import "plat/ingest/internal/chunk"

// Format recognises no file.
var Format = chunk.Format{Name: "GeoPackage"}
