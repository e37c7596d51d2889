package csv

import (
	"regexp"
	"slices"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
)

var (
	legendRows = chunk.Kind{Name: "skipped-units", Message: "Rows of units or tags below the header were left out."}
	headerRows = chunk.Kind{Name: "repeated-header", Message: "Rows that repeat the header were left out."}
	footerRow  = chunk.Kind{Name: "skipped-footer", Message: "A last line with a comment or a count of rows was left out."}
)

// isTags reports whether a row is plainly no data, whatever the header: HXL's hashtags, or CF's units.
func isTags(r row) bool {
	tags := 0
	others := 0
	for i := range r.cells {
		switch cell := r.cell(i); {
		case cell == "degrees_north":
			return true
		case len(cell) > 2 && cell[0] == '#' && 'a' <= cell[1] && cell[1] <= 'z':
			tags++
		case cell != "":
			others++
		}
	}
	return tags > 1 && others == 0
}

// isLegend reports whether the first of the rows below the header says something of the columns, and is no data.
func (l *layout) isLegend(r row, below []row) bool {
	g := l.geometry
	switch {
	case l.hasGeometry(r.cells):
		return false
	case locate.IsLegend(r.cell(g.Consumed)), locate.IsLegend(r.cell(g.X)) && locate.IsLegend(r.cell(g.Y)):
		return true
	case r.allMatch(rule), r.allMatch(fieldFormat):
		return true
	}
	return g.X >= 0 && r.allMatch(bracketed) || l.isUnitsOverNumbers(r, below)
}

var (
	// rule is the line that database shells and Markdown draw.
	rule = regexp.MustCompile(`^:?[-=]{3}[-=+]*:?$`)
	// fieldFormat is a width and a type, as in the RDB tables of the USGS.
	fieldFormat = regexp.MustCompile(`^\d+[sdn]$`)
	bracketed   = regexp.MustCompile(`^(\(.*\)|\[.*\])$`)
	footer      = regexp.MustCompile(`^(#.*|\(\d+ rows?( affected)?\)|\d+ rows? selected\.?|\x60{3})$`)
	// unit is narrow, since a first row of data may well lack its position.
	unit = regexp.MustCompile(`(?i)^[(\[]?([kcmµ]?[mgls][23²³]?|ft|kts?|ha|h|min|sec|[hk]?pa|mbar|psu|pp[mbt]|utc|count|` +
		`deg\w*|met(er|re)s|units?|[-%]|°[cf]?|[a-zµ]{1,4}/[a-z]{1,3}[23²³]?|(yy|dd|mm|hh)[-ymdhs/.: ]+)[)\]]?$`)
)

// allMatch reports whether the row has cells, and all that are not empty match.
func (r *row) allMatch(pattern *regexp.Regexp) bool {
	for i := range r.cells {
		if cell := r.cell(i); cell != "" && !pattern.MatchString(cell) {
			return false
		}
	}
	return len(r.cells) > 0
}

// isUnitsOverNumbers reports whether a row has no coordinates, and only units above columns of numbers.
func (l *layout) isUnitsOverNumbers(r row, below []row) bool {
	units := 0
	for i := range r.cells {
		cell := r.cell(i)
		isGeometry := slices.Contains(l.geometry.Columns, i)
		if cell == "" || isGeometry && locate.IsMissing(cell) {
			continue
		}
		if isGeometry || !unit.MatchString(cell) || !hasOnlyNumbers(below, i) {
			return false
		}
		units++
	}
	return units > 0
}

// hasOnlyNumbers lets dates and times count as numbers.
func hasOnlyNumbers(rows []row, column int) (found bool) {
	for _, r := range rows {
		cell := r.cell(column)
		if locate.IsMissing(cell) {
			continue
		}
		if strings.Trim(cell, "0123456789+-.,:/TZ ") != "" {
			return false
		}
		found = true
	}
	return found
}

// repeatsHeader reports whether a row is the header again, as where files were joined end to end.
func (l *layout) repeatsHeader(cells []string) bool {
	names := l.header.cells
	last := len(names) - 1
	if len(cells) != len(names) || cells[last] != names[last] {
		return false
	}
	return slices.EqualFunc(cells, names, func(cell, name string) bool { return trim(cell) == trim(name) })
}

// isFooter reports whether a last row is what a program wrote below the table.
func (l *layout) isFooter(r row) bool {
	isShort := len(r.cells) < len(l.header.cells)
	return isShort && footer.MatchString(r.cell(0)) && !l.hasGeometry(r.cells)
}
