package draw

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// simplifyBlock bounds the points simplified together, and with that the
// algorithm's quadratic worst case, at the price of one point kept per block.
const simplifyBlock = 256

// simplifier is the algorithm of Douglas and Peucker.
type simplifier struct {
	ends []int
}

// run drops, in place, the points that lie within tolerance of the line that remains.
func (s *simplifier) run(m *halt.Meter, points []geo.Point, tolerance float64) []geo.Point {
	kept := 1
	from := 0
	for from < len(points)-1 {
		if len(s.ends) == 0 {
			s.ends = append(s.ends, min(from+simplifyBlock, len(points)-1))
		}
		to := s.ends[len(s.ends)-1]
		if m.Stops(to - from) {
			s.ends = s.ends[:0]
			break
		}
		if i := farthest(points[from+1:to], points[kept-1], points[to], tolerance); i >= 0 {
			s.ends = append(s.ends, from+1+i)
			continue
		}
		s.ends = s.ends[:len(s.ends)-1]
		points[kept] = points[to]
		kept++
		from = to
	}
	return points[:kept]
}

// farthest returns the point that is farthest from the segment, or -1 if all are within tolerance.
// Distances are scaled by the segment's length, which leaves the loop with no division or branch.
func farthest(points []geo.Point, a, b geo.Point, tolerance float64) int {
	dx, dy := b.X-a.X, b.Y-a.Y
	if dx == 0 && dy == 0 {
		dx = 1e-6
	}
	squared := dx*dx + dy*dy
	found := -1
	// The bits of a float that is not negative order as it does.
	most := math.Float64bits(tolerance * tolerance * squared)
	for i, p := range points {
		x, y := p.X-a.X, p.Y-a.Y
		along, across := x*dx+y*dy, x*dy-y*dx
		beyond := (math.Abs(along) + math.Abs(along-squared) - squared) / 2
		if d := math.Float64bits(across*across + beyond*beyond); d > most {
			found, most = i, d
		}
	}
	return found
}
