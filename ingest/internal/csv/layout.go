package csv

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"plat/ingest/internal/locate"
	"plat/internal/fault"
)

const (
	// maxTitleRows is how far down the header may be.
	maxTitleRows = 50
	// maxLegendRows is how many rows of units, tags or types may follow it.
	maxLegendRows = 3
	// maxSampleCells bounds the work on each row that may be the header of a very wide table.
	maxSampleCells   = 100_000
	maxSpacedColumns = maxSampleCells / maxTitleRows
)

// layout is how a table is laid out.
type layout struct {
	dialect
	// header is on line 0 if the file has none.
	header row
	// legends are the rows of units or tags below the header.
	legends  []row
	geometry *locate.Choice
	usual    profile
	region   region
}

// findLayout tries quotes as CSV has them, then as plain text, then spaces for separators, and last no header.
func findLayout(head []byte, options locate.Options) (layout, error) {
	l, err := findLayoutAmong(quotingDialects, head, options)
	if l.header.cells != nil {
		return l, err
	}
	if literal, err := findLayoutAmong(literalDialects, head, options); err == nil {
		return literal, nil
	}
	if spaced, err := findSpacedLayout(head, options); !errors.Is(err, locate.ErrNotFound) {
		return spaced, err
	}
	if bare, found := findBareLayout(head, options); found {
		return bare, nil
	}
	return l, err
}

// findSpacedLayout wants a first row that bears the header out, since any sentence is words between spaces.
func findSpacedLayout(head []byte, options locate.Options) (layout, error) {
	rows := firstRows(head, spaces)
	for i, r := range rows[:min(len(rows), maxTitleRows+1)] {
		if len(r.cells) > maxSpacedColumns {
			break
		}
		l := layout{dialect: spaces, header: r}
		err := l.findGeometry(rows[i+1:], options)
		data := rows[i+1+len(l.legends):]
		if errors.Is(err, locate.ErrNotFound) || len(data) == 0 || filled(data[0].cells) != filled(r.cells) {
			continue
		}
		if err != nil || l.hasGeometry(data[0].cells) {
			return l, err
		}
	}
	return layout{}, locate.ErrNotFound
}

// findBareLayout is for a table with no header, whose columns the user has named by their places.
func findBareLayout(head []byte, options locate.Options) (_ layout, found bool) {
	if !strings.HasPrefix(options.Columns, "field_") {
		return layout{}, false
	}
	var best layout
	for _, d := range append(slices.Clone(quotingDialects), spaces) {
		rows := firstRows(head, d)
		if len(rows) == 0 || len(rows[0].cells) <= len(best.header.cells) || d == spaces && found {
			continue
		}
		l := layout{dialect: d}
		for i := range min(len(rows[0].cells), maxColumns) {
			l.header.cells = append(l.header.cells, "field_"+strconv.Itoa(i+1))
		}
		err := l.findGeometry(rows, options)
		if err == nil && slices.ContainsFunc(rows, func(r row) bool { return l.hasGeometry(r.cells) }) {
			best = l
			found = true
		}
	}
	return best, found
}

// filled counts a row's cells up to the last that is not empty.
func filled(cells []string) int {
	count := len(cells)
	for count > 0 && trim(cells[count-1]) == "" {
		count--
	}
	return count
}

// findLayoutAmong looks for the first row that heads a geometry, in the dialect that gives it the most cells.
func findLayoutAmong(dialects []dialect, head []byte, options locate.Options) (layout, error) {
	var best layout
	var refusal error
	var widest []row
	for _, d := range dialects {
		rows := firstRows(head, d)
		if len(rows) > 0 && (widest == nil || len(rows[0].cells) > len(widest[0].cells)) {
			widest = rows
		}
		l, err := findHeader(rows, len(best.header.cells), options)
		if len(l.header.cells) > len(best.header.cells) {
			best = l
			best.dialect = d
			refusal = err
		}
	}
	if best.header.cells == nil {
		return best, noGeometry(widest, options)
	}
	return best, refusal
}

// findHeader returns a layout with no header if there is none, or none could have more cells than toBeat.
func findHeader(rows []row, toBeat int, options locate.Options) (layout, error) {
	candidates := rows[:min(len(rows), maxTitleRows+1)]
	if !slices.ContainsFunc(candidates, func(r row) bool { return len(r.cells) > toBeat }) {
		return layout{}, nil
	}
	tried := 0
	for i, r := range candidates {
		l := layout{header: r}
		err := l.findGeometry(rows[i+1:], options)
		if !errors.Is(err, locate.ErrNotFound) {
			return l, err
		}
		tried += len(r.cells)
		if tried > maxSampleCells {
			break
		}
	}
	return layout{}, nil
}

