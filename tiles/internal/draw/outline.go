package draw

import (
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// chains calls visit for each of the shape's chains that may show. Of a large
// shape it reads only the vertices that do.
func (p *Pen) chains(s *shape.Shape, visit func([]geo.Point)) {
	straight := p.snapsToAPoint
	if p.tolerance > 0 && s.Runs != nil {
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

func (p *Pen) snapsToAPoint(run *shape.Run) bool {
	low := p.Frame.Project(geo.Point{X: run.Box.MinX, Y: run.Box.MinY})
	high := p.Frame.Project(geo.Point{X: run.Box.MaxX, Y: run.Box.MaxY})
	step := float64(p.Step)
	small := high.X-low.X < step && low.Y-high.Y < step
	return small && p.snap(low) == p.snap(high)
}
