// Package repair makes valid polygons of any rings on the integer grid.
//
// Clipping and snapping leave most large polygons invalid. Those that are get rebuilt:
//
//	rings ─ node ─▶ edges that meet only at their ends ─ trace ─▶ simple loops ─ nest ─▶ polygons
package repair

import (
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/tiles/internal/grid"
)

// Repairer holds buffers between calls. The zero value is ready.
type Repairer struct {
	edges, spare []edge
	active       []edge
	hot          []vertex
	passed       []grid.Point
	tracer       tracer
	unfolder     unfolder
	lanes        ringLanes
	rings        geo.Geometry
	meter        *halt.Meter
	// work counts the pairs compared; see maxWork.
	work int
}

// maxWork bounds the comparisons for one polygon, at some tenths of a second.
// Only a tangle of many long edges needs more, and it is rasterised instead.
const maxWork = 60_000_000

// Polygons turns rings, as Paths.EndRing leaves them, into valid polygons that
// cover the same area under the even-odd rule, to within a unit. Each shell is
// followed by its holes, and all are wound as vector tiles demand. A tangle is
// redrawn in squares of side coarse. Coordinates must be within ±16000.
// If the meter stops, the rings mean nothing.
func (r *Repairer) Polygons(m *halt.Meter, p *grid.Paths, coarse int32) {
	if len(p.Ends) == 0 || m.Stops(len(p.Points)) {
		return
	}
	r.meter = m
	if !r.quicklyShells(p) {
		r.untangle(p, coarse)
		if m.Stops(0) {
			return
		}
		if len(p.Ends) > 1 && mayNest(p) {
			r.nest(p)
			return
		}
	}
	for i := range p.Ends {
		if ring := p.Path(i); grid.Area(ring) < 0 {
			slices.Reverse(ring)
		}
	}
}

// quicklyShells reports whether the rings are simple and lie apart, or have been made so with little work.
func (r *Repairer) quicklyShells(p *grid.Paths) bool {
	if len(p.Ends) == 1 {
		return len(p.Points) <= smallRing && (r.isSimple(p.Points) || r.unfold(p))
	}
	var boxes [8]box
	if len(p.Ends) > len(boxes) {
		return false
	}
	for i := range p.Ends {
		ring := p.Path(i)
		b := &boxes[i]
		b.low, b.high = grid.Bounds(ring)
		if len(ring) > smallRing || slices.ContainsFunc(boxes[:i], b.meets) || !r.isSimple(ring) {
			return false
		}
	}
	return true
}

// untangle redraws rings that touch or cross as simple loops, and leaves others as they are.
func (r *Repairer) untangle(p *grid.Paths, coarse int32) {
	r.work = 0
	r.collect(p)
	if r.meter.Stops(len(r.edges)) {
		return
	}
	tangled := r.findContacts(p)
	if r.meter.Stops(0) || !tangled {
		return
	}
	noded := r.node()
	if r.meter.Stops(0) {
		return
	}
	if !noded {
		r.rasterise(p, coarse)
	}
	r.trace(p)
}

// mayNest reports false if there are few rings and none has its box within another's, as after most clipping.
func mayNest(p *grid.Paths) bool {
	var boxes [8]box
	if len(p.Ends) > len(boxes) {
		return true
	}
	for i := range p.Ends {
		b := &boxes[i]
		b.low, b.high = grid.Bounds(p.Path(i))
		for _, other := range boxes[:i] {
			if other.covers(*b) || b.covers(other) {
				return true
			}
		}
	}
	return false
}

type box struct{ low, high grid.Point }

func (b box) meets(o box) bool {
	return b.low.X <= o.high.X && b.low.Y <= o.high.Y && o.low.X <= b.high.X && o.low.Y <= b.high.Y
}

func (b box) covers(o box) bool {
	return b.low.X <= o.low.X && b.low.Y <= o.low.Y && o.high.X <= b.high.X && o.high.Y <= b.high.Y
}

// nest orders and winds rings that do not cross.
func (r *Repairer) nest(p *grid.Paths) {
	r.rings.Reset(geo.KindPolygon)
	for i := range p.Ends {
		ring := p.Path(i)
		for k := range len(ring) + 1 {
			point := ring[k%len(ring)]
			r.rings.XY = append(r.rings.XY, geo.Point{X: float64(point.X), Y: float64(point.Y)})
		}
		r.rings.EndPath()
	}
	nested := shape.NestUntil(r.meter, r.rings)
	nested.Rewind()
	p.Reset()
	for i := range nested.Ends {
		for _, point := range nested.Path(i)[1:] {
			p.Points = append(p.Points, grid.Point{X: int32(point.X), Y: int32(point.Y)})
		}
		p.EndLine(3)
	}
}
