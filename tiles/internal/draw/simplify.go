package draw

import "plat/internal/geo"

// simplifyBlock bounds the points simplified together, and with that the
// algorithm's quadratic worst case, at the price of one point kept per block.
const simplifyBlock = 256

// simplifier is the algorithm of Douglas and Peucker.
type simplifier struct {
	ends []int
}

// run drops, in place, the points that lie within tolerance of the line that remains.
func (s *simplifier) run(points []geo.Point, tolerance float64) []geo.Point {
	kept, from := 1, 0
	for from < len(points)-1 {
		if len(s.ends) == 0 {
			s.ends = append(s.ends, min(from+simplifyBlock, len(points)-1))
		}
		to := s.ends[len(s.ends)-1]
		a, b, farthest, most := points[kept-1], points[to], 0, tolerance*tolerance
		for i := from + 1; i < to; i++ {
			if d := geo.SquaredDistance(points[i], a, b); d > most {
				farthest, most = i, d
			}
		}
		if farthest > 0 {
			s.ends = append(s.ends, farthest)
			continue
		}
		points[kept], s.ends = b, s.ends[:len(s.ends)-1]
		kept, from = kept+1, to
	}
	return points[:kept]
}
