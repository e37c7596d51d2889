package locate

import (
	"cmp"
	"slices"
	"strings"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

var latitudeFirst = chunk.Kind{
	Name:    "latitude-first",
	Message: "The first of geometry-columns is named like a latitude, but was read as x, the longitude.",
}

// chosenByUser reads geometry-columns: NAME, NAME:latlon, NAME:lonlat or X,Y. A name may itself hold a comma.
func (t *table) chosenByUser() (*Choice, error) {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = c.Name
	}
	names = chunk.UniqueNames(names)
	if column := findName(names, t.Columns); column >= 0 {
		return t.chosenColumn(column, anyAxis), nil
	}
	for first, order := range orderNames {
		name, found := strings.CutSuffix(t.Columns, ":"+order)
		if column := findName(names, name); found && column >= 0 {
			return t.chosenColumn(column, first), nil
		}
	}
	const mostCommas = 8
	parts := strings.SplitN(t.Columns, ",", mostCommas)
	for at := 1; at < len(parts); at++ {
		x := findName(names, strings.Join(parts[:at], ","))
		y := findName(names, strings.Join(parts[at:], ","))
		if x >= 0 && y >= 0 {
			return t.chosenPair(x, y)
		}
	}
	return nil, notFound("geometry-columns is %.100q, which is not one of the columns, or two as x,y. They are %s",
		t.Columns, t.listNames())
}

// findName minds letter case only where that tells names apart. It returns -1 for none.
func findName(names []string, wanted string) int {
	wanted = strings.TrimSpace(wanted)
	if i := slices.Index(names, wanted); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
}

func (t *table) chosenColumn(column int, first axis) *Choice {
	found := noForm
	for _, cell := range t.values(column, SampleRows) {
		found = cmp.Or(formOf(cell), pairForm)
		if found != pairForm {
			break
		}
	}
	c := t.cellCandidate(column, found, first)
	t.tryCells(c, t.values(column, formSamples))
	return c.chosen()
}

func (t *table) chosenPair(x, y int) (*Choice, error) {
	if x == y {
		return nil, fault.Invalid("geometry-columns names %.100q twice", t.columns[x].Name)
	}
	c := t.pairCandidate(x, y)
	isLatitude := func(r role) bool { return r.family == degreeNames && r.axis == northward }
	if slices.ContainsFunc(t.headings[x].roles(), isLatitude) && !slices.ContainsFunc(t.headings[y].roles(), isLatitude) {
		c.doubt(latitudeFirst, "column %.80q", t.columns[x].Name)
	}
	t.tryPoints(c)
	return c.chosen(), nil
}
