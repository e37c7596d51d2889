package sphere

import (
	"math"

	"plat/internal/geometry/geo"
)

// shortEdge is the extent in degrees up to which the distance from a point
// along an edge is taken to have a single minimum. Longer edges are halved.
const shortEdge = 1.0

// spot is a point that distances are measured from.
type spot struct {
	geo.Point
	sin, cos float64
}

func spotAt(p geo.Point) spot {
	sin, cos := math.Sincos(p.Y * radians)
	return spot{Point: p, sin: sin, cos: max(cos, 0)}
}

func (s *spot) toPoint(p geo.Point) float64 {
	return hav(p.Y-s.Y) + s.cos*cosLat(p.Y)*hav(p.X-s.X)
}

// toChain returns the haversine to the chain, or best if that is less. The box holds the chain.
//
// Trigonometry is spent only on segments that a flat map cannot rule out. Since
// hav(x) ≥ x²/4·(1 - x²/12), planar distance with longitude scaled by the least
// cosines gives a lower bound, which is nearly exact at short range.
func (s *spot) toChain(chain []geo.Point, box *geo.Box, best float64) float64 {
	if len(chain) == 1 {
		return min(best, s.toPoint(chain[0]))
	}
	lon := s.X + 360*math.Round((box.Centre().X-s.X)/360)
	reach := max(lon-box.MinX, box.MaxX-lon, s.Y-box.MinY, box.MaxY-s.Y) * radians
	toHaversine := max(1-reach*reach/12, 0) * radians * radians / 4 * safely
	scale := math.Sqrt(s.cos * leastCosBelow(box))

	// Blocks keep the bounds on the stack.
	var bounds [48]float64
	for ; len(chain) > 1; chain = chain[min(len(bounds), len(chain)-1):] {
		segments := min(len(bounds), len(chain)-1)
		nearest := 0
		// The bits of a float that is not negative order as it does, and are compared with no branch.
		least := uint64(math.MaxUint64)
		a := geo.Point{X: (chain[0].X - lon) * scale, Y: chain[0].Y - s.Y}
		for i := range segments {
			b := geo.Point{X: (chain[i+1].X - lon) * scale, Y: chain[i+1].Y - s.Y}
			bounds[i] = fromOrigin(a, b) * toHaversine
			if bits := math.Float64bits(bounds[i]); bits < least {
				nearest = i
				least = bits
			}
			a = b
		}
		if bounds[nearest] >= best {
			continue
		}
		best = s.toSegment(chain[nearest], chain[nearest+1], best)
		for i, bound := range bounds[:segments] {
			if bound < best && i != nearest {
				best = s.toSegment(chain[i], chain[i+1], best)
			}
		}
	}
	return best
}

// fromOrigin is geo.SquaredDistance from 0, 0 with no branch to mispredict.
func fromOrigin(a, b geo.Point) float64 {
	dx, dy := b.X-a.X, b.Y-a.Y
	length := dx*dx + dy*dy
	if length < 1e-100 {
		return a.X*a.X + a.Y*a.Y
	}
	across := a.X*dy - a.Y*dx
	beyond := positive(a.X*dx+a.Y*dy) + positive(-b.X*dx-b.Y*dy)
	return (across*across + beyond*beyond) / length
}

// toSegment returns the haversine to the segment, or best if that is less.
func (s *spot) toSegment(a, b geo.Point, best float64) float64 {
	// Neighbours run along a shared edge in opposite directions, and must tie exactly.
	if b.X < a.X || (b.X == a.X && b.Y < a.Y) {
		a, b = b, a
	}
	if max(b.X-a.X, math.Abs(b.Y-a.Y)) > shortEdge {
		here, box := geo.SegmentBox(s.Point, s.Point), geo.SegmentBox(a, b)
		if boxBound(&here, s.cos, &box) >= best {
			return best
		}
		middle := geo.Between(a, b, 0.5)
		if s.toPoint(b) < s.toPoint(a) {
			a, b = b, a
		}
		best = s.toSegment(a, middle, best)
		return s.toSegment(middle, b, best)
	}
	step := geo.Point{X: b.X - a.X, Y: b.Y - a.Y}
	atA, falling := s.slope(a, step)
	atB, rising := s.slope(b, step)
	best = min(best, atA, atB)
	// The slope is nearly linear in t, so false position finds its zero in a step or two.
	low, high := 0.0, 1.0
	for round := 0; round < 12 && falling < 0 && rising > 0; round++ {
		t := low + (high-low)*falling/(falling-rising)
		value, slope := s.slope(geo.Between(a, b, t), step)
		best = min(best, value)
		// What is left to gain is slope²/(2·curvature).
		if slope*slope*(high-low) <= (1e-12*value+1e-26)*(rising-falling) {
			break
		}
		if slope < 0 {
			low, falling = t, slope
		} else {
			high, rising = t, slope
		}
	}
	return best
}

// slope returns the haversine to p and its rate of change as p moves by step.
func (s *spot) slope(p, step geo.Point) (value, slope float64) {
	sinY, cosY := sincos((p.Y - s.Y) * (radians / 2))
	sinX, cosX := sincos((p.X - s.X) * (radians / 2))
	// Those of p's latitude, by the sum of two angles.
	sinRise, cosRise := 2*sinY*cosY, 1-2*sinY*sinY
	sin := s.sin*cosRise + s.cos*sinRise
	cos := positive(s.cos*cosRise - s.sin*sinRise)
	value = sinY*sinY + s.cos*cos*(sinX*sinX)
	slope = (sinY*cosY*step.Y + s.cos*sinX*(cos*cosX*step.X-sin*sinX*step.Y)) * radians
	return value, slope
}

// sincos takes a few terms of each series for a small angle, where the next is below rounding.
func sincos(x float64) (sin, cos float64) {
	xx := x * x
	if xx > 1e-4 {
		return math.Sincos(x)
	}
	sin = x - x*xx*(1.0/6-xx*(1.0/120-xx*(1.0/5040)))
	cos = 1 - xx*(1.0/2-xx*(1.0/24-xx*(1.0/720)))
	return sin, cos
}
