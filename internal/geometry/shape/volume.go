package shape

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// Volume is a box between two heights. Its bounds are finite, and are part of it.
type Volume struct {
	geo.Box
	Low, High float64
}

// position is x, y and a height, which is NaN if there is none.
type position [3]float64

func (s *Shape) position(i int) position { return position{s.XY[i].X, s.XY[i].Y, s.Height(i)} }

// IntersectsVolume reports whether any of the shape lies in the volume. A point, a line's segment or
// a polygon that lacks a height is at every height. A polygon's inside is taken to lie in one plane.
func (s *Shape) IntersectsVolume(m *halt.Meter, v Volume) bool {
	for i := range s.Parts {
		if s.Parts[i].IntersectsVolume(m, v) {
			return true
		}
	}
	if len(s.XY) == 0 || !s.IntersectsBox(v.Box) {
		return false
	}
	if s.Z == nil {
		return true
	}
	if m.Stops(len(s.XY)) {
		return false
	}
	b := bounds{low: position{v.MinX, v.MinY, v.Low}, high: position{v.MaxX, v.MaxY, v.High}}
	if s.Kind.Dimension() == 0 {
		return s.hasPointIn(&b)
	}
	return s.hasEdgeIn(&b) || s.hasFaceIn(&b)
}

// bounds is a Volume by its axes.
type bounds struct{ low, high position }

func (s *Shape) hasPointIn(b *bounds) bool {
	for i := range s.XY {
		if b.meets(s.position(i), s.position(i)) {
			return true
		}
	}
	return false
}

func (s *Shape) hasEdgeIn(b *bounds) bool {
	for path := range s.Ends {
		start, end := s.PathRange(path)
		for i := start + 1; i < end; i++ {
			if b.meets(s.position(i-1), s.position(i)) {
				return true
			}
		}
	}
	return false
}

// meets cuts the segment from p to q down along each axis, and reports whether any is left.
func (b *bounds) meets(p, q position) bool {
	from := 0.0
	to := 1.0
	for axis := range p {
		step := q[axis] - p[axis]
		switch {
		case math.IsNaN(step):
		case max(p[axis], q[axis]) < b.low[axis] || min(p[axis], q[axis]) > b.high[axis]:
			return false
		case step != 0:
			atLow := (b.low[axis] - p[axis]) / step
			atHigh := (b.high[axis] - p[axis]) / step
			from = max(from, min(atLow, atHigh))
			to = min(to, max(atLow, atHigh))
		}
	}
	return from <= to
}

// hasFaceIn is for a shape with no edge in the bounds. What they cut from a polygon's plane
// is then wholly inside the polygon or wholly outside, and any one position of it tells which.
func (s *Shape) hasFaceIn(b *bounds) bool {
	for polygon := range s.Polygons {
		face := s.faceOf(polygon)
		if face.lowest > b.high[2] || face.highest < b.low[2] {
			continue
		}
		p, found := face.positionIn(b)
		if found && s.holdsSeenAlong(face.axis(), polygon, p) {
			return true
		}
	}
	return false
}

// face is the plane that best fits a polygon's shell, and the range of the shell's heights.
type face struct {
	origin, normal  position
	lowest, highest float64
}

// faceOf uses Newell's method. A polygon that lacks a height gets a face whose range is NaN.
func (s *Shape) faceOf(polygon int) face {
	shell, _ := s.Rings(polygon)
	start, end := s.PathRange(shell)
	first := s.position(start)
	f := face{origin: first, lowest: first[2], highest: first[2]}
	var sum position
	for i := start + 1; i < end; i++ {
		p := s.position(i - 1).minus(first)
		q := s.position(i).minus(first)
		for axis := range sum {
			u, v := otherAxes(axis)
			f.normal[axis] += p[u]*q[v] - p[v]*q[u]
			sum[axis] += q[axis]
		}
		f.lowest = min(f.lowest, s.Z[i])
		f.highest = max(f.highest, s.Z[i])
	}
	for axis := range sum {
		f.origin[axis] += sum[axis] / float64(end-start-1)
	}
	return f
}

func (p position) minus(q position) position { return position{p[0] - q[0], p[1] - q[1], p[2] - q[2]} }

func otherAxes(axis int) (u, v int) { return (axis + 1) % 3, (axis + 2) % 3 }

// axis returns the one along which the face looks largest.
func (f *face) axis() int {
	best := 2
	for axis := range 2 {
		if math.Abs(f.normal[axis]) > math.Abs(f.normal[best]) {
			best = axis
		}
	}
	return best
}

// positionIn finds where the plane crosses the diagonal between the two corners that are farthest to each side of it.
func (f *face) positionIn(b *bounds) (p position, found bool) {
	if math.IsNaN(f.lowest) {
		return b.low, true
	}
	behind := b.low
	ahead := b.high
	var back, forth float64
	for axis, n := range f.normal {
		if n < 0 {
			behind[axis] = b.high[axis]
			ahead[axis] = b.low[axis]
		}
		back += n * (behind[axis] - f.origin[axis])
		forth += n * (ahead[axis] - f.origin[axis])
	}
	if back > 0 || forth < 0 || f.normal == (position{}) {
		return p, false
	}
	if back == forth {
		return behind, true
	}
	for axis := range p {
		p[axis] = behind[axis] + (ahead[axis]-behind[axis])*(back/(back-forth))
	}
	return p, true
}

// holdsSeenAlong applies the even-odd rule to a polygon as it looks along an axis.
func (s *Shape) holdsSeenAlong(axis, polygon int, at position) (inside bool) {
	u, v := otherAxes(axis)
	first, last := s.Rings(polygon)
	for ring := first; ring < last; ring++ {
		start, end := s.PathRange(ring)
		for i := start + 1; i < end; i++ {
			p := s.position(i - 1)
			q := s.position(i)
			spans := (p[v] > at[v]) != (q[v] > at[v])
			if spans && at[u] < p[u]+(q[u]-p[u])*(at[v]-p[v])/(q[v]-p[v]) {
				inside = !inside
			}
		}
	}
	return inside
}
