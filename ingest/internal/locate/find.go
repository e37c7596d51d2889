package locate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

// rank orders the places that a table's geometry may be in, the likeliest first.
type rank uint8

const (
	// WKT is what GIS programs write, and a pair beside it is a centre or a label's place.
	namedWKT rank = iota
	otherWKT
	plainDegrees
	plainXY
	plainGrid
	affixedDegrees
	otherPlain
	affixed
	// bareLetters, as in E and N or start_x and start_y, count only if the values are those of a grid.
	bareLetters
	namedCell
	otherCell
	namedPair
	lettered
	otherPair
	emptyCell
)

// hasNoFirst reports whether columns of this rank are equals, as pickup_lat and dropoff_lat are.
func (r rank) hasNoFirst() bool {
	return r == affixedDegrees || r == affixed || r == bareLetters || r == namedPair || r == otherPair
}

// fit is how well a candidate's samples suit the coordinate system, the best first.
type fit uint8

const (
	fits fit = iota
	otherSystem
	unreadable
)

// candidate is one place that the geometry may be in.
type candidate struct {
	Choice
	// option is the value of geometry-columns that would choose it.
	option string
	rank   rank
	fit    fit
	// points has each sample row's position, which is NaN if it has none. It is nil for lines and polygons.
	points []geo.Point
	// found counts the samples that hold a geometry.
	found int
}

func (c *candidate) chosen() *Choice {
	c.Fits = c.fit == fits
	return &c.Choice
}

// table is the columns with their names taken apart.
type table struct {
	Options
	columns  []Column
	headings []heading
}

// Find chooses the columns that hold the geometry. It refuses a table that has several with equal claims,
// and one that has none with [ErrNotFound]. If Options.Columns is set, that is what it looks for.
func Find(columns []Column, options Options) (*Choice, error) {
	t := &table{Options: options, columns: columns, headings: make([]heading, len(columns))}
	for i, c := range columns {
		t.headings[i] = headingOf(c.Name)
	}
	if options.Columns != "" {
		return t.chosenByUser()
	}
	candidates := slices.Concat(t.namedPairs(), t.cellCandidates())
	if len(candidates) == 0 {
		candidates = t.letteredPair()
	}
	if len(candidates) == 0 {
		return nil, notFound("no column is named like a geometry or holds one: "+
			"call the columns lon and lat, or x and y, or one of them wkt, or name them in geometry-columns. "+
			"The columns are %s", t.listNames())
	}
	t.demoteSparseWKT(candidates)
	slices.SortStableFunc(candidates, func(a, b *candidate) int {
		return cmp.Or(cmp.Compare(a.fit, b.fit), cmp.Compare(a.rank, b.rank))
	})
	return t.choose(candidates[0], candidates[1:])
}

// demoteSparseWKT puts a pair of columns before WKT that few of its rows have, such as Darwin Core's footprintWKT.
func (t *table) demoteSparseWKT(candidates []*candidate) {
	most := 0
	for _, c := range candidates {
		if c.X >= 0 && c.fit == fits {
			most = max(most, c.found)
		}
	}
	for _, c := range candidates {
		if c.rank == otherWKT && 2*len(t.values(c.Columns[0], SampleRows)) < most {
			c.rank = otherCell
		}
	}
}

// maxListed is how many names a message lists.
const maxListed = 12

func (t *table) listNames() string {
	var names []string
	for _, c := range t.columns[:min(len(t.columns), maxListed)] {
		names = append(names, c.Name)
	}
	return fmt.Sprintf("%.40q", names)
}

// choose takes the best candidate unless it has an equal, and notes those that the user might have meant.
func (t *table) choose(best *candidate, others []*candidate) (*Choice, error) {
	var equals, rivals []string
	for _, other := range others {
		option := fmt.Sprintf("%.100q", other.option)
		switch {
		case best.agreesWith(other):
		case other.fit == best.fit && other.rank == best.rank && best.rank.hasNoFirst():
			equals = append(equals, option)
		case t.isRival(best, other):
			rivals = append(rivals, option)
		}
	}
	if len(equals) > 0 {
		return nil, fault.Invalid("the table has several sets of coordinates; set geometry-columns to %.100q or %s",
			best.option, strings.Join(equals[:min(len(equals), maxListed)], " or "))
	}
	for _, rival := range rivals[:min(len(rivals), maxListed)] {
		best.doubt(severalGeometries, "took %.100q, not %s", best.option, rival)
	}
	return best.chosen(), nil
}

func (t *table) isRival(best, other *candidate) bool {
	switch {
	case other.found == 0, other.rank == otherPair:
		return false
	case best.X < 0 && t.headings[best.Columns[0]].joined == "wkt" && other.X >= 0:
		return false // An export, whose properties may well have coordinates.
	case other.fit == otherSystem:
		// The same places in a grid and in degrees are no choice, but Länge and Breite may also be a size.
		return !t.Projected && other.rank < best.rank
	}
	return true
}

// agreesWith reports whether two candidates spell the same points.
func (c *candidate) agreesWith(other *candidate) bool {
	// A position in whole seconds of arc is within half a second of its decimal twin.
	const tolerance = 1.0 / 3600
	near := func(a, b float64) bool { return math.Abs(a-b) <= tolerance }
	maybeSwapped := other.cell.form == pairForm
	compared := false
	for i, p := range c.points[:min(len(c.points), len(other.points))] {
		q := other.points[i]
		if math.IsNaN(p.X) || math.IsNaN(q.X) {
			continue
		}
		same := near(p.X, q.X) && near(p.Y, q.Y) || maybeSwapped && near(p.X, q.Y) && near(p.Y, q.X)
		if !same {
			return false
		}
		compared = true
	}
	return compared
}

// tryPoints reads a candidate's samples as points, and sets how they fit. It reports false if none shows the system.
func (t *table) tryPoints(c *candidate) (shown bool) {
	reader := c.scratchReader()
	cells := make([]string, len(c.Columns))
	var failed, degrees, lengths int
	for row := range t.columns[c.Columns[0]].Samples {
		for i, column := range c.Columns {
			cells[i] = t.sample(column, row)
		}
		p := geo.Point{X: math.NaN(), Y: math.NaN()}
		found, err := reader.read(cells)
		if err != nil && !IsLegend(cells[0]) {
			failed++
		}
		if found && err == nil && len(reader.geometry.XY) > 0 {
			p = reader.geometry.XY[0]
			c.found++
		}
		c.points = append(c.points, p)
		switch {
		case math.IsNaN(p.X), p.X == p.Y && (p.X == 0 || p.X <= -999): // Placeholders.
		case reader.batch.Declared != nil && !t.Projected, mayBeDegrees(p.X) && mayBeDegrees(p.Y):
			degrees++
		default:
			lengths++
		}
	}
	switch {
	case failed > c.found:
		c.fit = unreadable
	case degrees+lengths == 0:
		return false
	case (lengths > degrees) != t.Projected:
		c.fit = otherSystem
	}
	return true
}

func mayBeDegrees(v float64) bool { return math.Abs(v) <= 360 }

func (t *table) sample(column, row int) string {
	if samples := t.columns[column].Samples; row < len(samples) {
		return samples[row]
	}
	return ""
}

// values returns up to limit of a column's samples that are not missing.
func (t *table) values(column, limit int) (values []string) {
	for _, cell := range t.columns[column].Samples {
		if len(values) == limit {
			break
		}
		if !IsMissing(cell) {
			values = append(values, cell)
		}
	}
	return values
}
