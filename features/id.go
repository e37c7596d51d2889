package features

import (
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"plat/features/internal/layer"
	"plat/internal/fault"
	"plat/internal/props"
)

// ID names a feature within its collection. It keeps its JSON type, but 7 and
// "7" name the same feature. The zero ID means that the feature has none yet.
type ID struct {
	json layer.ID
}

// IntID returns an integer id.
func IntID(n int64) ID { return ID{layer.IntID(n)} }

// StringID returns a string id.
func StringID(s string) ID { return ID{layer.ID(props.AppendString(nil, s))} }

// ParseID reads an id from a URL or a command line: a plain decimal is an
// integer, and anything else, such as 007, is a string.
func ParseID(text string) ID {
	digits := strings.TrimPrefix(text, "-")
	plain := digits != "" && digits[0] != '0' && strings.Trim(digits, "0123456789") == ""
	if plain || text == "0" {
		return ID{layer.ID(text)}
	}
	return StringID(text)
}

// IsZero reports whether the id is absent.
func (id ID) IsZero() bool { return id.json == "" }

// String returns the id as it stands in a URL, before escaping. Two ids name
// the same feature exactly when their strings are equal.
func (id ID) String() string { return id.json.String() }

// MarshalJSON returns the number or string, or null for the zero ID.
func (id ID) MarshalJSON() ([]byte, error) {
	if id.IsZero() {
		return []byte("null"), nil
	}
	return []byte(id.json), nil
}

// UnmarshalJSON accepts a number, a string or null.
func (id *ID) UnmarshalJSON(text []byte) error {
	value := props.Value(text)
	if !jsontext.Value(text).IsValid() {
		return fault.Invalid("the id %.40q is not valid JSON", text)
	}
	switch kind := value.Type(); kind {
	case props.Null:
		*id = ID{}
	case props.String:
		*id = StringID(string(value.Text()))
	case props.Integer, props.Number:
		*id = ID{layer.ID(text)}
	default:
		return fault.Invalid("an id must be a number or a string, not a JSON %s", kind)
	}
	return nil
}
