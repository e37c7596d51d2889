package shape

import "plat/internal/geometry/geo"

// Holds reports whether p lies in or on a shape that is not a collection.
func (s *Shape) Holds(p geo.Point) bool {
	if !s.Box.Holds(p) {
		return false
	}
	if s.IsArea() {
		inside, onEdge := s.Locate(p)
		return inside || onEdge
	}
	return s.AnySegment(geo.SegmentBox(p, p), func(a, b geo.Point) bool { return geo.Orient(a, b, p) == 0 })
}

// ray counts the rings' crossings of a ray that runs east from a point. The ray
// starts a hair east of the point and a far finer hair north, so it meets no
// vertex, and odd has a meaning even when the point is on an edge.
type ray struct {
	from        geo.Point
	odd, onEdge bool
}

// Locate reports, for an area, whether the place just east of p is inside, and whether p is on an edge.
func (s *Shape) Locate(p geo.Point) (inside, onEdge bool) {
	r := ray{from: p}
	if s.Runs != nil {
		r.crossRun(s, &s.Runs[0])
		return r.odd, r.onEdge
	}
	for i := range s.Ends {
		r.crossChain(s.Path(i))
	}
	return r.odd, r.onEdge
}

// crossRun enters only runs whose boxes hold the point. A run wholly to the
// east is crossed an odd number of times if its ends lie on either side.
func (r *ray) crossRun(s *Shape, run *Run) {
	if run.IsLeaf() {
		r.crossChain(s.Points(run))
		return
	}
	p := r.from
	children := s.Children(run)
	for i := range children {
		child := &children[i]
		switch {
		case p.Y < child.Box.MinY || p.Y > child.Box.MaxY || p.X > child.Box.MaxX:
			// The ray misses it.
		case p.X >= child.Box.MinX:
			r.crossRun(s, child)
		case !child.IsGroup() && (s.XY[child.From].Y > p.Y) != (s.XY[child.To].Y > p.Y):
			r.odd = !r.odd
		}
	}
}

func (r *ray) crossChain(chain []geo.Point) {
	p := r.from
	b := chain[0]
	for _, next := range chain[1:] {
		a := b
		b = next
		// A segment wholly to the north, south or west is neither crossed nor touched.
		if (a.Y > p.Y && b.Y > p.Y) || (a.Y < p.Y && b.Y < p.Y) || (a.X < p.X && b.X < p.X) {
			continue
		}
		straddles := (a.Y > p.Y) != (b.Y > p.Y)
		if a.X > p.X && b.X > p.X {
			r.odd = r.odd != straddles
			continue
		}
		side := geo.Orient(a, b, p)
		if side == 0 {
			r.onEdge = true
		} else if straddles && (side > 0) == (b.Y > a.Y) {
			r.odd = !r.odd
		}
	}
}
