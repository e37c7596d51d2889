package repair

import (
	"cmp"
	"slices"

	"plat/tiles/internal/grid"
)

// findContacts reports whether the rings touch or cross anywhere but between
// neighbouring edges. It leaves in hot every vertex and every crossing, rounded.
func (r *Repairer) findContacts(p *grid.Paths) (found bool) {
	r.hot = r.hot[:0]
	for _, point := range p.Points {
		r.hot = append(r.hot, pack(point))
	}
	slices.Sort(r.hot)
	r.hot = slices.Compact(r.hot)
	found = len(r.hot) < len(p.Points)

	r.edges = cancel(r.edges)
	r.active = r.active[:0]
	for _, e := range r.edges {
		a, b := e.points()
		low, high := min(a.Y, b.Y), max(a.Y, b.Y)
		still := r.active[:0]
		for _, other := range r.active {
			if other.to() <= e.from() {
				continue
			}
			still = append(still, other)
			c, d := other.points()
			apart := (max(c.Y, d.Y)-low)|(high-min(c.Y, d.Y)) < 0 // Either is negative.
			if apart || a == c || b == d {
				continue
			}
			r.work += 4
			if meet(a, b, c, d) {
				found = true
				r.addCrossing(a, b, c, d)
			}
		}
		r.work += len(r.active)
		if r.work > maxWork || r.meter.Stops(1+len(r.active)) {
			return true
		}
		r.active = append(still, e)
	}
	return found
}

func (r *Repairer) addCrossing(a, b, c, d grid.Point) {
	fromA, fromB := grid.Cross(c, d, a), grid.Cross(c, d, b)
	if fromA == 0 || fromB == 0 {
		return // They meet at a vertex.
	}
	// The crossing is part/whole of the way from a to b.
	part := abs(fromA)
	whole := abs(fromA - fromB)
	// The bias keeps the quotient positive, so that it rounds half up.
	round := func(from, to int32) int32 {
		scaled := int64(from+bias)*whole + int64(to-from)*part
		return int32((2*scaled+whole)/(2*whole)) - bias
	}
	r.hot = append(r.hot, pack(grid.Point{X: round(a.X, b.X), Y: round(a.Y, b.Y)}))
	r.work += 40
}

// node is snap rounding (Hobby, 1999): each edge is bent through the centre of
// every hot unit square that it passes. The pieces then meet only at their
// ends, with no second round. It reports false if that is too much work, or the meter stops.
func (r *Repairer) node() bool {
	if r.work > maxWork {
		return false
	}
	slices.Sort(r.hot)
	hot := slices.Compact(r.hot)
	pieces := r.spare[:0]
	for _, e := range r.edges {
		a, b := e.points()
		for hot[0].point().X < a.X {
			hot = hot[1:]
		}
		before := r.work
		r.passed = r.passed[:0]
		low, high := min(a.Y, b.Y), max(a.Y, b.Y)
		for _, v := range hot {
			c := v.point()
			r.work++
			if c.X > b.X {
				break
			}
			if low <= c.Y && c.Y <= high && passes(a, b, c) {
				r.passed = append(r.passed, c)
			}
		}
		r.work += 20 * len(r.passed)
		if r.work > maxWork || r.meter.Stops(r.work-before) {
			return false
		}
		if b.Y < a.Y {
			slices.SortFunc(r.passed, func(p, q grid.Point) int { return cmp.Compare(p.X-p.Y, q.X-q.Y) })
		}
		for i := range r.passed[1:] {
			pieces = append(pieces, undirected(r.passed[i], r.passed[i+1]))
		}
	}
	slices.Sort(pieces)
	r.spare = r.edges
	r.edges = cancel(pieces)
	return true
}

// passes reports whether ab passes the unit square around c, which lies within
// ab's box. Of its corners the square owns the lowest, as rounding half up has it.
func passes(a, b, c grid.Point) bool {
	dx, dy := int64(b.X-a.X), int64(b.Y-a.Y)
	twice := 2 * grid.Cross(a, b, c)
	if abs(twice) < dx+abs(dy) {
		return true
	}
	// It may still go exactly through the corner that the square owns.
	return twice == dx-dy && c.X > a.X && c.Y > min(a.Y, b.Y)
}

func abs(v int64) int64 { return max(v, -v) }
