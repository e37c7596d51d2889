// Package draw puts one geometry on a tile's grid:
//
//	outline ─▶ clip ─▶ project ─▶ simplify ─▶ snap ─▶ repair
package draw

import (
	"cmp"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/tiles/internal/clip"
	"plat/tiles/internal/grid"
	"plat/tiles/internal/mercator"
	"plat/tiles/internal/repair"
)

// Speck is the side, in units, of the smallest polygon that is drawn: a quarter of a pixel.
const Speck = mercator.Pixel / 4

// Pen draws geometries, and holds buffers between them.
type Pen struct {
	Frame *mercator.Frame
	// Step is the spacing, in units, of the grid to snap to: a power of two up to
	// the buffer. Above 1, polygons are generalised by snapping alone. That treats
	// a shared border the same from both sides, and so opens no slivers.
	Step int32
	// Meter counts the work. What is drawn once it stops means nothing.
	Meter halt.Meter

	paths     grid.Paths
	scratch   shape.Shape
	outliner  shape.Outliner
	projected []geo.Point
	clipper   clip.Clipper
	simplify  simplifier
	repairer  repair.Repairer
	// tolerance is how far, in units, the present shape may be simplified.
	tolerance float64
	// tall is set if the present shape may have an edge that bends on the map.
	tall bool
	// traces are some points of each ring, in case all collapse.
	traces []grid.Point
	// cutWest and cutEast are set if the present polygon may be cut along that edge of the tile.
	cutWest, cutEast bool
	uncut            []grid.Point
}

// Draw returns a shape, which is not a collection, as tile geometry. The
// result lasts until the next call, and has no points if nothing shows.
func (p *Pen) Draw(s *shape.Shape) *grid.Paths {
	p.paths.Reset()
	p.tolerance = float64(p.Step)
	p.tall = (s.Box.MaxY-s.Box.MinY)*p.Frame.Steepest > p.Frame.Straight
	switch s.Kind.Dimension() {
	case 0:
		p.drawPoints(s)
	case 1:
		p.drawLines(s)
	default:
		p.drawPolygons(s)
	}
	if p.Meter.Stops(len(p.paths.Points)) {
		p.paths.Reset()
	}
	p.paths.Scale(p.Step)
	return &p.paths
}

// Dot is Draw for one point.
func (p *Pen) Dot(at geo.Point) *grid.Paths {
	p.paths.Reset()
	if p.Frame.Window.Holds(at) {
		p.paths.Points = append(p.paths.Points, p.snap(p.Frame.Project(at)))
		p.paths.Scale(p.Step)
	}
	return &p.paths
}

// DotWithin is Dot for a point that is somewhere in a box. It reports false if that leaves a doubt.
func (p *Pen) DotWithin(box geo.Box) (*grid.Paths, bool) {
	if !p.Frame.Window.Covers(box) || !p.snapsToAPoint(box) {
		return nil, false
	}
	return p.Dot(geo.Point{X: box.MinX, Y: box.MinY}), true
}

func (p *Pen) drawPoints(s *shape.Shape) {
	p.chains(s, func(chain []geo.Point) {
		if p.Frame.Window.Holds(chain[0]) {
			p.paths.Points = append(p.paths.Points, p.snap(p.Frame.Project(chain[0])))
		}
	})
	p.paths.Points = distinct(p.paths.Points)
}

func (p *Pen) drawLines(s *shape.Shape) {
	inside := p.Frame.Window.Covers(s.Box)
	p.chains(s, func(line []geo.Point) {
		if inside {
			p.addLine(line)
		} else {
			p.clipper.Line(line, p.Frame.Window, p.addLine)
		}
	})
}

func (p *Pen) drawPolygons(s *shape.Shape) {
	p.traces = p.traces[:0]
	if p.Step > 1 {
		p.tolerance = 0
	}
	window := p.findCuts(s.Box)
	inside := window.Covers(s.Box)
	p.chains(s, func(ring []geo.Point) {
		if !inside {
			ring = p.clipper.Ring(ring, window)
		}
		p.addRing(ring)
	})
	p.repairer.Polygons(&p.Meter, &p.paths, max(2*Speck/p.Step, 1))
	if len(p.paths.Ends) == 0 {
		p.addSpecks()
	}
}

func (p *Pen) addLine(line []geo.Point) {
	start := len(p.paths.Points)
	p.add(line)
	// A line too short for the grid still shows, as its shortest step.
	if len(p.paths.Points) == start+1 && len(p.paths.Ends) == 0 {
		p.addShortestStep(1)
	}
	p.paths.EndLine(2)
}

func (p *Pen) addShortestStep(length int32) {
	next := p.paths.Points[len(p.paths.Points)-1]
	if next.X > 0 {
		next.X -= length
	} else {
		next.X += length
	}
	p.paths.Add(next)
}

