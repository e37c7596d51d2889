// Package charset names and decodes the text encodings that map files come in.
package charset

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"plat/ingest/internal/chunk"
)

// Charset is an encoding. The zero value is UTF-8.
type Charset struct {
	encoding decodable
}

// decodable is the half of [encoding.Encoding] that reads.
type decodable interface {
	NewDecoder() *encoding.Decoder
}

// Fallback is the guess for text that is not UTF-8 and declares nothing.
var Fallback = Charset{charmap.Windows1252}

// The warnings about text.
var (
	Assumed = chunk.Kind{
		Name: "assumed-encoding",
		Message: "The text is not UTF-8 and names no encoding, so it was read as Windows-1252; " +
			"if it looks wrong, set encoding.",
	}
	Doubtful = chunk.Kind{
		Name: "doubtful-encoding",
		Message: "The text was decoded as the file declares, but it looks like UTF-8; " +
			"if it reads wrong, set encoding=utf-8.",
	}
	Undecodable = chunk.Kind{
		Name: "undecodable-text",
		Message: "Bytes that are not characters in the file's encoding were replaced or dropped; " +
			"if text looks wrong, set encoding.",
	}
)

// IsUTF8 reports whether the charset is UTF-8, which needs no decoding.
func (c Charset) IsUTF8() bool { return c.encoding == nil }

// Decoder decodes short texts. It is for one goroutine.
type Decoder struct {
	decoder *encoding.Decoder
}

// NewDecoder returns a decoder for an encoding that includes ASCII.
func (c Charset) NewDecoder() *Decoder {
	if c.IsUTF8() {
		return &Decoder{}
	}
	return &Decoder{c.encoding.NewDecoder()}
}

var replacement = []byte(string(utf8.RuneError))

// Decode returns UTF-8, which may be raw itself, and whether every byte was understood.
func (d *Decoder) Decode(raw []byte) (text []byte, intact bool) {
	if IsASCII(raw) || d.decoder == nil && utf8.Valid(raw) {
		return raw, true
	}
	if d.decoder == nil {
		return bytes.ToValidUTF8(TrimPartialRune(raw), replacement), false
	}
	text, err := d.decoder.Bytes(raw)
	return text, err == nil && !bytes.Contains(text, replacement)
}

// IsASCII reports whether no byte has its high bit set.
func IsASCII(text []byte) bool {
	var all uint64
	for ; len(text) >= 8; text = text[8:] {
		all |= binary.LittleEndian.Uint64(text)
	}
	for _, c := range text {
		all |= uint64(c)
	}
	return all&0x8080808080808080 == 0
}
