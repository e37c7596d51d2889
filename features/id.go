package features

import (
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"plat/internal/fault"
	"plat/internal/props"
)

// ID names a feature within its collection. It keeps its JSON type, but 7 and
// "7" name the same feature. The zero ID means that the feature has none yet.
type ID struct {
	// json is a number as it was written, or a string in its one shortest spelling.
	json string
}

// IntID returns an integer id.
func IntID(n int64) ID { return ID{strconv.FormatInt(n, 10)} }

// StringID returns a string id.
func StringID(s string) ID { return ID{string(props.AppendString(nil, s))} }

// ParseID reads an id from a URL or a command line: a plain decimal is an
// integer, and anything else, such as 007, is a string.
func ParseID(text string) ID {
	digits := strings.TrimPrefix(text, "-")
	if text == "0" || digits != "" && digits[0] != '0' && strings.Trim(digits, "0123456789") == "" {
		return ID{text}
	}
	return StringID(text)
}

// IsZero reports whether the id is absent.
func (id ID) IsZero() bool { return id.json == "" }

// String returns the id as it stands in a URL, before escaping. Two ids name
// the same feature exactly when their strings are equal.
func (id ID) String() string {
	if strings.Contains(id.json, `\`) {
		return string(props.Value(id.json).Text())
	}
	return id.key()
}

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
		*id = ID{string(text)}
	default:
		return fault.Invalid("an id must be a number or a string, not a JSON %s", kind)
	}
	return nil
}

// key is what two ids of the same feature have in common.
func (id ID) key() string { return idKey(id.json) }

func idKey[Text ~string | ~[]byte](json Text) Text {
	if len(json) > 0 && json[0] == '"' {
		return json[1 : len(json)-1]
	}
	return json
}
