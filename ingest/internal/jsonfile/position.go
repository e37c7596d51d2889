package jsonfile

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/jsonscan"
)

// Coordinate reads a number, which may be in quotes. It returns NaN for one that is missing.
func (p *Parser) Coordinate() float64 {
	if c := p.Peek(); c == '-' || '0' <= c && c <= '9' {
		return p.Float()
	}
	start := p.At
	value := p.Skip()
	if p.Err != nil || IsNothing(value) {
		return math.NaN()
	}
	unquoted := jsonscan.Scanner{Text: value.Text()}
	number := unquoted.Float()
	unquoted.End()
	if unquoted.Err != nil {
		p.At = start
		p.Unexpected("a number")
	}
	return number
}

// Position reads an array of coordinates. Those that it lacks are NaN, and any after the fourth are dropped.
func (p *Parser) Position() (xy geo.Point, third, fourth float64) {
	nan := math.NaN()
	numbers := [4]float64{nan, nan, nan, nan}
	count := 0
	for more := p.Enter('['); more; more = p.More('[') {
		number := p.Coordinate()
		if count < len(numbers) {
			numbers[count] = number
		}
		count++
	}
	return geo.Point{X: numbers[0], Y: numbers[1]}, numbers[2], numbers[3]
}

// Pad repeats the last position of the path that began at start, until it has enough.
// It reports whether it had to. An empty path stays so.
func Pad(g *geo.Geometry, start, enough int) bool {
	last := len(g.XY) - 1
	if last < start {
		return false
	}
	for len(g.XY)-start < enough {
		g.Add(g.XY[last], g.Height(last))
	}
	return len(g.XY) > last+1
}
