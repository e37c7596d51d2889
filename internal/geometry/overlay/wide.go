package overlay

import (
	"cmp"
	"math"
	"math/big"
)

// wide is a number with about 106 bits: the nearest float64, and what that leaves over.
type wide struct {
	high, low float64
}

// sum, difference and product are exact.
func sum(a, b float64) wide {
	high := a + b
	fromB := high - a
	return wide{high: high, low: (a - (high - fromB)) + (b - fromB)}
}

func difference(a, b float64) wide { return sum(a, -b) }

func product(a, b float64) wide {
	high := float64(a * b) // The conversion forbids fusing.
	return wide{high: high, low: math.FMA(a, b, -high)}
}

func (w wide) plus(o wide) wide {
	highs := sum(w.high, o.high)
	return sum(highs.high, highs.low+(w.low+o.low))
}

func (w wide) times(o wide) wide {
	highs := product(w.high, o.high)
	return sum(highs.high, highs.low+(w.high*o.low+w.low*o.high))
}

// over returns the quotient, rounded.
func (w wide) over(o wide) float64 {
	estimate := w.high / o.high
	rest := w.plus(o.times(wide{high: -estimate}))
	return estimate + rest.high/o.high
}

func (w wide) compare(o wide) int {
	return cmp.Or(cmp.Compare(w.high, o.high), cmp.Compare(w.low, o.low))
}

func (w wide) exact() *big.Rat {
	high := new(big.Rat).SetFloat64(w.high)
	return high.Add(high, new(big.Rat).SetFloat64(w.low))
}
