package overlay

import (
	"cmp"
	"math"
	"math/big"

	"plat/internal/geometry/geo"
)

// segment runs from a to b, where a comes first by x and then y. "Above" is to its left.
type segment struct {
	a, b geo.Point
}

// compare orders points by x and then y.
func compare(p, q geo.Point) int {
	switch {
	case p.X < q.X:
		return -1
	case p.X > q.X:
		return 1
	case p.Y < q.Y:
		return -1
	case p.Y > q.Y:
		return 1
	}
	return 0
}

// smallest is the size below which products of a coordinate would underflow, and so not be exact.
const smallest = 0x1p-400

// isTiny reports whether flushed would change the point.
func isTiny(p geo.Point) bool {
	return (math.Abs(p.X) < smallest && p.X != 0) || (math.Abs(p.Y) < smallest && p.Y != 0)
}

// flushed makes zero of a coordinate below the smallest.
func flushed(p geo.Point) geo.Point {
	if math.Abs(p.X) < smallest {
		p.X = 0
	}
	if math.Abs(p.Y) < smallest {
		p.Y = 0
	}
	return p
}

// magnitude is the size of the larger coordinate, which sets how finely float64 can place a point.
func magnitude(p geo.Point) float64 { return max(math.Abs(p.X), math.Abs(p.Y)) }

// roundingError, times a magnitude, is a few float64 steps: about 20 nm at longitude 180.
const roundingError = 0x1p-50

func (s *segment) magnitude() float64 { return max(magnitude(s.a), magnitude(s.b)) }

func (s *segment) box() geo.Box { return geo.SegmentBox(s.a, s.b) }

// side is +1 for a point above the segment's line, -1 for one below, and 0 for one on it.
func (s *segment) side(p geo.Point) int { return geo.Orient(s.a, s.b, p) }

// surrounds reports whether a point of the segment's line lies strictly between its ends.
func (s *segment) surrounds(p geo.Point) bool { return compare(s.a, p) < 0 && compare(p, s.b) < 0 }

// along orders points of the segment from a to b. Rounding them does not upset the order.
func (s *segment) along(p, q geo.Point) int {
	if p.X == q.X && s.b.Y < s.a.Y {
		return compare(q, p)
	}
	return compare(p, q)
}

// compareSlopes is exact, and puts the segment that points lower first.
func compareSlopes(s, o *segment) int {
	sx, sy := difference(s.b.X, s.a.X), difference(s.b.Y, s.a.Y)
	ox, oy := difference(o.b.X, o.a.X), difference(o.b.Y, o.a.Y)
	left, right := sy.high*ox.high, oy.high*sx.high
	if math.Abs(left-right) >= roundingError*(math.Abs(left)+math.Abs(right)) {
		return cmp.Compare(left, right)
	}
	if sx.low == 0 && sy.low == 0 && ox.low == 0 && oy.low == 0 {
		return product(sy.high, ox.high).compare(product(oy.high, sx.high))
	}
	if s.side(o.a) == 0 && s.side(o.b) == 0 {
		return 0
	}
	exactLeft := new(big.Rat).Mul(sy.exact(), ox.exact())
	return exactLeft.Cmp(new(big.Rat).Mul(oy.exact(), sx.exact()))
}

// crossing returns the float64 point nearest to where two segments cross. It is worked out with twice the
// digits, so that it holds for segments that are all but parallel, and three through one point agree on it.
func crossing(s, o *segment) geo.Point {
	weightA, weightB := o.offset(s.b), o.offset(s.a)
	total := weightA.plus(weightB)
	p := geo.Between(s.a, s.b, 0.5)
	if total.high > 0 {
		p.X = weightA.times(wide{high: s.a.X}).plus(weightB.times(wide{high: s.b.X})).over(total)
		p.Y = weightA.times(wide{high: s.a.Y}).plus(weightB.times(wide{high: s.b.Y})).over(total)
	}
	box := s.box().Clip(o.box())
	return flushed(geo.Point{X: min(max(p.X, box.MinX), box.MaxX), Y: min(max(p.Y, box.MinY), box.MaxY)})
}

// offset is in proportion to the distance of p from the segment's line.
func (s *segment) offset(p geo.Point) wide {
	// A power of two changes no digit, and keeps products of three tiny coordinates from underflowing.
	const scale = 0x1p300
	left := difference(s.b.X, s.a.X).times(difference(p.Y, s.a.Y))
	right := difference(s.a.Y, s.b.Y).times(difference(p.X, s.a.X))
	area := left.plus(right)
	return area.times(wide{high: math.Copysign(scale, area.high)})
}
