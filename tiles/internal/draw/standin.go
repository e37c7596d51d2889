package draw

import (
	"plat/internal/store/page"
	"plat/tiles/internal/grid"
)

// StandIn returns a line or polygon that is too small to draw, enlarged to span
// a rectangle in units. A polygon fills it, so that it covers what it stands
// for. A line runs across it, sloping as the line does, so that a network stays joined.
func (p *Pen) StandIn(record page.Record, low, high grid.Point) *grid.Paths {
	p.paths.Reset()
	if record.Kind().Dimension() == 2 {
		p.paths.AddRect(low, high)
		return &p.paths
	}
	line := record.Item().Geometry.XY
	first, last := line[0], line[len(line)-1]
	if last.X < first.X {
		low.X, high.X = high.X, low.X
	}
	if last.Y > first.Y {
		low.Y, high.Y = high.Y, low.Y
	}
	p.paths.Add(low)
	p.paths.Add(high)
	p.paths.EndLine(2)
	return &p.paths
}
