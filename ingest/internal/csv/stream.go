// Package csv reads tables of points or WKT, as spreadsheets save them.
package csv

import (
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/props"
)

const (
	// headBytes is how much is searched for the header.
	headBytes = 256 << 10
	jobBytes  = 256 << 10
)

var (
	titleRows      = chunk.Kind{Name: "skipped-title", Message: "Lines above the header were left out."}
	doubtfulNumber = chunk.Kind{
		Name:    "numbers-as-text",
		Message: "Columns with numbers such as 1,234 that can be read two ways were kept as text; save them without thousands separators.",
	}
)

// Options adjust a Stream.
type Options struct {
	// Decoded is set if the text is known to be UTF-8.
	Decoded bool
	Spool   spool.Func
}

// Stream cuts a table into jobs. It reads the file twice, since a column's type depends on all its cells.
type Stream struct {
	layout
	columns []column
	lexer   *lexer
}

// NewStream reads the whole table once.
func NewStream(in io.Reader, options Options, warnings *chunk.Warnings) (*Stream, error) {
	head, err := io.ReadAll(io.LimitReader(in, headBytes))
	if err != nil {
		return nil, err
	}
	// What is no table at all is refused before it is all stored.
	if _, err := findLayout(headText(head, options.Decoded)); err != nil {
		return nil, err
	}
	file, err := options.Spool("the file", io.MultiReader(bytes.NewReader(head), in))
	if err != nil {
		return nil, err
	}
	var source charset.Charset
	if valid, err := isUTF8(file.Stream()); err != nil {
		return nil, err
	} else if !valid && options.Decoded {
		warnings.Add(charset.Undecodable, nil)
	} else if !valid {
		source = charset.Fallback
		warnings.Add(charset.Assumed, nil)
	}

	s := &Stream{}
	if head, err = io.ReadAll(source.Reader(bytes.NewReader(head))); err != nil {
		return nil, err
	}
	if s.layout, err = findLayout(head); err != nil {
		return nil, err
	}
	if err := s.rewind(source.Reader(file.Stream()), warnings); err != nil {
		return nil, err
	}
	if err := s.survey(warnings); err != nil {
		return nil, err
	}
	return s, s.rewind(source.Reader(file.Stream()), new(chunk.Warnings))
}

func headText(head []byte, decoded bool) []byte {
	if decoded || utf8.Valid(charset.TrimPartialRune(head)) {
		return head
	}
	text, _ := charset.Fallback.NewDecoder().Decode(head)
	return text
}

func isUTF8(in io.Reader) (bool, error) {
	buffer, held := make([]byte, 64<<10), 0
	for {
		n, err := in.Read(buffer[held:])
		whole := charset.TrimPartialRune(buffer[:held+n])
		if !utf8.Valid(whole) {
			return false, nil
		}
		if held = copy(buffer, buffer[len(whole):held+n]); err == io.EOF {
			return held == 0, nil
		} else if err != nil {
			return false, err
		}
	}
}

// rewind starts a pass just below the header. A title need not be well-formed.
func (s *Stream) rewind(in io.Reader, warnings *chunk.Warnings) error {
	s.lexer = newLexer(in, s.separator)
	for {
		r, err := s.lexer.next()
		if r.line >= s.header.line || err == io.EOF {
			return err
		}
		warnings.Add(titleRows, chunk.Place{Unit: "line", Number: r.line, Offset: -1})
	}
}

// survey names the columns and settles their types.
func (s *Stream) survey(warnings *chunk.Warnings) error {
	s.columns = make([]column, len(s.header.cells))
	for {
		r, err := s.lexer.next()
		if err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		for i, cell := range r.cells[:min(len(r.cells), len(s.columns))] {
			if c, cell := &s.columns[i], trim(cell); cell != "" && c.seen&text == 0 && i != s.wkt {
				c.seen |= spell(cell)
			}
		}
	}
	names, mark := make([]string, len(s.columns)), s.decimalMark()
	for i, cell := range s.header.cells {
		names[i] = trim(cell)
	}
	for i, name := range chunk.UniqueNames(names) {
		c := &s.columns[i]
		// Spreadsheets leave empty columns at the end.
		if i == s.wkt || names[i] == "" && c.seen == 0 {
			continue
		}
		if c.name = props.AppendString(nil, name); name != names[i] {
			warnings.Add(chunk.RenamedField, chunk.Text(fmt.Sprintf("%.80q is now %.80q", names[i], name)))
		}
		if c.settle(mark) {
			warnings.Add(doubtfulNumber, chunk.Text(fmt.Sprintf("column %.80q", name)))
		}
	}
	return nil
}

// decimalMark takes the coordinates' word for it, then any column's that is certain, then the separator's.
func (s *Stream) decimalMark() spelling {
	var sure spelling
	for _, c := range s.columns {
		if c.seen&(certain|text) == certain {
			sure |= c.seen & decimals
		}
	}
	if s.lon >= 0 {
		if shown := (s.columns[s.lon].seen | s.columns[s.lat].seen) & decimals; shown != 0 {
			sure = shown
		}
	}
	switch {
	case sure == pointDecimal || sure == commaDecimal:
		return sure
	case sure == 0 && s.separator != ';':
		return pointDecimal
	}
	return 0
}

// Next returns the next rows.
func (s *Stream) Next() (chunk.Job, error) {
	var rows []row
	for size := 0; size < jobBytes; size += len(s.lexer.text) + 16*len(s.columns) {
		r, err := s.lexer.next()
		if err == io.EOF && len(rows) > 0 {
			break
		} else if err != nil {
			return chunk.Job{}, err
		}
		rows = append(rows, r)
	}
	return chunk.Job{Parse: func(batch *chunk.Batch) {
		p := rowParser{Stream: s, batch: batch}
		for i := 0; i < len(rows) && batch.Err == nil; i++ {
			batch.Place = chunk.Place{Unit: "line", Number: rows[i].line, Offset: -1}
			if err := p.add(rows[i].cells); err != nil {
				batch.Reject(err)
			}
		}
	}}, nil
}