func (p *Pen) addRing(ring []geo.Point) {
	if len(ring) == 0 {
		return
	}
	start := len(p.paths.Points)
	p.add(ring)
	const mostTraces, tracesPerRing = 4096, 8
	if len(p.traces) < mostTraces {
		added := p.paths.Points[start:]
		p.traces = append(p.traces, added[:min(tracesPerRing, len(added))]...)
	}
	p.moveCuts(start)
	p.paths.EndRing()
}

// addSpecks marks a polygon that is too small or thin for the grid, such as a chain of islets.
func (p *Pen) addSpecks() {
	low := -mercator.Buffer / p.Step
	high := (mercator.Extent + mercator.Buffer) / p.Step
	p.traces = slices.DeleteFunc(p.traces, func(point grid.Point) bool {
		return min(point.X, point.Y) <= low || max(point.X, point.Y) >= high
	})
	side := max(Speck/p.Step, 1)
	for i := range p.traces {
		p.traces[i].X &^= side - 1
		p.traces[i].Y &^= side - 1
	}
	for _, corner := range distinct(p.traces) {
		p.paths.AddRect(corner, grid.Point{X: corner.X + side, Y: corner.Y + side})
	}
	p.repairer.Polygons(&p.Meter, &p.paths, side)
}

func distinct(points []grid.Point) []grid.Point {
	if len(points) < 2 {
		return points
	}
	slices.SortFunc(points, func(a, b grid.Point) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) })
	return slices.Compact(points)
}

// add projects, simplifies and snaps a path that lies within the window.
func (p *Pen) add(path []geo.Point) {
	p.projected = slices.Grow(p.projected[:0], len(path))[:len(path)]
	p.Frame.ProjectPath(p.projected, path)
	if p.tall && p.hasLongEdge() {
		p.projectBent(path)
	}
	points := p.projected
	if p.tolerance > 0 && p.worthSimplifying(points) {
		points = p.simplify.run(&p.Meter, points, p.tolerance)
	}
	p.addSnapped(points)
}

// worthSimplifying reports false for a short path of long edges, which has next to nothing to drop.
func (p *Pen) worthSimplifying(points []geo.Point) bool {
	const shortPath, longEdge = 64, 12
	if len(points) > shortPath {
		return true
	}
	lacking := longEdge * p.tolerance * float64(len(points))
	for i := 1; i < len(points) && lacking > 0; i++ {
		lacking -= math.Abs(points[i].X-points[i-1].X) + math.Abs(points[i].Y-points[i-1].Y)
	}
	return lacking > 0
}

// addSnapped starts a path with the points, less those that snap to the one before.
func (p *Pen) addSnapped(points []geo.Point) {
	count := len(p.paths.Points)
	out := slices.Grow(p.paths.Points, len(points))[:count+len(points)]
	scale := 1 / float64(p.Step)
	last := grid.Point{X: math.MinInt32}
	for _, point := range points {
		next := snap(point, scale)
		out[count] = next
		if (next.X^last.X)|(next.Y^last.Y) != 0 { // One test, which compiles to no branch.
			count++
		}
		last = next
	}
	p.paths.Points = out[:count]
}

func (p *Pen) hasLongEdge() bool {
	for i, to := range p.projected[1:] {
		if math.Abs(to.Y-p.projected[i].Y) > p.Frame.Straight {
			return true
		}
	}
	return false
}

// projectBent projects a path again, with more points along its long edges.
func (p *Pen) projectBent(path []geo.Point) {
	p.projected = p.projected[:1]
	for i, to := range path[1:] {
		last := p.projected[len(p.projected)-1]
		projected := p.Frame.Project(to)
		if math.Abs(projected.Y-last.Y) > p.Frame.Straight {
			if p.Meter.Stops(bendSteps) {
				break
			}
			p.bend(path[i], to, projected)
		}
		p.projected = append(p.projected, projected)
	}
}

// bendSteps is about the work of bending one edge.
const bendSteps = 32

// bend adds points along a long edge: it is straight in lon/lat, and so curved on the map.
func (p *Pen) bend(from, to, projectedTo geo.Point) {
	rise := math.Abs(projectedTo.Y - p.projected[len(p.projected)-1].Y)
	if from.X == to.X || rise <= p.Frame.Straight {
		return
	}
	middle := geo.Point{X: (from.X + to.X) / 2, Y: (from.Y + to.Y) / 2}
	projected := p.Frame.Project(middle)
	p.bend(from, middle, projected)
	p.projected = append(p.projected, projected)
	p.bend(middle, to, projectedTo)
}

// snap returns the nearest point of the grid, in steps.
func (p *Pen) snap(point geo.Point) grid.Point { return snap(point, 1/float64(p.Step)) }

func snap(point geo.Point, scale float64) grid.Point {
	// The offset makes every coordinate positive, so that the conversion rounds down.
	const offset = 1 << 10
	return grid.Point{X: int32(point.X*scale+(offset+0.5)) - offset, Y: int32(point.Y*scale+(offset+0.5)) - offset}
}
