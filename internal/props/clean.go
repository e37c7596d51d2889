package props

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"plat/internal/fault"
	"plat/internal/jsonscan"
)

// Cleaner checks properties that come from outside. The zero value is ready.
type Cleaner struct {
	buffer []byte
}

// Clean returns the properties as the compact JSON that this package trusts:
// the same slice if they already are. No text at all stands for null.
func (c *Cleaner) Clean(text []byte) ([]byte, error) {
	if len(text) == 0 {
		return []byte("null"), nil
	}
	if jsonscan.FlatObject(text) == len(text) && (isShortASCII(text) || utf8.Valid(text)) {
		return text, nil
	}
	s := jsonscan.Scanner{Text: text}
	c.buffer = s.AppendValue(c.buffer[:0])
	s.End()
	switch {
	case s.Err != nil:
		return nil, fault.Invalid("the properties are not valid JSON: %w", s.Err)
	case !utf8.Valid(text):
		return nil, fault.Invalid("the properties are not valid UTF-8")
	case c.buffer[0] != '{' && c.buffer[0] != 'n':
		return nil, fault.Invalid("the properties must be an object or null, not a JSON %s", Value(c.buffer).Type())
	case bytes.Equal(c.buffer, text):
		return text, nil
	}
	return bytes.Clone(c.buffer), nil
}

// isShortASCII is a quicker way to know that text of a usual size is UTF-8. It has no loop over single bytes.
func isShortASCII(text []byte) bool {
	if len(text) < 8 || len(text) > 256 {
		return false
	}
	all := binary.LittleEndian.Uint64(text[len(text)-8:])
	for ; len(text) >= 8; text = text[8:] {
		all |= binary.LittleEndian.Uint64(text)
	}
	return all&0x8080808080808080 == 0
}
