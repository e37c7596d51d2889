package shapefile

import (
	"bytes"
	"unicode/utf8"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
)

// chooseCharset takes the first of: the user's option, the .cpg file, the language byte, UTF-8 if valid, the fallback.
func (t *table) chooseCharset(layer Layer, languageByte byte, warnings *chunk.Warnings) (err error) {
	if layer.Encoding != "" {
		t.charset, err = charset.Option(layer.Encoding)
		return err
	}
	declared, known := charset.CodePage(layer.CodePage, warnings)
	if !known {
		declared, known = charset.ForLanguageByte(languageByte)
	}
	t.charset = declared
	if known && declared.IsUTF8() {
		return nil
	}
	valid, wide, err := t.surveyText()
	switch {
	case known && valid && wide:
		warnings.Add(charset.Doubtful, nil)
	case !known && !valid:
		t.charset = charset.Fallback
		warnings.Add(charset.Assumed, nil)
	}
	return err
}

// surveyText reports whether all the text is UTF-8, and whether any of it is beyond ASCII.
func (t *table) surveyText() (valid, wide bool, err error) {
	check := func(text []byte, width int) bool {
		if charset.IsASCII(text) {
			return true
		}
		whole := text
		if len(text) >= width {
			whole = charset.TrimPartialRune(text)
		}
		wide = wide || !charset.IsASCII(whole)
		// A cut-off character is no evidence either way, until a whole one is seen.
		valid = wide || (valid && len(whole) == len(text))
		return utf8.Valid(whole)
	}
	valid = true
	for _, f := range t.fields {
		if !check(f.name, 10) {
			return false, wide, nil
		}
	}
	step := jobBytes/max(t.rowSize, 1) + 1
	for from := 0; from < t.rows; from += step {
		rows, err := t.readRows(from, from+step)
		if err != nil {
			return false, false, err
		}
		if charset.IsASCII(rows) {
			continue
		}
		for ; len(rows) > 0; rows = rows[t.rowSize:] {
			for _, f := range t.fields {
				if f.kind != 'C' {
					continue
				}
				text := bytes.TrimRight(beforeNUL(f.in(rows)), " ")
				if !check(text, f.size) {
					return false, wide, nil
				}
			}
		}
	}
	return valid, wide, nil
}
