// Package csv reads tables of points or geometries, as spreadsheets save them.
package csv

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
)

const (
	// headBytes is how much is searched for the header, and maxHeadBytes how much if the lines are long.
	headBytes    = 256 << 10
	maxHeadBytes = 4 << 20
	jobBytes     = 256 << 10
)

var titleRows = chunk.Kind{Name: "skipped-title", Message: "Lines above the header were left out."}

// Stream cuts a table into jobs. It reads the file twice, since a column's type depends on all its cells.
type Stream struct {
	layout
	columns []column
	// system is that of the .prj file, or nil.
	system *crs.System
	// open returns the file's text from its start.
	open func() io.Reader
	// parts are those that are still to be handed out, and text stands at the first.
	parts  []part
	text   io.Reader
	buffer []byte
	// searched is how many bytes the header was looked for in.
	searched int
	// footLine is the line of a last row that is no data, such as the sum of the others; or 0.
	footLine int

	// strict is the settings by which a row's validity is tried.
	strict       chunk.Settings
	skipsInvalid bool
	// validOnly is set while a census leaves out the rows that will be skipped.
	validOnly bool
}

// part is a stretch of whole rows, which is parsed as one job.
type part struct {
	// line counts the lines before it.
	line  int
	rows  int
	bytes int64
	// weight is more than its text: each cell, filled or not, becomes a property.
	weight int
}

// open reads the whole table once.
func open(in *chunk.Input) (chunk.Stream, error) {
	in.Heeded.GeometryColumns = true
	head, err := readHead(in.Stream)
	if err != nil {
		return nil, err
	}
	legacy := codePageOf(in)
	// What is no table at all is refused before it is all stored.
	text := headText(head, in.Decoded, legacy)
	in.Declared = systemOf(text, in)
	options := locate.OptionsOf(in)
	first, err := findLayout(text, options)
	encoding := ""
	if first.header.cells == nil {
		encoding = encodingByHeader(head, in.Decoded, options)
	}
	if err != nil && encoding == "" {
		return nil, err
	}
	// Taken as a header alone, it would replace a collection with nothing.
	oneLine := !bytes.ContainsAny(bytes.TrimLeft(text, "\r\n"), "\r\n")
	if oneLine && bytes.ContainsAny(text, "0123456789") {
		return nil, fault.Invalid("the table is all on one line; curl -d removes line breaks, so use -T or --data-binary")
	}
	file, err := in.Spool("the file", io.MultiReader(bytes.NewReader(head), in.Stream))
	if err != nil {
		return nil, err
	}
	source, err := charsetOf(file.Stream(), encoding, legacy, in)
	if err != nil {
		return nil, err
	}

	s := &Stream{
		system:       in.Declared,
		searched:     len(head),
		open:         func() io.Reader { return source.Reader(file.Stream()) },
		buffer:       make([]byte, windowBytes),
		strict:       *in.Settings,
		skipsInvalid: in.SkipInvalid,
	}
	s.strict.SkipInvalid = false
	// Only a boolean cannot be an id. A column of them gives no row one, and so fails the file anyway.
	s.strict.IDProperty = ""
	head, err = io.ReadAll(source.Reader(bytes.NewReader(head)))
	if err != nil {
		return nil, err
	}
	warnings, err := s.prepare(head, options)
	if err != nil {
		return nil, err
	}
	s.geometry.Warn(&warnings)
	if options.Projected && s.coordinatesMayBeThousands() {
		warnings.Add(doubtfulCoordinates, nil)
	}
	in.Warnings.Merge(warnings)
	return s, nil
}

// prepare finds the layout and surveys the rows. If a quote spoils that, it tries taking quotes literally.
func (s *Stream) prepare(head []byte, options locate.Options) (_ chunk.Warnings, err error) {
	s.layout, err = findLayout(head, options)
	if err != nil {
		return nil, err
	}
	warnings, refusal := s.start()
	stray, isQuote := errors.AsType[*quoteError](refusal)
	literal := dialect{separator: s.separator, literal: true}
	if !isQuote || s.literal || !slices.Contains(literalDialects, literal) {
		return warnings, refusal
	}
	if s.header.line == 0 {
		s.dialect = literal
	} else {
		s.layout, err = findLayoutAmong([]dialect{literal}, head, options)
		if err != nil {
			return nil, refusal
		}
	}
	warnings, err = s.start()
	if errors.Is(err, fault.ErrInvalid) {
		return nil, refusal
	}
	warnings.Add(literalQuotes, chunk.Line(stray.line))
	return warnings, err
}

// start surveys the rows, and goes back to the first.
func (s *Stream) start() (warnings chunk.Warnings, err error) {
	rows, err := s.belowHeader(&warnings)
	if err != nil {
		return nil, err
	}
	headerEnd := rows.offset()
	if err := s.survey(rows, &warnings); err != nil {
		return nil, err
	}
	s.text, err = s.textFrom(headerEnd)
	return warnings, err
}

// textFrom returns the file's text from an offset on.
func (s *Stream) textFrom(offset int64) (io.Reader, error) {
	text := s.open()
	_, err := io.CopyN(io.Discard, text, offset)
	return text, err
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

// belowHeader starts a survey just below the header and its legends. A title need not be well-formed.
func (s *Stream) belowHeader(warnings *chunk.Warnings) (*lexer, error) {
	rows := newLexer(s.open(), s.dialect, surveyedRows)
	for line := 0; line < s.lastHeading().line; {
		r, err := rows.next()
		unreadable := err != nil && !fault.HasKind(err)
		atHeader := r.line >= s.header.line
		switch {
		case unreadable, atHeader && err != nil:
			return nil, err
		case r.line == s.header.line && r.size > s.header.size:
			return nil, fault.New(fault.ErrTooLarge, "line %d: the header does not end within the first %d KB",
				r.line, s.searched>>10)
		case !atHeader:
			warnings.Add(titleRows, chunk.Line(r.line))
		case r.line > s.header.line:
			warnings.Add(legendRows, chunk.Line(r.line))
		}
		line = r.line
	}
	return rows, nil
}

// lastHeading returns the last row above the data.
func (l *layout) lastHeading() row {
	if len(l.legends) == 0 {
		return l.header
	}
	return l.legends[len(l.legends)-1]
}

// Next returns the next rows.
func (s *Stream) Next() (chunk.Job, error) {
	if len(s.parts) == 0 {
		return chunk.Job{}, io.EOF
	}
	next := s.parts[0]
	s.parts = s.parts[1:]
	var text strings.Builder
	text.Grow(int(next.bytes))
	if _, err := io.CopyBuffer(&text, io.LimitReader(s.text, next.bytes), s.buffer); err != nil {
		return chunk.Job{}, err
	}
	rows := lexerOf(text.String(), s.dialect, wholeRows)
	rows.line = next.line
	return chunk.Job{Features: next.rows, Parse: func(batch *chunk.Batch) { s.parse(rows, batch) }}, nil
}

func (s *Stream) parse(rows *lexer, batch *chunk.Batch) {
	p := s.newRowParser(batch)
	for batch.Err == nil {
		r, err := rows.next()
		if err == io.EOF || r.line == s.footLine {
			return
		}
		if err != nil {
			batch.Err = err
			return
		}
		batch.Place = chunk.Line(r.line)
		if s.repeatsHeader(r.cells) {
			batch.Warn(headerRows)
			continue
		}
		p.add(r.cells)
	}
}
