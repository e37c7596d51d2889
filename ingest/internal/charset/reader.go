package charset

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"plat/ingest/internal/chunk"
)

// marks lists the byte order marks, the longer before its prefix. Nil is UTF-8.
var marks = [...]struct {
	bytes    string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", nil},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// NewReader returns a text file as UTF-8, by its byte order mark, the user's
// option or the look of UTF-16. With none of these, decoded is false and the
// bytes come as they are. head is what in has buffered.
func NewReader(
	in *bufio.Reader, head []byte, option string, warnings *chunk.Warnings,
) (_ io.Reader, decoded bool, err error) {
	var found Charset
	if option != "" {
		found, err = Option(option)
		if err != nil {
			return nil, false, err
		}
		decoded = true
	} else if wide := unmarkedUTF16(head); wide != nil {
		found = Charset{wide}
		decoded = true
	}
	for _, mark := range marks {
		if bytes.HasPrefix(head, []byte(mark.bytes)) {
			found = Charset{mark.encoding}
			decoded = true
			_, err = in.Discard(len(mark.bytes))
			break
		}
	}
	if found.IsUTF8() {
		return in, decoded, err
	}
	return &watchedReader{in: found.Reader(in), warnings: warnings, line: 1}, decoded, err
}

// Declared decodes a stream that names c as its encoding. It warns of bytes that are no characters,
// and of text that looks like UTF-8 after all.
func (c Charset) Declared(in io.Reader, warnings *chunk.Warnings) io.Reader {
	raw := &doubtingReader{in: in, warnings: warnings}
	return &watchedReader{in: c.Reader(raw), warnings: warnings, line: 1}
}

// doubtingReader warns at the end if all that went by was UTF-8, and not just ASCII.
type doubtingReader struct {
	in       io.Reader
	warnings *chunk.Warnings
	evidence Evidence
	// held is a character that the last read cut short.
	held []byte
}

func (r *doubtingReader) Read(into []byte) (int, error) {
	n, err := r.in.Read(into)
	if r.evidence.strays > 0 {
		return n, err
	}
	r.held = append(r.held, into[:n]...)
	whole := TrimPartialRune(r.held)
	r.evidence.Add(whole)
	r.held = append(r.held[:0], r.held[len(whole):]...)
	if err == io.EOF && r.evidence.strays == 0 && r.evidence.characters > 0 {
		r.warnings.Add(Doubtful, nil)
	}
	return n, err
}

// watchedReader warns of each replacement character in decoded text.
type watchedReader struct {
	in       io.Reader
	warnings *chunk.Warnings
	line     int
	// matched is how many of that character's bytes have just gone by.
	matched int
}

func (r *watchedReader) Read(into []byte) (int, error) {
	n, err := r.in.Read(into)
	for _, c := range into[:n] {
		if c == '\n' {
			r.line++
		}
		if c != replacement[r.matched] {
			r.matched = 0
			continue
		}
		r.matched++
		if r.matched == len(replacement) {
			r.matched = 0
			r.warnings.Add(Undecodable, chunk.Line(r.line))
		}
	}
	return n, err
}

// Reader decodes a stream.
func (c Charset) Reader(in io.Reader) io.Reader {
	if c.IsUTF8() {
		return in
	}
	return c.encoding.NewDecoder().Reader(in)
}

// unmarkedUTF16 knows it by mostly ASCII text, in which every other byte is zero.
func unmarkedUTF16(head []byte) encoding.Encoding {
	head = head[:min(len(head), 128)]
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch most := len(head) / 4; {
	case zeros[1] > most && zeros[0] <= 1:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > most && zeros[1] <= 1:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
