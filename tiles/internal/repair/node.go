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

	r.edges, r.active = cancel(r.edges), r.active[:0]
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
			if (max(c.Y, d.Y)-low)|(high-min(c.Y, d.Y)) < 0 || a == c || b == d {
				continue
			}
			r.work += 4
			if meet(a, b, c, d) {
				found = true
				r.addCrossing(a, b, c, d)
			}
		}
		if r.work += len(r.active); r.work > maxWork {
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
	part, whole := max(fromA, -fromA), max(fromA-fromB, fromB-fromA)
	// The bias keeps the quotient positive, so that it rounds half up.
	round := func(from, to int32) int32 {
		return int32((2*(int64(from+bias)*whole+int64(to-from)*part)+whole)/(2*whole)) - bias
	}
	r.hot = append(r.hot, pack(grid.Point{X: round(a.X, b.X), Y: round(a.Y, b.Y)}))
	r.work += 40
}

// node is snap rounding (Hobby, 1999): each edge is bent through the centre of
// every hot unit square that it passes. The pieces then meet only at their
// ends, with no second round. It reports false if that is too much work.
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
		r.passed = r.passed[:0]
		low, high := min(a.Y, b.Y), max(a.Y, b.Y)
		for _, v := range hot {
			c := v.point()
			if r.work++; c.X > b.X {
				break
			} else if low <= c.Y && c.Y <= high && passes(a, b, c) {
				r.passed = append(r.passed, c)
			}
		}
		if r.work += 20 * len(r.passed); r.work > maxWork {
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
	r.edges, r.spare = cancel(pieces), r.edges
	return true
}

// passes reports whether ab passes the unit square around c, which lies within
// ab's box. Of its corners the square owns the lowest, as rounding half up has it.
func passes(a, b, c grid.Point) bool {
	dx, dy, twice := int64(b.X-a.X), int64(b.Y-a.Y), 2*grid.Cross(a, b, c)
	return max(twice, -twice) < dx+max(dy, -dy) || twice == dx-dy && c.X > a.X && c.Y > min(a.Y, b.Y)
}
