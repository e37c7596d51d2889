// Package geoparquet reads GeoParquet, and any other Parquet table that has a geometry.
//
// parquet-go decodes the footer and the page headers. Its readers of pages allocate whatever a count in the file
// asks for, so values are decoded here, one at a time, and no count causes an allocation.
package geoparquet

import (
	"bytes"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

const (
	magic          = "PAR1"
	encryptedMagic = "PARE"
)

// Format takes encrypted files too, to say that they are.
var Format = chunk.Format{
	Name:       "GeoParquet",
	Extensions: map[string]chunk.Rank{".parquet": chunk.Map, ".geoparquet": chunk.Map},
	Recognises: recognises,
	Open:       open,
}

// recognises passes over a table of text whose first column is called PAR1 or PARENT.
func recognises(head []byte) bool {
	marked := bytes.HasPrefix(head, []byte(magic)) || bytes.HasPrefix(head, []byte(encryptedMagic))
	return marked && bytes.IndexByte(head, 0) >= 0
}

func damaged(format string, args ...any) error {
	return fault.Invalid("the Parquet file is damaged: "+format, args...)
}

func encrypted() error {
	return fault.Invalid("the Parquet file is encrypted; save it again without encryption")
}
