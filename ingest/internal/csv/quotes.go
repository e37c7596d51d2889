package csv

import (
	"slices"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
	"plat/internal/fault"
)

// dialect is how text is cut into cells.
type dialect struct {
	separator byte
	// literal is set if quotes protect nothing, as databases and GBIF write tabs: each line is a row.
	literal bool
}

var (
	quotingDialects = []dialect{{separator: ','}, {separator: ';'}, {separator: '\t'}, {separator: '|'}}
	// Text is full of commas and semicolons, so a table that is cut by them cannot do without quotes.
	literalDialects = []dialect{{separator: '\t', literal: true}, {separator: '|', literal: true}}
	// spaces is as instruments and models write tables: a run of spaces is one separator.
	spaces = dialect{separator: ' '}
)

var literalQuotes = chunk.Kind{
	Name:    "literal-quotes",
	Message: "A quote opens a cell without enclosing it, so each line was read as a row and such quotes were kept as text.",
}

const quoteAdvice = "a quote within a quoted cell must be doubled, and a cell that starts with one must be quoted"

// quoteError is the refusal of a quote, which a literal dialect may yet read.
type quoteError struct {
	line  int
	cause error
}

func (e *quoteError) Error() string { return e.cause.Error() }
func (e *quoteError) Unwrap() error { return e.cause }

// badQuote refuses the quoted cell that opens on a line.
func badQuote(kind error, line int, what string) error {
	return &quoteError{line: line, cause: fault.New(kind, "line %d: %s; %s", line, what, quoteAdvice)}
}

// unquote takes the quotes off a cell of a literal dialect, if they enclose it as CSV would have them.
func unquote(cell string) string {
	if !strings.HasPrefix(cell, `"`) {
		return cell
	}
	inner, closed := strings.CutSuffix(strings.TrimRight(cell[1:], " "), `"`)
	if !closed || strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
		return cell
	}
	return strings.ReplaceAll(inner, `""`, `"`)
}

// checkQuotes is for a row that is short or has several lines. It refuses one in which two stray quotes, such as
// those of "Old mill and pipe 2", have made one cell of many; or in a literal dialect, a piece of a quoted cell.
func (l *layout) checkQuotes(r row) error {
	separator := string(l.separator)
	width := len(l.header.cells)
	if l.literal {
		if l.hasGeometry(r.cells) || !slices.ContainsFunc(r.cells, hasOddQuotes) {
			return nil
		}
		return badQuote(fault.ErrInvalid, r.line, "the row is short, and has a quote without its partner")
	}
	if !slices.ContainsFunc(r.cells, func(cell string) bool { return strings.Contains(cell, separator) }) {
		return nil
	}
	const enough = 20
	lines := 0
	rows := 0
	for line := range strings.FieldsFuncSeq(strings.Join(r.cells, separator), isLineEnd) {
		lines++
		if l.isWholeRow(strings.SplitN(line, separator, width+1)) {
			rows++
		}
		if lines == enough {
			break
		}
	}
	switch {
	case rows > 1 && 2*rows > lines:
		return badQuote(fault.ErrInvalid, r.line, "a quoted cell opens in this row and swallows the rows below it")
	case rows == 1 && lines == 1 && l.fillsRowUnquoted(r.cells):
		return badQuote(fault.ErrInvalid, r.line, "a quoted cell swallows the cells beside it")
	}
	return nil
}

// fillsRowUnquoted reports whether a short row lacks just the cells that it has within quotes. Text
// often has commas, so for those it also takes a geometry that is out of its place.
func (l *layout) fillsRowUnquoted(cells []string) bool {
	separators := strings.Count(strings.Join(cells, ""), string(l.separator))
	return len(cells)+separators == len(l.header.cells) && (l.separator == '\t' || !l.hasGeometry(cells))
}

func hasOddQuotes(cell string) bool { return strings.Count(cell, `"`)%2 == 1 }

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' }

// isWholeRow reports whether the cells of a line could be a row of the table on their own.
func (l *layout) isWholeRow(cells []string) bool {
	if l.hasGeometry(cells) {
		return true
	}
	return len(cells) == len(l.header.cells) && slices.ContainsFunc(l.geometryCells(nil, cells), locate.IsMissing)
}
