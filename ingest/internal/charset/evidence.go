package charset

import (
	"io"
	"unicode/utf8"

	"plat/ingest/internal/chunk"
)

// Evidence weighs whether text of no declared encoding is UTF-8. The zero value is ready.
type Evidence struct {
	characters, strays int
}

// Add counts the text's multi-byte characters, and the bytes that belong to none.
func (e *Evidence) Add(text []byte) {
	if IsASCII(text) {
		return
	}
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		text = text[size:]
		if size > 1 {
			e.characters++
		} else if r == utf8.RuneError {
			e.strays++
		}
	}
}

// Weigh gathers the evidence of a whole stream.
func Weigh(in io.Reader) (evidence Evidence, err error) {
	buffer := make([]byte, 64<<10)
	held := 0 // The bytes of a character that the last read cut short.
	for {
		n, err := in.Read(buffer[held:])
		if err == io.EOF {
			evidence.Add(buffer[:held+n])
			return evidence, nil
		}
		if err != nil {
			return evidence, err
		}
		whole := TrimPartialRune(buffer[:held+n])
		evidence.Add(whole)
		held = copy(buffer, buffer[len(whole):held+n])
	}
}

// Verdict returns the charset to read the text in, and any warning that this calls
// for. Legacy text seldom forms a UTF-8 character by chance, so a stray byte
// among many characters is damage, not another encoding.
func (e *Evidence) Verdict(declaredUTF8 bool) (Charset, *chunk.Kind) {
	switch {
	case e.strays == 0:
		return Charset{}, nil
	case declaredUTF8 || e.characters > e.strays:
		return Charset{}, &Undecodable
	}
	return Fallback, &Assumed
}

// TrimPartialRune drops a last UTF-8 character that was cut short.
func TrimPartialRune(text []byte) []byte {
	for i := len(text) - 1; i >= 0 && i > len(text)-utf8.UTFMax; i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				return text[:i]
			}
			break
		}
	}
	return text
}
