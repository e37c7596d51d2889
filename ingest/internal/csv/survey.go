package csv

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"

	"plat/ingest/internal/chunk"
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

// survey names the columns and settles their types.
func (s *Stream) survey(warnings *chunk.Warnings) error {
	s.columns = make([]column, len(s.header.cells))
	if err := s.surveyRows(warnings); err != nil {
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
		if i == s.wkt || names[i] == "" && c.seen == 0 {
			continue
		}
		c.name = props.AppendString(nil, name)
		warnings.Renamed(names[i], name)
		doubtful := c.settle(mark)
		if doubtful {
			warnings.Add(doubtfulNumber, chunk.Text(fmt.Sprintf("column %.80q", name)))
		} else if c.kind != props.String && c.seen&missing != 0 {
			warnings.Add(missingValue, chunk.Text(fmt.Sprintf("column %.80q", name)))
		}
	}
	return nil
}

// surveyRows stays one row behind, to keep a last row of totals out of the columns' types.
func (s *Stream) surveyRows(warnings *chunk.Warnings) error {
	var last row
	var sum [2]float64
	for {
		next, err := s.lexer.next()
		if err != nil && err != io.EOF {
			return err
		}
		if err == io.EOF && s.isTotal(last, sum) {
			s.totalLine = last.line
			warnings.Add(totalRow, chunk.Line(last.line))
			return nil
		}
		for i, cell := range last.cells[:min(len(last.cells), len(s.columns))] {
			c := &s.columns[i]
			cell = trim(cell)
			if cell != "" && c.seen&text == 0 && i != s.wkt {
				c.seen |= spell(cell)
			}
		}
		if err == io.EOF {
			return nil
		}
		x, y := s.position(last)
		sum[0] += x
		sum[1] += y
		last = next
	}
}

// position is 0, 0 where there is none.
func (s *Stream) position(r row) (x, y float64) {
	x, _ = parseCoordinate(r.cell(s.lon))
	y, _ = parseCoordinate(r.cell(s.lat))
	return x, y
}

var totalLabel = regexp.MustCompile(`(?i)^(grand )?(totals?|totale|totaal|sum|summe|gesamt):?$`)

// isTotal wants more than the label, which is also a chain of filling stations:
// no position, or one that is the sum of the others.
func (s *Stream) isTotal(r row, sum [2]float64) bool {
	x, y := s.position(r)
	unplaced := !isWKT(r.cell(s.wkt)) && x == 0 && y == 0
	labelled := slices.ContainsFunc(r.cells, func(cell string) bool { return totalLabel.MatchString(trim(cell)) })
	followsSeveral := r.line > s.header.line+2
	isSum := s.lon >= 0 && followsSeveral && math.Abs(x-sum[0])+math.Abs(y-sum[1]) < 0.01
	return labelled && (unplaced || isSum)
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

// coordinatesMayBeThousands reports whether every mark in the coordinates could as well
// group digits. A point does so only where the separator hints at decimal commas.
func (s *Stream) coordinatesMayBeThousands() bool {
	if s.lon < 0 {
		return false
	}
	seen := s.columns[s.lon].seen | s.columns[s.lat].seen
	mayGroup := seen&commaDecimal != 0 || (seen&pointDecimal != 0 && s.separator == ';')
	return mayGroup && seen&certain == 0
}
