package shape

import "plat/internal/geometry/geo"

// Outliner reads only as much of a large shape as matters within a window. It holds a buffer between calls.
type Outliner struct {
	shape    *Shape
	window   geo.Box
	straight func(*Run) bool
	points   []geo.Point
}

// Chains calls visit for each chain that may reach the window. A run that lies
// outside is replaced by its chord, which changes nothing inside, not even what
// a ring encloses. So is a run for which straight, if not nil, reports true.
func (o *Outliner) Chains(s *Shape, window geo.Box, straight func(*Run) bool, visit func([]geo.Point)) {
	if s.Runs == nil {
		for i := range s.Chains() {
			visit(s.Chain(i))
		}
		return
	}
	o.shape = s
	o.window = window
	o.straight = straight
	o.below(&s.Runs[0], visit)
	o.shape = nil
}

func (o *Outliner) below(run *Run, visit func([]geo.Point)) {
	switch {
	case !run.Box.Intersects(o.window):
	case run.IsGroup():
		children := o.shape.Children(run)
		for i := range children {
			o.below(&children[i], visit)
		}
	default:
		o.points = append(o.points[:0], o.shape.XY[run.From])
		if run.To > run.From {
			o.follow(run)
		}
		visit(o.points)
	}
}

// follow appends a run's positions after its first.
func (o *Outliner) follow(run *Run) {
	switch {
	case !run.Box.Intersects(o.window), o.straight != nil && o.straight(run):
		o.points = append(o.points, o.shape.XY[run.To])
	case run.IsLeaf():
		o.points = append(o.points, o.shape.Points(run)[1:]...)
	default:
		children := o.shape.Children(run)
		for i := range children {
			o.follow(&children[i])
		}
	}
}
