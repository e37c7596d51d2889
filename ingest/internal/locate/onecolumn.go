package locate

import (
	"math"
	"strings"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkt"
)

// formSamples is how many values it takes to tell what a column holds.
const formSamples = 8

// cellCandidates lets the values decide: a column of any name may hold geometry, and one called "shape" may not.
func (t *table) cellCandidates() (candidates []*candidate) {
	for i, h := range t.headings {
		named := geometryNames[h.joined]
		values := t.values(i, formSamples)
		form := t.columnForm(i, values)
		if form == noForm && (!named || len(values) > 0) {
			continue
		}
		c := t.cellCandidate(i, form, anyAxis)
		c.Named = named
		switch {
		case form == wktForm && named, form == noForm && h.joined == "wkt":
			c.rank = namedWKT
		case form == wktForm:
			c.rank = otherWKT
		case form == noForm:
			c.rank = emptyCell
			c.fit = unreadable
		case form == pairForm && h.suggestsPosition():
			c.rank = namedPair
		case form == pairForm:
			c.rank = otherPair
		case named:
			c.rank = namedCell
		default:
			c.rank = otherCell
		}
		t.tryCells(c, values)
		if c.rank != otherPair || c.fit == fits {
			candidates = append(candidates, c)
		}
	}
	return candidates
}

// columnForm returns the form of a column's first value. Under a fitting name, it may be that of a later one.
func (t *table) columnForm(column int, values []string) form {
	h := t.headings[column]
	name := t.columns[column].Name
	if len(values) == 0 || h.joined == "" {
		return noForm
	}
	found := t.sampleForm(values[0], h)
	expected := geometryNames[h.joined] || strings.HasPrefix(h.joined, "location")
	for _, cell := range values[1:] {
		// If the row below has the same name, this one is a title.
		if found == noForm && expected && !geometryNames[headingOf(values[0]).joined] {
			found = t.sampleForm(cell, h)
		}
	}
	if found != noForm && t.sampleForm(name, h) != noForm {
		return noForm // The header is a row of data.
	}
	return found
}

// sampleForm is stricter than reading is, as codes and other numbers can start as geometry does.
func (t *table) sampleForm(cell string, h heading) form {
	found := formOf(cell)
	if found == wkbForm && len(cell) < wholeBytes && !geometryNames[h.joined] {
		reader := new(Choice).scratchReader()
		if reader.readWKB(cell) != nil {
			return noForm
		}
	}
	if found != noForm {
		return found
	}
	p, ok := notation{projected: t.Projected}.parsePair(cell)
	switch {
	case !ok || p.missing:
		return noForm
	case p.evident, p.bracket != 0 && h.suggestsPosition(), h.firstAxis() != anyAxis:
		return pairForm
	}
	return noForm
}

// cellCandidate makes the candidate of one column. first is the axis that its pairs start with, if that is known.
func (t *table) cellCandidate(column int, f form, first axis) *candidate {
	name := t.columns[column].Name
	c := &candidate{Choice: Choice{Columns: []int{column}, Consumed: column, X: -1, Y: -1, Named: true}, option: name}
	c.cell = cellColumn{name: name, form: f, notation: notation{projected: t.Projected}}
	if f == noForm && first == anyAxis {
		c.cell.form = wktForm
	}
	if f == pairForm || first != anyAxis {
		c.Consumed = -1
		t.orderPairs(c, first)
	}
	return c
}

// orderPairs goes by the column's name, then by a number that is too large for a latitude, and last by custom.
func (t *table) orderPairs(c *candidate, first axis) {
	column := c.Columns[0]
	if first == anyAxis {
		first = t.headings[column].firstAxis()
	}
	isLongitude := func(c coordinate) bool { return math.Abs(c.value) > 90 && mayBeDegrees(c.value) }
	custom := anyAxis
	for _, cell := range t.values(column, SampleRows) {
		p, ok := c.cell.parsePair(cell)
		c.cell.addresses = c.cell.addresses || ok && p.afterText
		switch {
		case !ok || p.missing || p.first.axis != anyAxis || first != anyAxis:
		case t.Projected || !mayBeDegrees(p.first.value) && p.first.value > 0:
			custom = eastward
		case isLongitude(p.first):
			first = eastward
		case isLongitude(p.second):
			first = northward
		case p.bracket == '[', strings.Count(cell, ",") == 2 && !strings.Contains(cell, " "): // GeoJSON's and KML's.
			custom = eastward
		default:
			custom = northward
		}
	}
	if first == anyAxis && custom != anyAxis {
		first = custom
		c.doubt(assumedOrder, "column %.80q was read as %s", c.cell.name, orderNames[first])
	}
	c.cell.latitudeFirst = first != eastward
}

var orderNames = map[axis]string{eastward: "lonlat", northward: "latlon"}

// tryCells weighs a column of points as a pair of columns is. Lines and polygons are taken on trust.
func (t *table) tryCells(c *candidate, values []string) {
	for _, cell := range t.columns[c.Columns[0]].Samples {
		if isShape(cell) {
			c.found = len(values)
			return
		}
	}
	t.tryPoints(c)
	if c.fit == unreadable && c.rank <= otherWKT {
		c.fit = fits // Its errors are worth seeing.
	}
}

// isShape reports whether a cell holds a geometry other than a point.
func isShape(cell string) bool {
	switch formOf(cell) {
	case wktForm:
		_, text := splitSRID(cell)
		return wkt.KindAt(text) != geo.KindPoint
	case wkbForm:
		return wkbKind(cell) != geo.KindPoint
	case geoJSONForm:
		return !strings.Contains(cell, `"Point"`) && !strings.Contains(cell, "'Point'")
	default:
		return false
	}
}
