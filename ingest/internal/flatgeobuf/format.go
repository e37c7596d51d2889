// Package flatgeobuf reads and writes FlatGeobuf 3. A file is eight magic bytes, a header, an optional index
// and the features. The header and each feature are FlatBuffers, each after its size in four bytes.
package flatgeobuf

import (
	"encoding/binary"

	"plat/ingest/internal/chunk"
)

// Format is FlatGeobuf.
var Format = chunk.Format{
	Name:       "FlatGeobuf",
	Extensions: map[string]chunk.Rank{".fgb": chunk.Map},
	Recognises: recognises,
	Open:       open,
	Export:     &chunk.Export{Name: "fgb", Extension: ".fgb", MediaType: "application/flatgeobuf", Write: write},
}

const (
	// magic has the major version in its fourth byte, and the patch level in its last.
	magic   = "fgb\x03fgb\x00"
	version = 3
	// prefixBytes is the length of the size before a FlatBuffer.
	prefixBytes = 4
)

var le = binary.LittleEndian

// recognises takes any version that is not a character of text, so that open can name it.
func recognises(head []byte) bool {
	return len(head) >= 4 && string(head[:3]) == "fgb" && head[3] < '\t'
}
