package csv

import (
	"io"
	"unicode/utf8"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
)

var headerEncoding = chunk.Kind{
	Name: charset.Assumed.Name,
	Message: "The text is not UTF-8, and was read in the encoding in which its header names a geometry. " +
		"If it looks wrong, set encoding.",
}

// legacyEncodings are those of the languages whose words for coordinates Windows-1252 would garble.
var legacyEncodings = [...]string{
	"shift_jis", "gbk", "big5", "euc-kr", "euc-jp", "windows-1251", "ibm866", "koi8-r",
	"windows-1250", "windows-1253", "windows-1255", "windows-1256", "windows-874",
}

// codePageOf returns the encoding that a .cpg file names, or nil. It serves only text that is not UTF-8, since a
// table that is saved again leaves its .cpg as it was.
func codePageOf(in *chunk.Input) *charset.Charset {
	if in.CodePage == "" || in.Decoded {
		return nil
	}
	named, known := charset.CodePage(in.CodePage, in.Warnings)
	if !known || named.IsUTF8() {
		return nil
	}
	return &named
}

// verdict is that of the evidence, with legacy in place of a guess unless it is nil.
func verdict(evidence charset.Evidence, decoded bool, legacy *charset.Charset) (charset.Charset, *chunk.Kind) {
	source, warning := evidence.Verdict(decoded)
	if legacy != nil && !source.IsUTF8() {
		return *legacy, nil
	}
	return source, warning
}

// headText decodes the start of a file on its own evidence.
func headText(head []byte, decoded bool, legacy *charset.Charset) []byte {
	var evidence charset.Evidence
	evidence.Add(charset.TrimPartialRune(head))
	source, _ := verdict(evidence, decoded, legacy)
	text, _ := source.NewDecoder().Decode(head)
	return text
}

// encodingByHeader is for a table in which no header was found. It returns the name of an encoding that shows one,
// or "". Another encoding all but never makes 経度 or Долгота of some bytes by chance.
func encodingByHeader(head []byte, decoded bool, options locate.Options) string {
	head = head[:min(len(head), windowBytes)]
	if decoded || utf8.Valid(charset.TrimPartialRune(head)) {
		return ""
	}
	for _, name := range legacyEncodings {
		source, _ := charset.Lookup(name)
		text, _ := source.NewDecoder().Decode(head)
		l, _ := findLayoutAmong(quotingDialects, text, options)
		if l.header.cells != nil {
			return name
		}
	}
	return ""
}

// charsetOf weighs all of a file's text, unless its header has shown the encoding.
func charsetOf(text io.Reader, shown string, legacy *charset.Charset, in *chunk.Input) (charset.Charset, error) {
	if shown != "" {
		in.Warnings.Add(headerEncoding, chunk.Text(shown))
		return charset.Option(shown)
	}
	evidence, err := charset.Weigh(text)
	if err != nil {
		return charset.Charset{}, err
	}
	source, warning := verdict(evidence, in.Decoded, legacy)
	if warning != nil {
		in.Warnings.Add(*warning, nil)
	}
	return source, nil
}
