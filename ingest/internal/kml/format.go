// Package kml reads the placemarks of a KML file, in whatever folders they lie. It follows no link.
package kml

import (
	"bytes"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/markup"
)

// Format knows a file by its root element. A KMZ file is a zip, in which the .kml is the layer; for one with several,
// see [OpenParts].
var Format = chunk.Format{
	Name:       "KML",
	Extensions: map[string]chunk.Rank{".kml": chunk.Data, ".kmz": chunk.Archive},
	Layered:    true,
	Text:       true,
	Recognises: recognises,
	Open:       open,
}

func recognises(head []byte) bool {
	switch markup.Root(head) {
	case "kml", "placemark":
		return true
	case "document", "folder":
		// Other kinds of XML have such roots too.
		return bytes.Contains(head, []byte("<Placemark")) || bytes.Contains(head, []byte("/kml/"))
	}
	return false
}
