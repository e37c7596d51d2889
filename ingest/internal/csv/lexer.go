package csv

import (
	"bufio"
	"io"
	"math"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

const (
	maxColumns = 10_000
	// surveyCellBytes is how much of a cell it takes to tell its type.
	surveyCellBytes = 64 << 10
)

// bounds limit what a lexer reads and holds.
type bounds struct {
	// A row past rowBytes or columns is refused. A cell past cellBytes is cut short.
	rowBytes, columns, cellBytes int
}

var (
	// wholeRows is for the pass that makes features.
	wholeRows = bounds{rowBytes: chunk.MaxFeatureBytes, columns: maxColumns, cellBytes: math.MaxInt}
	// surveyedRows is for the pass before it, which so finds a stray quote without holding all that follows.
	surveyedRows = bounds{rowBytes: chunk.MaxFeatureBytes, columns: maxColumns, cellBytes: surveyCellBytes}
	// headRows lets a header that is too wide be found, so that it is refused as that.
	headRows = bounds{rowBytes: math.MaxInt, columns: math.MaxInt, cellBytes: surveyCellBytes}
)

// lexer cuts text into rows. Unlike encoding/csv it takes any line ending and a
// quote within an unquoted cell, yet refuses a quoted cell that never ends.
type lexer struct {
	in        *bufio.Reader
	separator byte
	bounds    bounds
	// line counts the lines that have ended.
	line int
	text []byte
	ends []int
	// start is where in text the present cell begins.
	start int
}

// row is one record, with the line that it starts on.
type row struct {
	line  int
	cells []string
	// size is its length in the text, without the line ending.
	size int
}

// cell returns a trimmed cell, which is empty if the row lacks the column.
func (r *row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return trim(r.cells[column])
}

func newLexer(in io.Reader, separator byte, b bounds) *lexer {
	return &lexer{in: bufio.NewReaderSize(in, 64<<10), separator: separator, bounds: b}
}

// next returns the next row that has something in it, or io.EOF. With any other
// error the row has no cells, unless the text ended within it.
func (l *lexer) next() (row, error) {
	for {
		r, err := l.read()
		if err != nil {
			return r, err
		}
		for _, cell := range r.cells {
			if trim(cell) != "" {
				return r, nil
			}
		}
	}
}

// trim also takes off the no-break spaces that come with pasted text, NUL padding and DOS's end mark.
func trim(cell string) string {
	return strings.TrimSpace(strings.Trim(cell, "\x00\x1a\ufeff\u200b"))
}

type lexState int

const (
	cellStart lexState = iota
	unquoted
	quoted
	afterQuote
)

const quoteAdvice = "a quote within a quoted cell must be doubled, and a cell that starts with one must be quoted"

func (l *lexer) read() (row, error) {
	r := row{line: l.line + 1}
	state := cellStart
	quoteLine := 0 // Where the last quoted cell opened.
	l.text = l.text[:0]
	l.ends = l.ends[:0]
	l.start = 0
	for {
		c, err := l.in.ReadByte()
		switch {
		case r.size > l.bounds.rowBytes:
			return r, l.tooLong(r.line, state, quoteLine)
		case err == io.EOF && state == quoted:
			return l.finish(r), fault.Invalid("line %d: a quoted cell never ends; the file is cut off, or %s",
				quoteLine, quoteAdvice)
		case err == io.EOF && len(l.text)+len(l.ends) > 0:
			return l.finish(r), nil
		case err != nil:
			return r, err
		}
		lineEnd := c == '\n' || c == '\r' && !l.nextIs('\n')
		if lineEnd {
			l.line++
		}
		switch {
		case state == quoted && c == '"' && l.nextIs('"'):
			_, _ = l.in.Discard(1) // It was just peeked.
			r.size++
			l.keep(c)
		case state == quoted && c == '"':
			state = afterQuote
		case state == quoted:
			l.keep(c)
		case lineEnd:
			return l.finish(r), nil
		case c == '\r':
			continue // Half a line ending.
		case c == l.separator && len(l.ends)+1 == l.bounds.columns:
			return r, fault.New(fault.ErrTooLarge, "line %d has more than %d columns", r.line, l.bounds.columns)
		case c == l.separator:
			l.ends = append(l.ends, len(l.text))
			l.start = len(l.text)
			state = cellStart
		case c == ' ' && state != unquoted:
			// Space around a cell.
		case state == afterQuote:
			return r, textAfterQuote(quoteLine, l.line+1)
		case state == cellStart && c == '"':
			state = quoted
			quoteLine = l.line + 1
		default:
			l.keep(c)
			state = unquoted
		}
		r.size++
	}
}

// keep adds a byte to the present cell. A mark stands for all that is cut
// from one, padding aside, so that what is left is not taken for a number.
func (l *lexer) keep(c byte) {
	switch size := len(l.text) - l.start; {
	case size < l.bounds.cellBytes:
		l.text = append(l.text, c)
	case size == l.bounds.cellBytes && c > ' ':
		l.text = append(l.text, '?')
	}
}

func (l *lexer) tooLong(line int, state lexState, quoteLine int) error {
	megabytes := l.bounds.rowBytes >> 20
	if state == quoted {
		return fault.New(fault.ErrTooLarge, "line %d: a quoted cell does not end within %d MB; %s",
			quoteLine, megabytes, quoteAdvice)
	}
	return fault.New(fault.ErrTooLarge, "line %d is longer than %d MB", line, megabytes)
}

// textAfterQuote names where the cell opened, since a stray quote is closed by the next cell's opening one.
func textAfterQuote(opened, closed int) error {
	if opened == closed {
		return fault.Invalid("line %d: text follows a cell's closing quote; %s", opened, quoteAdvice)
	}
	return fault.Invalid("line %d: a quoted cell opens here, and text follows its closing quote on line %d; %s",
		opened, closed, quoteAdvice)
}

func (l *lexer) nextIs(c byte) bool {
	next, _ := l.in.Peek(1)
	return len(next) == 1 && next[0] == c
}

func (l *lexer) finish(r row) row {
	text := string(l.text)
	start := 0
	r.cells = make([]string, 0, len(l.ends)+1)
	for _, end := range append(l.ends, len(text)) {
		r.cells = append(r.cells, text[start:end])
		start = end
	}
	return r
}
