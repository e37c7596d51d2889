// Package typed writes the values of a binary format's typed columns as JSON.
package typed

import (
	"encoding/base64"
	"math"
	"strconv"
	"unicode/utf8"

	"plat/ingest/internal/chunk"
	"plat/internal/geometry/geo"
	"plat/internal/jsonscan"
	"plat/internal/props"
)

var (
	// NoSystem is for a file that leaves its coordinate system open.
	NoSystem = chunk.Kind{
		Name: "assumed-crs",
		Message: "The file does not say what its coordinate system is, so the coordinates were taken as " +
			"WGS 84 longitude and latitude; if they are not, set source-crs.",
	}
	// BadValue is for a value that is kept, but not as its column's type.
	BadValue = chunk.Kind{Name: "bad-value", Message: "Values that do not fit their field's type were kept as text."}

	binaryAsText = chunk.Kind{Name: "binary-as-text", Message: "Binary values became text in Base64."}
	notUTF8      = chunk.Kind{
		Name:    "undecodable-text",
		Message: "The format's text must be UTF-8; bytes that are not were replaced.",
	}
)

// AppendFloat appends the shortest number that reads back as a float of 32 or 64 bits.
// A whole one keeps a ".0", so that its column has one type.
func AppendFloat(dst []byte, value float64, bits int, batch *chunk.Batch) []byte {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		batch.Warn(chunk.NotFinite)
		return append(dst, "null"...)
	}
	if bits == 32 {
		var room [32]byte
		digits := strconv.AppendFloat(room[:0], value, 'e', -1, 32)
		value, _ = strconv.ParseFloat(string(digits), 64)
	}
	start := len(dst)
	dst = geo.AppendNumber(dst, value)
	if value == math.Trunc(value) && props.Value(dst[start:]).Type() == props.Integer {
		dst = append(dst, ".0"...)
	}
	return dst
}

// AppendText appends a string.
func AppendText(dst, text []byte, batch *chunk.Batch) []byte {
	if !utf8.Valid(text) {
		batch.Warn(notUTF8)
	}
	return props.AppendString(dst, text)
}

// AppendJSON appends the value that text spells, or else text as a string.
func AppendJSON(dst, text []byte, batch *chunk.Batch) []byte {
	if len(text) == 0 {
		return append(dst, "null"...)
	}
	scanner := jsonscan.Scanner{Text: text, Context: batch.Context}
	out := scanner.AppendValue(dst)
	scanner.End()
	if scanner.Err != nil || !utf8.Valid(text) || depth(out[len(dst):]) > maxDepth {
		batch.Warn(BadValue)
		return AppendText(dst, text, batch)
	}
	if scanner.NotFinite > 0 {
		batch.Warn(chunk.NotFinite)
	}
	return out
}

// maxDepth leaves room for the objects and arrays that a value stands in.
const maxDepth = jsonscan.MaxDepth / 2

// depth returns how deeply valid JSON nests.
func depth(text []byte) (deepest int) {
	level := 0
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '[' || c == '{':
			level++
			deepest = max(deepest, level)
		case c == ']' || c == '}':
			level--
		}
	}
	return deepest
}

// AppendBinary appends bytes as a string in Base64.
func AppendBinary(dst, data []byte, batch *chunk.Batch) []byte {
	batch.Warn(binaryAsText)
	dst = append(dst, '"')
	dst = base64.StdEncoding.AppendEncode(dst, data)
	return append(dst, '"')
}
