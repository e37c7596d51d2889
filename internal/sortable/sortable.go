// Package sortable turns floats into integers that sort alike, and back. The
// least of such integers is found with no branch, several times as fast.
package sortable

import "math"

// Inf and NegInf are the integers for the two infinities.
const (
	Inf    = 0x7FF << 52
	NegInf = ^Inf
)

// FromFloat returns the integer for f. That for -0 comes just before that for 0.
func FromFloat(f float64) int64 { return mirrorNegative(int64(math.Float64bits(f))) }

// ToFloat is the reverse of FromFloat.
func ToFloat(n int64) float64 { return math.Float64frombits(uint64(mirrorNegative(n))) }

// mirrorNegative flips all bits but the sign if that is set, since a negative
// float's bits grow as the float falls. It is its own reverse.
func mirrorNegative(bits int64) int64 { return bits ^ int64(uint64(bits>>63)>>1) }
