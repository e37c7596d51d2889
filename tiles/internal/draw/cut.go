package draw

import (
	"plat/internal/geometry/geo"
	"plat/tiles/internal/grid"
	"plat/tiles/internal/mercator"
)

// A polygon that is cut along the antimeridian has an edge there which is no border. So that no
// style outlines it, the cut is moved into the tile's buffer, which clients do not draw:
// the half in the tile grows by cutShift units, and the half beyond it shrinks by as much.
const cutShift = mercator.Buffer / 2

// Published data often stops just short of the antimeridian. An edge counts as
// a cut if it is within cutSlack degrees of it, and also within a pixel.
const (
	cutSlack  = 1e-3
	nearlyCut = 180 - cutSlack
)

// findCuts returns the window to clip a polygon with these bounds to.
func (p *Pen) findCuts(bounds geo.Box) geo.Box {
	f := p.Frame
	window := f.Window
	reachesWest, reachesEast := bounds.MinX <= -nearlyCut, bounds.MaxX >= nearlyCut
	west, east := -f.Left, mercator.Extent<<f.Zoom-f.Left // The map's edges, in the tile's units
	p.cutWest = reachesWest && west == 0
	p.cutEast = reachesEast && east == mercator.Extent
	if reachesWest && west == mercator.Extent {
		window.MinX = -180 + f.Longitudes(cutShift)
	}
	if reachesEast && east == 0 {
		window.MaxX = 180 - f.Longitudes(cutShift)
	}
	return window
}

// moveCuts takes the edges of the open ring that lie along the antimeridian outward.
func (p *Pen) moveCuts(start int) {
	if !p.cutWest && !p.cutEast {
		return
	}
	p.uncut = append(p.uncut[:0], p.paths.Points[start:]...)
	p.paths.Points = p.paths.Points[:start]
	shift := max(cutShift/p.Step, 1)
	east := mercator.Extent / p.Step
	// The simplifier may have moved a corner by a unit more.
	slack := (1 + int32(min(cutSlack/p.Frame.Longitudes(1), mercator.Pixel))) / p.Step
	from := p.uncut[0]
	for _, to := range p.uncut {
		if p.cutWest && max(from.X, to.X) <= slack {
			p.addDetour(from, to, -shift)
		}
		if p.cutEast && min(from.X, to.X) >= east-slack {
			p.addDetour(from, to, east+shift)
		}
		p.paths.Add(to)
		from = to
	}
}

func (p *Pen) addDetour(from, to grid.Point, x int32) {
	if from.Y != to.Y {
		p.paths.Add(grid.Point{X: x, Y: from.Y})
		p.paths.Add(grid.Point{X: x, Y: to.Y})
	}
}
