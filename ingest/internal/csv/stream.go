// Package csv reads tables of points or WKT, as spreadsheets save them.
package csv

import (
	"bytes"
	"io"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

const (
	// headBytes is how much is searched for the header, and maxHeadBytes how much if the lines are long.
	headBytes    = 256 << 10
	maxHeadBytes = 4 << 20
	jobBytes     = 256 << 10
)

var titleRows = chunk.Kind{Name: "skipped-title", Message: "Lines above the header were left out."}

// Options adjust a Stream.
type Options struct {
	// Decoded is set if the text is known to be UTF-8.
	Decoded bool
	// Projected is set if the coordinates are lengths, which can run into thousands.
	Projected bool
	Spool     spool.Func
}

// Stream cuts a table into jobs. It reads the file twice, since a column's type depends on all its cells.
type Stream struct {
	layout
	columns []column
	lexer   *lexer
	// searched is how many bytes the header was looked for in.
	searched int
	// totalLine is the line of a last row that sums up the others, or 0.
	totalLine int
}

// NewStream reads the whole table once.
func NewStream(in io.Reader, options Options, warnings *chunk.Warnings) (*Stream, error) {
	head, err := readHead(in)
	if err != nil {
		return nil, err
	}
	// What is no table at all is refused before it is all stored.
	text := headText(head, options.Decoded)
	if _, err := findLayout(text); err != nil {
		return nil, err
	}
	// Taken as a header alone, it would replace a collection with nothing.
	oneLine := !bytes.ContainsAny(bytes.TrimLeft(text, "\r\n"), "\r\n")
	if oneLine && bytes.ContainsAny(text, "0123456789") {
		return nil, fault.Invalid("the table is all on one line; curl -d removes line breaks, so use -T or --data-binary")
	}
	file, err := options.Spool("the file", io.MultiReader(bytes.NewReader(head), in))
	if err != nil {
		return nil, err
	}
	evidence, err := charset.Weigh(file.Stream())
	if err != nil {
		return nil, err
	}
	source, warning := evidence.Verdict(options.Decoded)
	if warning != nil {
		warnings.Add(*warning, nil)
	}

	s := &Stream{searched: len(head)}
	head, err = io.ReadAll(source.Reader(bytes.NewReader(head)))
	if err != nil {
		return nil, err
	}
	s.layout, err = findLayout(head)
	if err != nil {
		return nil, err
	}
	if err := s.rewind(source.Reader(file.Stream()), surveyedRows, warnings); err != nil {
		return nil, err
	}
	if err := s.survey(warnings); err != nil {
		return nil, err
	}
	if options.Projected && s.coordinatesMayBeThousands() {
		warnings.Add(doubtfulCoordinates, nil)
	}
	return s, s.rewind(source.Reader(file.Stream()), wholeRows, new(chunk.Warnings))
}

// readHead reads the lines that the header may be in, and a row below it.
func readHead(in io.Reader) ([]byte, error) {
	head, err := io.ReadAll(io.LimitReader(in, headBytes))
	lines := max(bytes.Count(head, []byte("\n")), bytes.Count(head, []byte("\r")))
	if err != nil || len(head) < headBytes || lines > maxTitleRows+1 {
		return head, err
	}
	more, err := io.ReadAll(io.LimitReader(in, maxHeadBytes-headBytes))
	return append(head, more...), err
}

// headText decodes the start of a file on its own evidence.
func headText(head []byte, decoded bool) []byte {
	var evidence charset.Evidence
	evidence.Add(charset.TrimPartialRune(head))
	source, _ := evidence.Verdict(decoded)
	text, _ := source.NewDecoder().Decode(head)
	return text
}

// rewind starts a pass just below the header. A title need not be well-formed.
func (s *Stream) rewind(in io.Reader, b bounds, warnings *chunk.Warnings) error {
	s.lexer = newLexer(in, s.separator, b)
	for {
		r, err := s.lexer.next()
		unreadable := err != nil && !fault.HasKind(err)
		atHeader := r.line >= s.header.line
		switch {
		case unreadable, atHeader && err != nil:
			return err
		case atHeader && r.size > s.header.size:
			return fault.New(fault.ErrTooLarge, "line %d: the header does not end within the first %d KB",
				r.line, s.searched>>10)
		case atHeader:
			return nil
		}
		warnings.Add(titleRows, chunk.Line(r.line))
	}
}

// Next returns the next rows.
func (s *Stream) Next() (chunk.Job, error) {
	var rows []row
	for size := 0; size < jobBytes; {
		r, err := s.lexer.next()
		if err == io.EOF && len(rows) > 0 {
			break
		}
		if err != nil {
			return chunk.Job{}, err
		}
		size += r.size + 16*max(len(s.columns), len(r.cells)) // Each cell also takes a string's header.
		if r.line != s.totalLine {
			rows = append(rows, r)
		}
	}
	return chunk.Job{Features: len(rows), Parse: func(batch *chunk.Batch) {
		p := rowParser{Stream: s, batch: batch}
		for i := 0; i < len(rows) && batch.Err == nil; i++ {
			batch.Place = chunk.Line(rows[i].line)
			if err := p.add(rows[i].cells); err != nil {
				batch.Reject(err)
			}
		}
	}}, nil
}
