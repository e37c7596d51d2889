package markup

import (
	"bytes"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// labelEndings end the names of fields that are text even when all digits, as a postal code or a colour may be.
var labelEndings = strings.Fields("name code address phone phonenumber color colour sym type")

// IsQuantity reports whether a field that has no declared type is a number: if it is written as one in JSON,
// and is not named like a label. It leaves out exponents, which might be out of range.
func IsQuantity(name, text []byte) bool {
	return len(bytes.Trim(text, "-.0123456789")) == 0 && jsontext.Value(text).IsValid() && !isLabel(name)
}

func isLabel(name []byte) bool {
	isEnding := func(ending string) bool {
		start := len(name) - len(ending)
		return start >= 0 && strings.EqualFold(string(name[start:]), ending)
	}
	return isProse(name) || string(name) == "time" || slices.ContainsFunc(labelEndings, isEnding)
}
