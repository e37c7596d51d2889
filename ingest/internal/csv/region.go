package csv

import (
	"math"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
)

var shiftedCoordinates = chunk.Kind{
	Name: "shifted-coordinates",
	Message: "Rows lie far from the others, but would not if read one cell further on. " +
		"Check that no separator within a cell has shifted them.",
}

// region is where a table's first rows lie. It shows up a row that a house number has shifted
// without making it too long, as when a spreadsheet has saved all the rows at one width.
type region struct {
	// column is the first of two neighbours that hold the coordinates. It is 0 if no row can be so shifted.
	column int
	// low and high bound the values in each of the two.
	low, high [2]float64
}

func regionOf(rows []row, columns int, geometry *locate.Choice) region {
	first := min(geometry.X, geometry.Y)
	if first <= 0 || max(geometry.X, geometry.Y) != first+1 || first+2 >= columns {
		return region{}
	}
	g := region{column: first}
	for i := range g.low {
		low := math.Inf(1)
		high := math.Inf(-1)
		for _, r := range rows {
			v, isNumber := locate.Number(r.cell(first + i))
			if isNumber && hasDecimalMark(r.cell(first)) {
				low = min(low, v)
				high = max(high, v)
			}
		}
		if low > high {
			return region{}
		}
		margin := max(2, (high-low)/2)
		g.low[i] = low - margin
		g.high[i] = high + margin
	}
	return g
}

func hasDecimalMark(cell string) bool {
	return strings.IndexByte(cell, '.') >= 0 || strings.IndexByte(cell, ',') >= 0
}

// holdsOnlyIfShifted reports whether a row has a whole number for its first coordinate, and the true pair after that.
func (g *region) holdsOnlyIfShifted(cells []string) bool {
	if g.column == 0 || hasDecimalMark(cells[g.column]) {
		return false
	}
	cells = cells[g.column:]
	return hasDecimalMark(cells[1]) && hasDecimalMark(cells[2]) && g.holds(cells[1:]) && !g.holds(cells)
}

// holds reports whether the first two cells are a position within the region.
func (g *region) holds(cells []string) bool {
	for i := range g.low {
		v, isNumber := locate.Number(cells[i])
		if !isNumber || v < g.low[i] || v > g.high[i] {
			return false
		}
	}
	return true
}
