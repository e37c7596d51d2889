package geo

import "math"

// orientError bounds the relative rounding error of the plain determinant:
// (3 + 16ε)ε for ε = 2^-53 (Shewchuk, 1997).
const orientError = 3.3306690738754716e-16

// Orient returns +1 if c lies left of the line from a to b, -1 if right, and 0
// if on it. It is exact unless a product of two coordinates underflows.
func Orient(a, b, c Point) int {
	left, right := (b.X-a.X)*(c.Y-a.Y), (b.Y-a.Y)*(c.X-a.X)
	det := left - right
	doubt := orientError * (math.Abs(left) + math.Abs(right))
	switch {
	case det > doubt:
		return 1
	case det < -doubt:
		return -1
	case c == a || c == b || a == b:
		return 0
	}
	return orientExactly(a, b, c)
}

// orientExactly sums the determinant's six products as an expansion: floats of
// rising size whose bits do not overlap, so that the last has the sum's sign.
func orientExactly(a, b, c Point) int {
	terms := make([]float64, 0, 12)
	factors := [...][2]float64{{a.X, b.Y}, {-a.X, c.Y}, {b.X, c.Y}, {-b.X, a.Y}, {c.X, a.Y}, {-c.X, b.Y}}
	for _, f := range &factors {
		product := float64(f[0] * f[1]) // The conversion forbids fusing.
		lost := math.FMA(f[0], f[1], -product)
		terms = grow(terms, lost)
		terms = grow(terms, product)
	}
	switch {
	case len(terms) == 0:
		return 0
	case terms[len(terms)-1] > 0:
		return 1
	}
	return -1
}

// grow adds v to an expansion in place and drops its zeros.
func grow(terms []float64, v float64) []float64 {
	kept := terms[:0]
	for _, term := range terms {
		sum := v + term
		part := sum - v
		if lost := (v - (sum - part)) + (term - part); lost != 0 {
			kept = append(kept, lost)
		}
		v = sum
	}
	if v != 0 {
		kept = append(kept, v)
	}
	return kept
}
