// Package esrijson reads the JSON that ArcGIS services and tools write: feature sets, and their features alone.
package esrijson

import (
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
)

// Format takes a file that starts with a feature set, a feature, or the error that a service sends in their place.
var Format = chunk.Format{
	Name:       "Esri JSON",
	Extensions: map[string]chunk.Rank{".esrijson": chunk.Map},
	Text:       true,
	Recognises: func(head []byte) bool { return jsonfile.KindOf(head) == jsonfile.Esri },
	Open:       open,
}
