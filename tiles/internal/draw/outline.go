package draw

import (
	"plat/internal/geo"
	"plat/internal/shape"
)

// chains calls visit for each of the shape's chains that may show. For a large
// shape it reads only the vertices that do: a run that lies outside the window,
// or is too flat or small to see, is replaced by its chord.
func (p *Pen) chains(s *shape.Shape, visit func([]geo.Point)) {
	if s.Runs == nil {
		for i := range s.Chains() {
			visit(s.Chain(i))
		}
		return
	}
	// Half the tolerance is spent here, and the simplifier seldom uses all of its own.
	p.flat = p.tolerance / 2 * p.Frame.Degrees()
	p.chainsBelow(s, &s.Runs[0], visit)
}

func (p *Pen) chainsBelow(s *shape.Shape, run *shape.Run, visit func([]geo.Point)) {
	if !run.Box.Intersects(p.Frame.Window) {
		return
	}
	if !run.IsGroup() {
		p.outline = append(p.outline[:0], s.XY[run.From])
		p.follow(s, run)
		visit(p.outline)
		return
	}
	children := s.Children(run)
	for i := range children {
		p.chainsBelow(s, &children[i], visit)
	}
}

// follow appends a run's positions after its first.
func (p *Pen) follow(s *shape.Shape, run *shape.Run) {
	switch {
	case !run.Box.Intersects(p.Frame.Window) || float64(run.Bulge) < p.flat || p.tolerance == 0 && p.snapsToAPoint(&run.Box):
		p.outline = append(p.outline, s.XY[run.To])
	case run.IsLeaf():
		p.outline = append(p.outline, s.Points(run)[1:]...)
	default:
		children := s.Children(run)
		for i := range children {
			p.follow(s, &children[i])
		}
	}
}

func (p *Pen) snapsToAPoint(box *geo.Box) bool {
	low, high := p.Frame.Project(geo.Point{X: box.MinX, Y: box.MinY}), p.Frame.Project(geo.Point{X: box.MaxX, Y: box.MaxY})
	return high.X-low.X < float64(p.Step) && low.Y-high.Y < float64(p.Step) && p.snap(low) == p.snap(high)
}
