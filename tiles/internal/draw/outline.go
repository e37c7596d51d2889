package draw

import (
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
	"plat/internal/store/page"
)

// ShapeOf returns a record's geometry, to be drawn before the next call. It has an index of
// its runs only if that may spare much of the work.
func (p *Pen) ShapeOf(record page.Record) *shape.Shape {
	// Few runs are flat where the vertices are so many steps apart.
	const mostVertices, leastSpacing = 256, 2
	const surelyUnindexed = 512
	if record.Bytes() < surelyUnindexed {
		return record.Shape(&p.scratch)
	}
	box := record.Box()
	width := (p.Frame.X(box.MaxX) - p.Frame.X(box.MinX)) / float64(p.Step)
	g := record.Item().Geometry
	if g.Kind == geo.KindCollection || len(g.XY) > mostVertices || width < leastSpacing*float64(len(g.XY)) {
		return record.Shape(&p.scratch)
	}
	p.scratch.Geometry = g
	p.scratch.Box = box
	return &p.scratch
}

// Release lets go of the data, so that a pooled Pen keeps none alive.
func (p *Pen) Release() {
	p.scratch = shape.Shape{}
	p.Meter = halt.Meter{}
}

// chains calls visit for each of the shape's chains that may show. Of a large
// shape it reads only the vertices that do.
func (p *Pen) chains(s *shape.Shape, visit func([]geo.Point)) {
	if s.Runs == nil {
		for i := range s.Chains() {
			if chain := s.Chain(i); !p.Meter.Stops(len(chain)) {
				visit(chain)
			}
		}
		return
	}
	straight := func(run *shape.Run) bool { return p.snapsToAPoint(run.Box) }
	if p.tolerance > 0 {
		// Half the tolerance is spent here, and the simplifier seldom uses all of its own.
		flat := float32(p.tolerance / 2 * p.Frame.Degrees())
		straight = func(run *shape.Run) bool { return run.Bulge < flat }
	}
	p.outliner.Chains(s, p.Frame.Window, straight, func(chain []geo.Point) {
		if !p.Meter.Stops(len(chain)) {
			visit(chain)
		}
	})
}

func (p *Pen) snapsToAPoint(b geo.Box) bool {
	low := p.Frame.Project(geo.Point{X: b.MinX, Y: b.MinY})
	high := p.Frame.Project(geo.Point{X: b.MaxX, Y: b.MaxY})
	step := float64(p.Step)
	small := high.X-low.X < step && low.Y-high.Y < step
	return small && p.snap(low) == p.snap(high)
}
