package csv

import (
	"fmt"
	"slices"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
)

var surplusCells = chunk.Kind{
	Name: "surplus-cells",
	Message: "Rows have more cells than the header. The last were empty and were left out; " +
		"check that no separator within a cell has shifted the others.",
}

// look is a set of the rough kinds of value.
type look uint8

const (
	looksEmpty look = 1 << iota
	looksWhole
	looksDecimal
	looksText
)

func lookOf(cell string) look {
	_, isNumber := locate.Number(cell)
	switch {
	case cell == "":
		return looksEmpty
	case !isNumber:
		return looksText
	case strings.ContainsAny(cell, ".,"):
		return looksDecimal
	}
	return looksWhole
}

// profile is what a table's first rows are like. It tells a needless separator
// at the end of a row from one within a cell, which shifts the cells after it.
type profile struct {
	// width is that of the narrowest row that fills the header, and looks has each column's in such rows.
	width int
	looks []look
	// common is the width of most rows.
	common int
}

func newProfile(columns int, rows []row, geometry *locate.Choice) profile {
	p := profile{looks: make([]look, columns)}
	counts := map[int]int{}
	for _, r := range rows {
		width := len(r.cells)
		if width >= columns && (p.width == 0 || width < p.width) {
			p.width = width
		}
		counts[width]++
		if 2*counts[width] > len(rows) {
			p.common = width
		}
	}
	for _, r := range rows {
		if len(r.cells) != p.width {
			continue
		}
		for i := range p.looks {
			p.looks[i] |= lookOf(r.cell(i))
		}
	}
	if p.width > columns && p.isShifted(geometry) {
		return profile{width: columns, looks: make([]look, columns)}
	}
	p.width = max(p.width, columns)
	return p
}

// isShifted reports whether all the rows have a house number, say, where their two decimals should start.
func (p *profile) isShifted(geometry *locate.Choice) bool {
	first := min(geometry.X, geometry.Y)
	return first > 0 && first+2 < len(p.looks) && p.looks[first-1]&looksText != 0 &&
		slices.Equal(p.looks[first:first+3], []look{looksWhole, looksDecimal, looksDecimal})
}

// oddness is 1 for a cell unlike all that its column was seen to have, and else 0.
func (p *profile) oddness(column int, cell string) int {
	if p.looks[column]&lookOf(cell) == 0 {
		return 1
	}
	return 0
}

// mayJoin reports whether some cells could be the pieces of one in a column: text, or a number such as 1,234.
func (p *profile) mayJoin(column int, pieces []string) bool {
	if p.looks[column]&^looksEmpty == 0 || p.looks[column]&looksText != 0 {
		return pieces[0] != "" && pieces[len(pieces)-1] != ""
	}
	return lookOf(pieces[0]) == looksWhole && leadingDigits(pieces[len(pieces)-1]) > 0
}

// likeliestSplit returns the column in which a split cell would best explain a row's surplus, or -1.
// gain is how many fewer of the cells would then be odd.
func (p *profile) likeliestSplit(cells []string, surplus int) (split, gain int) {
	split = -1
	after := 0 // The gain in the columns after the present one.
	for column := len(p.looks) - 1; column >= 0; column-- {
		if p.mayJoin(column, cells[column:column+surplus+1]) && (split < 0 || after >= gain) {
			split = column
			gain = after
		}
		after += p.oddness(column, cells[column]) - p.oddness(column, cells[column+surplus])
	}
	return split, gain
}

// checkSurplus refuses a row of trimmed cells, more than the header's, unless the surplus is empty and
// has shifted nothing. doubtful is set where the row is likelier sound than shifted, but could be either.
func (l *layout) checkSurplus(cells []string) (doubtful bool, err error) {
	columns := len(l.header.cells)
	if slices.ContainsFunc(cells[columns:], func(cell string) bool { return cell != "" }) {
		return false, l.tooManyCells(cells)
	}
	surplus := len(cells) - l.usual.width
	if surplus <= 0 {
		return false, nil
	}
	split, gain := l.usual.likeliestSplit(cells, surplus)
	if split < 0 {
		return false, nil
	}
	shifted := slices.Concat(cells[:split+1], cells[split+1+surplus:])
	movesGeometry := split < slices.Max(l.geometry.Columns)
	if movesGeometry && !l.hasGeometry(shifted) {
		return false, nil
	}
	if gain > 0 || gain == 0 && movesGeometry && len(cells) != l.usual.common {
		return false, l.tooManyCells(cells)
	}
	return gain == 0 || movesGeometry, nil
}

func (l *layout) tooManyCells(cells []string) error {
	return fmt.Errorf("the row has %d cells and the header %d; a cell that holds %q must be quoted",
		len(cells), len(l.header.cells), l.separator)
}
