// Package esrijson is the place of Esri JSON.
package esrijson

import "plat/ingest/internal/chunk"

// Format recognises no file.
var Format = chunk.Format{Name: "Esri JSON"}
