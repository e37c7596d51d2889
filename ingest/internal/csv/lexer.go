package csv

import (
	"bufio"
	"io"
	"strings"

	"plat/internal/fault"
)

const (
	maxRowBytes = 512 << 20
	maxColumns  = 10_000
)

// lexer cuts text into rows. Unlike encoding/csv it takes any line ending and a
// quote within an unquoted cell, yet refuses a quoted cell that never ends.
type lexer struct {
	in        *bufio.Reader
	separator byte
	// line counts the lines that have ended.
	line int
	text []byte
	ends []int
}

// row is one record, with the line that it starts on.
type row struct {
	line  int
	cells []string
}

// cell returns a trimmed cell, which is empty if the row lacks the column.
func (r *row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return trim(r.cells[column])
}

func newLexer(in io.Reader, separator byte) *lexer {
	return &lexer{in: bufio.NewReaderSize(in, 64<<10), separator: separator}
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

func (l *lexer) read() (row, error) {
	r := row{line: l.line + 1}
	state := cellStart
	l.text = l.text[:0]
	l.ends = l.ends[:0]
	for {
		c, err := l.in.ReadByte()
		switch {
		case err == io.EOF && state == quoted:
			return l.finish(r), fault.Invalid("line %d: a quoted cell never ends; "+
				"the file is cut off, or a quote within a cell is not doubled", r.line)
		case err == io.EOF && len(l.text)+len(l.ends) > 0:
			return l.finish(r), nil
		case err != nil:
			return r, err
		case len(l.text) > maxRowBytes || len(l.ends) > maxColumns:
			return r, fault.New(fault.ErrTooLarge, "line %d has more than %d MB or %d columns",
				r.line, maxRowBytes>>20, maxColumns)
		}
		lineEnd := c == '\n' || c == '\r' && !l.nextIs('\n')
		if lineEnd {
			l.line++
		}
		switch {
		case state == quoted && c == '"' && l.nextIs('"'):
			_, _ = l.in.Discard(1) // It was just peeked.
			l.text = append(l.text, c)
		case state == quoted && c == '"':
			state = afterQuote
		case state == quoted:
			l.text = append(l.text, c)
		case lineEnd:
			return l.finish(r), nil
		case c == l.separator:
			l.ends = append(l.ends, len(l.text))
			state = cellStart
		case c == '\r', c == ' ' && state != unquoted:
			// Half a line ending, or space around a cell.
		case state == afterQuote:
			return r, fault.Invalid("line %d: text follows a cell's closing quote; "+
				"a quote within a quoted cell must be doubled", l.line+1)
		case state == cellStart && c == '"':
			state = quoted
		default:
			l.text = append(l.text, c)
			state = unquoted
		}
	}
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
