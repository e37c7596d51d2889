package csv

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
	"plat/internal/props"
)

var (
	totalRow     = chunk.Kind{Name: "skipped-total", Message: "A last row of totals was left out."}
	missingValue = chunk.Kind{
		Name:    "missing-value",
		Message: "Cells such as n/a, NaN and #DIV/0! in columns of numbers became null.",
	}
	doubtfulNumber = chunk.Kind{
		Name: "numbers-as-text",
		Message: "Columns with numbers such as 1,234 that can be read two ways were kept as text; " +
			"save them without thousands separators.",
	}
	doubtfulCoordinates = chunk.Kind{
		Name: "doubtful-coordinates",
		Message: "Projected coordinates such as 532,100 were read as decimals; " +
			"if they are thousands, save them without separators.",
	}
)

// survey names the columns, settles their types, and divides the rows into parts.
func (s *Stream) survey(rows *lexer, warnings *chunk.Warnings) error {
	s.columns = make([]column, len(s.header.cells))
	if err := s.surveyRows(rows, warnings); err != nil {
		return err
	}
	mark := s.decimalMark()
	names := make([]string, len(s.columns))
	for i, cell := range s.header.cells {
		names[i] = trim(cell)
	}
	for i, name := range chunk.UniqueNames(names) {
		c := &s.columns[i]
		// Spreadsheets leave empty columns at the end.
		if i == s.geometry.Consumed || names[i] == "" && c.seen == 0 {
			continue
		}
		c.label = append(props.AppendString(nil, name), ':')
		warnings.Renamed(names[i], name)
		c.isCoordinate = i == s.geometry.X || i == s.geometry.Y
		doubtful := c.settle(mark)
		if doubtful {
			warnings.Add(doubtfulNumber, chunk.Text(fmt.Sprintf("column %.80q", name)))
		} else if c.kind != props.String && c.seen&missing != 0 && !c.isCoordinate {
			warnings.Add(missingValue, chunk.Text(fmt.Sprintf("column %.80q", name)))
		}
	}
	return nil
}

// surveyRows keeps a last row of totals, and rows that will be skipped, out of the columns' types.
func (s *Stream) surveyRows(rows *lexer, warnings *chunk.Warnings) error {
	found, err := s.takeCensus(rows.offset(), rows.line)
	if err != nil {
		return err
	}
	// Judging a row takes all of it, which is safe to hold only once no quote has proved to be stray.
	if s.skipsInvalid {
		s.validOnly = true
		found, err = s.takeCensus(rows.offset(), rows.line)
		if err != nil {
			return err
		}
	}
	isTotal, err := s.isTotal(found.last)
	if err != nil {
		return err
	}
	switch {
	case isTotal:
		s.footLine = found.last.line
		warnings.Add(totalRow, chunk.Line(found.last.line))
	case s.isFooter(found.last):
		s.footLine = found.last.line
		warnings.Add(footerRow, chunk.Line(found.last.line))
	default:
		found.note(found.last.cells)
	}
	for i, seen := range found.seen {
		s.columns[i].seen = seen
	}
	s.parts = found.parts
	return nil
}

// position is 0, 0 where there is none.
func (s *Stream) position(r row) (x, y float64) {
	x, _ = locate.Number(r.cell(s.geometry.X))
	y, _ = locate.Number(r.cell(s.geometry.Y))
	return x, y
}

var totalLabel = regexp.MustCompile(`(?i)^(grand )?(totals?|totale|totaal|sum|summe|gesamt):?$`)

// isTotal wants more than the label, which is also a chain of filling stations:
// no position, or one that is the sum of the others.
func (s *Stream) isTotal(r row) (bool, error) {
	if !slices.ContainsFunc(r.cells, func(cell string) bool { return totalLabel.MatchString(trim(cell)) }) {
		return false, nil
	}
	x, y := s.position(r)
	_, isNumber := locate.Number(r.cell(s.geometry.X))
	if x == 0 && y == 0 && (isNumber || !s.hasGeometry(r.cells)) {
		return true, nil
	}
	followsSeveral := r.line > s.lastHeading().line+2
	if s.geometry.X < 0 || !followsSeveral {
		return false, nil
	}
	sumX, sumY, err := s.sumPositions(r.line)
	return math.Abs(x-sumX)+math.Abs(y-sumY) < 0.01, err
}

// sumPositions adds up the rows above a line. Few files need that, so it takes a pass of its own.
func (s *Stream) sumPositions(line int) (sumX, sumY float64, err error) {
	rows, err := s.belowHeader(new(chunk.Warnings))
	if err != nil {
		return 0, 0, err
	}
	for {
		r, err := rows.next()
		if err != nil || r.line == line {
			return sumX, sumY, err
		}
		x, y := s.position(r)
		sumX += x
		sumY += y
	}
}

// decimalMark takes the coordinates' word for it, then any column's that is certain, then the separator's.
func (s *Stream) decimalMark() spelling {
	var sure spelling
	for _, c := range s.columns {
		if c.seen&(certain|text) == certain {
			sure |= c.seen & decimals
		}
	}
	if s.geometry.X >= 0 {
		if shown := (s.columns[s.geometry.X].seen | s.columns[s.geometry.Y].seen) & decimals; shown != 0 {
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

// coordinatesMayBeThousands reports whether every mark in the coordinates could as well
// group digits. A point does so only where the separator hints at decimal commas.
func (s *Stream) coordinatesMayBeThousands() bool {
	if s.geometry.X < 0 {
		return false
	}
	seen := s.columns[s.geometry.X].seen | s.columns[s.geometry.Y].seen
	mayGroup := seen&commaDecimal != 0 || (seen&pointDecimal != 0 && s.separator == ';')
	return mayGroup && seen&certain == 0
}
