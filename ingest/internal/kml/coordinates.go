package kml

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"sync"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/markup"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

var runOnCoordinates = chunk.Kind{
	Name: "run-on-coordinates",
	Message: "Coordinates do not show where each position ends, so their numbers were taken in threes, " +
		"or in twos where that does not come out even.",
}

// gap is what stands before a number. Each binds less tightly than the last.
type gap uint8

const (
	comma gap = iota
	commaAndSpace
	space
)

// numbers is the content of a coordinates element.
type numbers struct {
	values []float64
	gaps   []gap
}

// maxPooled is the most numbers that a list may have room for and be used again.
const maxPooled = 1 << 16

var numberLists = sync.Pool{New: func() any { return new(numbers) }}

// addPositions reads coordinates into g. KML has commas within a position and white space between two,
// but files have either in the place of the other.
func addPositions(f *markup.Feature, g *geo.Geometry, text []byte) {
	isPoint := g == &f.Points
	if isPoint && lacksCoordinate(text) {
		return
	}
	n := numberLists.Get().(*numbers)
	n.read(f, text)
	if f.Err() == nil && !n.addTo(f, g, isPoint) {
		f.Fail(fmt.Errorf("the coordinates %.60q are not positions; each must be longitude,latitude or "+
			"longitude,latitude,altitude, with decimal points, and a space before the next", text))
	}
	if cap(n.values) <= maxPooled {
		numberLists.Put(n)
	}
}

// lacksCoordinate reports whether a point's longitude or latitude is blank, as in ",,0".
func lacksCoordinate(text []byte) bool {
	longitude, rest, hasComma := bytes.Cut(text, []byte(","))
	latitude, _, _ := bytes.Cut(rest, []byte(","))
	return hasComma && (len(longitude) == 0 || len(bytes.TrimSpace(latitude)) == 0)
}

func (n *numbers) read(f *markup.Feature, text []byte) {
	n.values = n.values[:0]
	n.gaps = n.gaps[:0]
	for at := 0; at < len(text) && f.Err() == nil; {
		start := at
		commas := 0
		for ; at < len(text) && (text[at] == ',' || markup.IsSpace(text[at])); at++ {
			if text[at] == ',' {
				commas++
			}
		}
		if at == len(text) {
			return
		}
		if len(n.values) > 3*geo.MaxVertices {
			f.Fail(mend.TooManyVertices())
		}
		switch {
		case commas != 1 || start == 0:
			// Two commas have nothing between them, which can only be an altitude.
			n.gaps = append(n.gaps, space)
		case at-start == 1:
			n.gaps = append(n.gaps, comma)
		default:
			n.gaps = append(n.gaps, commaAndSpace)
		}
		end := wordEnd(text, at)
		n.values = append(n.values, coordinate(f, text[at:end]))
		at = end
	}
}

// wordEnd also stops at a minus sign after a digit, where a space is missing: 1,2,0-3,4,0.
func wordEnd(text []byte, at int) int {
	for at++; at < len(text); at++ {
		c := text[at]
		if c > '-' {
			continue
		}
		if c == ',' || markup.IsSpace(c) || (c == '-' && text[at-1]-'0' <= 9) {
			break
		}
	}
	return at
}

// addTo tries each way to group the numbers, the likeliest first, and reports whether one fits.
func (n *numbers) addTo(f *markup.Feature, g *geo.Geometry, isPoint bool) bool {
	count := len(n.values)
	if count == 1 && math.IsNaN(n.values[0]) {
		return true
	}
	for _, between := range [...]gap{commaAndSpace, space} {
		if n.all(between, func(group []float64) bool { return len(group) == 2 || len(group) == 3 }) {
			return n.all(between, func(group []float64) bool { return addEvery(f, g, group, len(group)) })
		}
	}
	// Spaces alone, or commas alone, may stand between all the numbers.
	onlySpaces := !slices.ContainsFunc(n.gaps, func(before gap) bool { return before != space })
	isOneRun := onlySpaces || !slices.Contains(n.gaps[1:], space)
	switch {
	case onlySpaces && isPoint && (count == 2 || count == 3):
		return addEvery(f, g, n.values, count)
	case isPoint || count < 4:
		return false
	case n.all(space, isLevelTriples) || (isOneRun && isLevelTriples(n.values)):
		return addEvery(f, g, n.values, 3)
	case isOneRun && count%3 == 0:
		f.Batch.Warn(runOnCoordinates)
		return addEvery(f, g, n.values, 3)
	case isOneRun && count%2 == 0:
		f.Batch.Warn(runOnCoordinates)
		return addEvery(f, g, n.values, 2)
	}
	return false
}

// all cuts the numbers at each gap that is at least so loose, and reports whether every group passes the test.
func (n *numbers) all(between gap, test func(group []float64) bool) bool {
	start := 0
	for end := 1; end <= len(n.values); end++ {
		if end < len(n.values) && n.gaps[end] < between {
			continue
		}
		if !test(n.values[start:end]) {
			return false
		}
		start = end
	}
	return true
}

// isLevelTriples reports whether every third number is the same, which shows it to be an altitude.
func isLevelTriples(values []float64) bool {
	for i := 5; i < len(values); i += 3 {
		if values[i] != values[2] {
			return false
		}
	}
	return len(values)%3 == 0
}

// addEvery adds a position for every size numbers.
func addEvery(f *markup.Feature, g *geo.Geometry, values []float64, size int) bool {
	for ; len(values) > 0; values = values[size:] {
		p := position{2: math.NaN()}
		copy(p[:], values[:size])
		p.addTo(f, g)
	}
	return f.Err() == nil
}