func noGeometry(rows []row, options locate.Options) error {
	var start []string
	if len(rows) > 0 {
		start = rows[0].cells[:min(len(rows[0].cells), 12)]
	}
	if options.Columns != "" {
		return fault.Invalid("geometry-columns is %.100q, which is not a column of the table, or two as x,y. "+
			"It starts with %.40q", options.Columns, start)
	}
	return fault.Invalid("the file is in no map format that Plat reads, and as CSV it has no header that names a "+
		"geometry: call the columns lon and lat, or x and y, or one of them wkt, or name them in geometry-columns "+
		"(without a header they are field_1, field_2 and so on). It starts with %.40q", start)
}

// firstRows passes over errors: a title need not be well-formed, and the last row may be cut short.
func firstRows(head []byte, d dialect) (rows []row) {
	lexer := newLexer(bytes.NewReader(head), d, headRows)
	for len(rows) <= maxTitleRows+locate.SampleRows {
		r, err := lexer.next()
		if err == io.EOF && len(head) >= headBytes && len(rows) > maxTitleRows {
			return rows[:len(rows)-1] // Half a number would be a false sample.
		}
		if err == io.EOF {
			break
		}
		r.cells = slices.Clone(r.cells)
		rows = append(rows, r)
	}
	return rows
}

// stated matches a title's "Latitude: 40.5", which heads no column.
var stated = regexp.MustCompile(`[:= ] *[-+]?\d+\.\d`)

// findGeometry completes a layout from its header and the rows below that.
func (l *layout) findGeometry(below []row, options locate.Options) (err error) {
	if len(below) > 0 && isTags(below[0]) {
		l.legends = below[:1]
	}
	for {
		data := below[len(l.legends):]
		l.geometry, err = locate.Find(l.sampleColumns(data), options)
		switch {
		case err != nil:
			return err
		case stated.MatchString(l.header.cell(l.geometry.X)) && stated.MatchString(l.header.cell(l.geometry.Y)):
			return locate.ErrNotFound
		case len(data) > 0 && len(l.legends) < maxLegendRows && l.isLegend(data[0], data[1:]):
			l.legends = below[:len(l.legends)+1]
		case !l.geometry.Named && len(data[0].cells) > len(l.header.cells):
			return locate.ErrNotFound // It is a title.
		case l.isUncut():
			return locate.ErrNotFound
		default:
			l.usual = newProfile(len(l.header.cells), data, l.geometry)
			l.region = regionOf(data, len(l.header.cells), l.geometry)
			return nil
		}
	}
}

// isUncut reports whether what looks like one column of pairs is several columns with another separator.
func (l *layout) isUncut() bool {
	if len(l.header.cells) > 1 || l.geometry.Consumed >= 0 {
		return false
	}
	name := l.header.cell(0)
	return strings.ContainsAny(name, ",;\t|") || len(strings.Fields(name)) > 2
}

func (l *layout) sampleColumns(rows []row) []locate.Column {
	columns := make([]locate.Column, min(len(l.header.cells), maxSampleCells))
	rows = rows[:min(len(rows), locate.SampleRows, maxSampleCells/max(len(columns), 1))]
	samples := make([]string, 0, len(columns)*len(rows))
	for i := range columns {
		columns[i].Name = l.header.cell(i)
		if len(l.legends) > 0 {
			columns[i].Legend = l.legends[0].cell(i)
		}
		for k := range rows {
			samples = append(samples, rows[k].cell(i))
		}
		columns[i].Samples = samples[i*len(rows):]
	}
	return columns
}

// geometryCells appends those of a row's cells that its geometry is read from.
func (l *layout) geometryCells(dst, cells []string) []string {
	r := row{cells: cells}
	for _, column := range l.geometry.Columns {
		dst = append(dst, r.cell(column))
	}
	return dst
}

// hasGeometry reports whether a row's cells spell one.
func (l *layout) hasGeometry(cells []string) bool {
	found, err := l.geometry.Try(l.geometryCells(nil, cells))
	return found && err == nil
}
