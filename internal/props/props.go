// Package props reads a feature's properties where they lie. Properties are
// kept as the JSON text they came in, so order, nesting and large integers
// survive. Every function here trusts that text to be valid, compact JSON,
// except [Cleaner.Clean], which makes it so.
package props

import (
	"bytes"
	"iter"

	"github.com/go-json-experiment/json/jsontext"

	"plat/internal/jsonscan"
)

// OriginalID is the property that carries an id which cannot be the feature's own.
const OriginalID = "plat:id"

// Value is one JSON value as text. An empty Value is a missing one, and counts as null.
type Value []byte

// Type is a value's JSON type, with integers told from other numbers.
type Type uint8

// The types. An Integer is a number written without fraction or exponent, of any size.
const (
	Null Type = iota
	Boolean
	Integer
	Number
	String
	Array
	Object
)

// String returns the type's name in JSON Schema.
func (t Type) String() string {
	return [...]string{"null", "boolean", "integer", "number", "string", "array", "object"}[t]
}

// Type tells the value's type from its spelling.
func (v Value) Type() Type {
	if len(v) == 0 {
		return Null
	}
	switch v[0] {
	case 'n':
		return Null
	case 't', 'f':
		return Boolean
	case '"':
		return String
	case '[':
		return Array
	case '{':
		return Object
	}
	for _, c := range v[1:] {
		if c < '0' || c > '9' {
			return Number
		}
	}
	return Integer
}

// Text returns a string's content, unescaped, or any other value's JSON. It may share v's bytes.
func (v Value) Text() []byte {
	if len(v) == 0 || v[0] != '"' {
		return v
	}
	if bytes.IndexByte(v, '\\') < 0 {
		return v[1 : len(v)-1]
	}
	// The only possible complaint is a lone surrogate, which becomes U+FFFD.
	text, _ := jsontext.AppendUnquote(nil, v)
	return text
}

// All yields an object's members in order, each name as a JSON string.
// Anything but an object, such as null, has none.
func All(object []byte) iter.Seq2[Value, Value] {
	return func(yield func(name, value Value) bool) {
		if len(object) < 3 || object[0] != '{' {
			return
		}
		for at := 1; at < len(object); {
			colon := stringEnd(object, at)
			end := valueEnd(object, colon+1)
			if !yield(object[at:colon], object[colon+1:end]) {
				return
			}
			at = end + 1
		}
	}
}

// Get returns the first member of that name, or an empty Value.
func Get(object []byte, name string) Value {
	for key, value := range All(object) {
		if string(key.Text()) == name {
			return value
		}
	}
	return nil
}

// First returns the name or value that text starts with. text is the rest of an object.
func First(text []byte) Value {
	if text[0] == '"' {
		// Most strings have no escape.
		if end := jsonscan.PlainEnd(text, 1); text[end] == '"' {
			return text[:end+1]
		}
		return text[:stringEnd(text, 0)]
	}
	if text[0] == '{' || text[0] == '[' {
		return text[:valueEnd(text, 0)]
	}
	if comma := bytes.IndexByte(text, ','); comma >= 0 {
		return text[:comma]
	}
	return text[:len(text)-1]
}

// stringEnd returns the offset just past the string that opens at text[at].
func stringEnd(text []byte, at int) int {
	for at++; text[at] != '"'; at++ {
		if text[at] == '\\' {
			at++
		}
	}
	return at + 1
}

// valueEnd returns the offset of the comma or bracket that follows the value at text[at].
func valueEnd(text []byte, at int) int {
	for depth := 0; ; at++ {
		switch text[at] {
		case '"':
			at = stringEnd(text, at) - 1
		case '{', '[':
			depth++
		case '}', ']':
			if depth == 0 {
				return at
			}
			depth--
		case ',':
			if depth == 0 {
				return at
			}
		}
	}
}
