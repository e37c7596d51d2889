package csv

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/bits"
	"strings"
	"unicode/utf8"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

const (
	maxColumns = 10_000
	// surveyCellBytes is how much of a cell it takes to tell its type.
	surveyCellBytes = 64 << 10
	// windowBytes is how much is read at a time. A cell within one window needs no cutting short.
	windowBytes = surveyCellBytes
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
	in     io.Reader
	buffer []byte
	// What has been read and not yet taken is the window and then fresh. That is part of
	// buffer, and becomes the window when a row starts in it, so that cells can be lent out.
	window string
	fresh  []byte
	// filled counts the bytes that have been read, and err is what ended the reading.
	filled int64
	err    error

	dialect
	bounds bounds
	// line counts the lines that have ended.
	line  int
	cells []string
	text  []byte
	ends  []int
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

// isBlank reports whether the row has nothing in it.
func (r *row) isBlank() bool {
	for _, cell := range r.cells {
		if trim(cell) != "" {
			return false
		}
	}
	return true
}

func newLexer(in io.Reader, d dialect, b bounds) *lexer {
	return &lexer{in: in, buffer: make([]byte, windowBytes), dialect: d, bounds: b}
}

// lexerOf reads a text that is all in memory.
func lexerOf(text string, d dialect, b bounds) *lexer {
	return &lexer{window: text, filled: int64(len(text)), err: io.EOF, dialect: d, bounds: b}
}

// exchangeCells gives away the last row's list of cells, for one that the next row may overwrite.
func (l *lexer) exchangeCells(spare []string) []string {
	cells := l.cells
	l.cells = spare
	return cells
}

// offset returns how many bytes have been taken.
func (l *lexer) offset() int64 { return l.filled - int64(len(l.window)+len(l.fresh)) }

// next is read, but passes over blank rows.
func (l *lexer) next() (row, error) {
	for {
		r, err := l.read()
		if err != nil || !r.isBlank() {
			return r, err
		}
	}
}

// trim also takes off the no-break spaces that come with pasted text, NUL padding and DOS's end mark.
func trim(cell string) string {
	if !mayBePadded(cell) {
		return cell
	}
	return strings.TrimSpace(strings.Trim(cell, "\x00\x1a\ufeff\u200b"))
}

func mayBePadded(cell string) bool {
	return cell != "" && (!isVisibleASCII(cell[0]) || !isVisibleASCII(cell[len(cell)-1]))
}

func isVisibleASCII(c byte) bool { return c > ' ' && c < utf8.RuneSelf }

// read returns the next row, or io.EOF. With any other error the row has no cells, unless
// the text ended within it. The list of cells is overwritten by the next call.
func (l *lexer) read() (row, error) {
	if l.window == "" {
		l.window = string(l.fresh)
		l.fresh = nil
	}
	if r, ok := l.readPlain(); ok {
		return r, nil
	}
	return l.readBytewise()
}

// readPlain takes the usual row, whose cells stand in the window as they are. It
// takes nothing of one that is faulty, runs past the window, or has a quote or a line end within quotes.
func (l *lexer) readPlain() (_ row, ok bool) {
	text, separator := l.window, l.separator
	cells := l.cells[:0]
	for at := 0; len(cells) < l.bounds.columns; at++ {
		for at < len(text) && text[at] == ' ' {
			at++
		}
		start := at
		if at < len(text) && text[at] == '"' {
			if l.literal {
				break
			}
			cell, _, closed := strings.Cut(text[at+1:], `"`)
			if !closed || strings.IndexByte(cell, '\n') >= 0 || strings.IndexByte(cell, '\r') >= 0 {
				break
			}
			cells = append(cells, cell)
			at += len(cell) + 2
		} else {
			at = cellEnd(text, at, separator)
			cells = append(cells, text[start:at])
		}
		if at < len(text) && text[at] == separator {
			continue
		}
		ending := lineEnding(text[at:])
		if ending == 0 {
			break
		}
		l.window = text[at+ending:]
		l.cells = cells
		l.line++
		return row{line: l.line, cells: cells, size: at}, true
	}
	return row{}, false
}

// cellEnd returns the offset of the first separator or line end from text[at] on, or len(text).
func cellEnd(text string, at int, separator byte) int {
	const ones = 0x0101010101010101
	// Eight bytes at a step, which spares most cells a mispredicted branch.
	for ; at+8 <= len(text); at += 8 {
		word := binary.LittleEndian.Uint64([]byte(text[at : at+8]))
		// Subtracting sets the high bit of the first byte that is zero.
		found := ((word ^ uint64(separator)*ones) - ones) | ((word ^ '\n'*ones) - ones) | ((word ^ '\r'*ones) - ones)
		found &= ^word & (0x80 * ones)
		if found != 0 {
			return at + bits.TrailingZeros64(found)/8
		}
	}
	for at < len(text) && text[at] != separator && text[at] != '\n' && text[at] != '\r' {
		at++
	}
	return at
}

// lineEnding returns the length of the line ending that text is sure to start with, or 0.
func lineEnding(text string) int {
	switch {
	case strings.HasPrefix(text, "\n"):
		return 1
	case strings.HasPrefix(text, "\r\n"):
		return 2
	case len(text) > 1 && text[0] == '\r':
		return 1
	}
	return 0
}

type lexState int

const (
	cellStart lexState = iota
	unquoted
	quoted
	afterQuote
)

func (l *lexer) readBytewise() (row, error) {
	r := row{line: l.line + 1}
	state := cellStart
	quoteLine := 0 // Where the last quoted cell opened.
	l.text = l.text[:0]
	l.ends = l.ends[:0]
	l.start = 0
	for {
		c, err := l.readByte()
		switch {
		case r.size > l.bounds.rowBytes:
			return r, l.tooLong(r.line, state, quoteLine)
		case err == io.EOF && state == quoted:
			return l.finish(r), badQuote(fault.ErrInvalid, quoteLine, "a quoted cell never ends, or the file is cut off")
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
			_, _ = l.readByte() // It was just peeked.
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
		case c == ' ' && state == cellStart:
			// Space before a cell, even where it is the separator.
		case c == l.separator && len(l.ends)+1 == l.bounds.columns:
			return r, fault.New(fault.ErrTooLarge, "line %d has more than %d columns", r.line, l.bounds.columns)
		case c == l.separator:
			l.ends = append(l.ends, len(l.text))
			l.start = len(l.text)
			state = cellStart
		case c == ' ' && state == afterQuote:
			// Space after a cell.
		case state == afterQuote:
			return r, textAfterQuote(quoteLine, l.line+1)
		case state == cellStart && c == '"' && !l.literal:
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
		return badQuote(fault.ErrTooLarge, quoteLine, fmt.Sprintf("a quoted cell does not end within %d MB", megabytes))
	}
	return fault.New(fault.ErrTooLarge, "line %d is longer than %d MB", line, megabytes)
}

// textAfterQuote names where the cell opened, since a stray quote is closed by the next cell's opening one.
func textAfterQuote(opened, closed int) error {
	if opened == closed {
		return badQuote(fault.ErrInvalid, opened, "text follows a cell's closing quote")
	}
	return badQuote(fault.ErrInvalid, opened,
		fmt.Sprintf("a quoted cell opens here, and text follows its closing quote on line %d", closed))
}

// fill reads unless there are fresh bytes, and reports whether there then are.
func (l *lexer) fill() bool {
	for len(l.fresh) == 0 && l.err == nil {
		var n int
		n, l.err = l.in.Read(l.buffer)
		l.fresh = l.buffer[:n]
		l.filled += int64(n)
	}
	return len(l.fresh) > 0
}

func (l *lexer) readByte() (byte, error) {
	if l.window != "" {
		c := l.window[0]
		l.window = l.window[1:]
		return c, nil
	}
	if len(l.fresh) == 0 && !l.fill() {
		return 0, l.err
	}
	c := l.fresh[0]
	l.fresh = l.fresh[1:]
	return c, nil
}

func (l *lexer) nextIs(c byte) bool {
	if l.window != "" {
		return l.window[0] == c
	}
	return l.fill() && l.fresh[0] == c
}

func (l *lexer) finish(r row) row {
	text := string(l.text)
	start := 0
	l.cells = l.cells[:0]
	for _, end := range l.ends {
		l.cells = append(l.cells, text[start:end])
		start = end
	}
	l.cells = append(l.cells, text[start:])
	if l.literal {
		for i, cell := range l.cells {
			l.cells[i] = unquote(cell)
		}
	}
	r.cells = l.cells
	return r
}
