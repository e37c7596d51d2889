package repair

import (
	"math"
	"slices"

	"plat/tiles/internal/grid"
)

// rasterise sets edges to the outline of the squares whose centres are inside
// the rings. Its cost does not depend on how often the rings cross.
func (r *Repairer) rasterise(p *grid.Paths, side int32) {
	low, high := grid.Bounds(p.Points)
	// One spare column and row stay outside, and close the outline.
	columns, rows := int((high.X-low.X)/side)+2, int((high.Y-low.Y)/side)+2
	flips := make([]bool, columns*rows)
	scaled := func(point grid.Point) (x, y float64) {
		return float64(point.X-low.X) / float64(side), float64(point.Y-low.Y) / float64(side)
	}
	r.collect(p)
	for _, e := range cancel(r.edges) {
		a, b := e.points()
		if b.Y < a.Y {
			a, b = b, a
		}
		if r.meter.Stops(1 + int((b.Y-a.Y)/side)) {
			break
		}
		ax, ay := scaled(a)
		bx, by := scaled(b)
		for row := int(math.Ceil(ay - 0.5)); float64(row)+0.5 < by; row++ {
			// From where the edge crosses the middle of the row, inside and outside change places.
			x := ax + (bx-ax)*(float64(row)+0.5-ay)/(by-ay)
			flip := &flips[row*columns+int(x+0.5)]
			*flip = !*flip
		}
	}

	r.edges = r.edges[:0]
	corner := func(column, row int) grid.Point {
		return grid.Point{X: min(low.X+int32(column)*side, high.X), Y: min(low.Y+int32(row)*side, high.Y)}
	}
	above := make([]bool, columns)
	for row := range rows {
		inside := false
		for column := range columns {
			if flips[row*columns+column] {
				inside = !inside
				r.edges = append(r.edges, undirected(corner(column, row), corner(column, row+1)))
			}
			if inside != above[column] {
				r.edges = append(r.edges, undirected(corner(column, row), corner(column+1, row)))
			}
			above[column] = inside
		}
	}
	slices.Sort(r.edges)
}
