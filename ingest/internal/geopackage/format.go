// Package geopackage reads and writes GeoPackage, the OGC's layout for features in an SQLite database.
//
// SQLite never sees the file system: each database is one run of bytes behind a VFS of its own.
package geopackage

import (
	"bytes"

	"plat/ingest/internal/chunk"
)

// Format takes any SQLite database, so that it can say why one is no GeoPackage.
var Format = chunk.Format{
	Name:       "GeoPackage",
	Extensions: map[string]chunk.Rank{".gpkg": chunk.Map},
	Layered:    true,
	Recognises: func(head []byte) bool { return bytes.HasPrefix(head, []byte("SQLite format 3\x00")) },
	Open:       open,
	Export: &chunk.Export{
		Name:      "gpkg",
		Extension: ".gpkg",
		MediaType: "application/geopackage+sqlite3",
		Write:     write,
	},
}

// An export ends a column's description with these sentences, from which an import undoes what the format forced.
const (
	noteID      = "Holds the feature's id in Plat, where that is no integer."
	noteRenamed = "Renamed by Plat; the title is the property's name."
	notePadded  = "Plat added the milliseconds."
)

const jsonType = "application/json"
