package props

import (
	"slices"

	"github.com/go-json-experiment/json/jsontext"
)

// AppendString appends text as a JSON string. Invalid UTF-8 becomes U+FFFD.
func AppendString[Text ~string | ~[]byte](dst []byte, text Text) []byte {
	if !isPlainASCII(text) {
		dst, _ = jsontext.AppendQuote(dst, text)
		return dst
	}
	dst = slices.Grow(dst, len(text)+2)
	dst = append(dst, '"')
	dst = append(dst, text...)
	return append(dst, '"')
}

// isPlainASCII reports whether text can stand between quotes as it is.
func isPlainASCII[Text ~string | ~[]byte](text Text) bool {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			return false
		}
	}
	return true
}

// AppendName starts a member of an object, whose text so far begins with its brace. name is a JSON string.
func AppendName(object []byte, name Value) []byte {
	if len(object) > 1 {
		object = append(object, ',')
	}
	object = append(object, name...)
	return append(object, ':')
}

// Builder writes an object member by member. The zero value is ready.
type Builder struct {
	text []byte
}

// Add appends a member; name is a JSON string.
func (b *Builder) Add(name, value Value) {
	if len(b.text) == 0 {
		b.text = append(b.text, '{')
	}
	b.text = AppendName(b.text, name)
	b.text = append(b.text, value...)
}

// Object ends the object and returns it.
func (b *Builder) Object() []byte {
	if len(b.text) == 0 {
		return []byte("{}")
	}
	return append(b.text, '}')
}

// With returns a copy of object in which name has the value, in its old place or else last.
func With(object []byte, name string, value Value) []byte {
	var out Builder
	found := false
	for key, old := range All(object) {
		if string(key.Text()) == name {
			old = value
			found = true
		}
		out.Add(key, old)
	}
	if !found {
		out.Add(AppendString(nil, name), value)
	}
	return out.Object()
}

// Merge applies a JSON merge patch (RFC 7396). Members keep their order, and new ones go last.
func Merge(target, patch Value) Value {
	if patch.Type() != Object {
		return patch
	}
	changes := map[string]Value{}
	for name, value := range All(patch) {
		changes[string(name.Text())] = value
	}
	var out Builder
	applied := map[string]bool{}
	apply := func(name, old Value) {
		key := string(name.Text())
		change, changed := changes[key]
		switch {
		case !changed:
			out.Add(name, old)
		case !applied[key] && change.Type() != Null:
			out.Add(name, Merge(old, change))
		}
		applied[key] = true
	}
	for name, old := range All(target) {
		apply(name, old)
	}
	for name := range All(patch) {
		apply(name, nil)
	}
	return out.Object()
}
