// Package vector has the loops that similarity search spends its time in.
//
// Vectors that are compared have one length. Rows are such vectors, end to end.
package vector

import "math"

// valuesAtOnce bounds a call of a kernel, which the scheduler cannot interrupt.
const valuesAtOnce = 1 << 16

// fitsKernel reports whether vectors of this length go to the kernels, or to their portable twins.
func fitsKernel(dimensions int) bool {
	return hasKernels && dimensions > 0 && dimensions <= valuesAtOnce
}

// rowsAtOnce returns how many of the rows that are left to give to one call.
func rowsAtOnce(left, dimensions int) int {
	if left*dimensions <= valuesAtOnce {
		return left
	}
	return valuesAtOnce / dimensions
}

// Squared returns the squared Euclidean distance, worked out in float64. It gives the same bits on every machine.
func Squared(a, b []float32) float64 {
	if fitsKernel(len(a)) && len(b) >= len(a) {
		return squaredKernel(&a[0], &b[0], len(a))
	}
	return squaredPortable(a, b)
}

// Distance is the root of [Squared].
func Distance(a, b []float32) float64 { return math.Sqrt(Squared(a, b)) }

// RoughSquared sets dst[i] to the squared distance from q to row i, worked out in float32.
func RoughSquared(dst, q, rows []float32) {
	if !fitsKernel(len(q)) {
		roughPortable(dst, q, rows)
		return
	}
	for len(dst) > 0 {
		n := rowsAtOnce(len(dst), len(q))
		_ = rows[n*len(q)-1]
		roughKernel(&dst[0], n, &q[0], len(q), &rows[0])
		dst = dst[n:]
		rows = rows[n*len(q):]
	}
}

// RoughSquaredToBoxes is [RoughSquared] to the nearest point of each box, whose corners are rows of lows and highs.
func RoughSquaredToBoxes(dst, q, lows, highs []float32) {
	if !fitsKernel(len(q)) {
		boxesPortable(dst, q, lows, highs)
		return
	}
	for len(dst) > 0 {
		n := rowsAtOnce(len(dst), len(q))
		_ = lows[n*len(q)-1]
		_ = highs[n*len(q)-1]
		boxesKernel(&dst[0], n, &q[0], len(q), &lows[0], &highs[0])
		dst = dst[n:]
		lows = lows[n*len(q):]
		highs = highs[n*len(q):]
	}
}

// A rough sum of n squares is off by under (n+4) × 2⁻²³ of itself, and by what underflows.
const underflow = 1e-36

func roughness(dimensions int) float64 { return float64(dimensions+4) * 0x1p-23 }

// AtLeast returns a squared distance that is not above the true one, given a rough one.
func AtLeast(rough float32, dimensions int) float64 {
	finite := float64(min(rough, math.MaxFloat32))
	return max(finite*(1-roughness(dimensions))-underflow, 0)
}

// RoughLimit returns the most that a rough squared distance can be if the true distance is within a radius.
func RoughLimit(radius float64, dimensions int) float32 {
	limit := radius*radius*(1+roughness(dimensions+2)) + underflow
	if limit >= math.MaxFloat32 {
		return float32(math.Inf(1))
	}
	return float32(limit)
}

// Batch is as many values as a mask has bits.
type Batch [64]float32

// AtMost returns a mask with a bit for each of the first so many values that is at most the limit.
func (b *Batch) AtMost(count int, limit float32) uint64 {
	wanted := uint64(1)<<count - 1
	if hasKernels {
		return atMostKernel(b, limit) & wanted
	}
	return atMostPortable(b, limit) & wanted
}

// WeightedSquared sets dst[i] to the sum of ((row[k] - q[k]) × weights[k])² over row i.
// It gives the same bits on every machine, and for a row wherever it stands.
func WeightedSquared(dst, q, weights, rows []float64) {
	if !fitsKernel(len(q)) {
		weightedPortable(dst, q, weights, rows)
		return
	}
	for len(dst) > 0 {
		n := rowsAtOnce(len(dst), len(q))
		_ = weights[len(q)-1]
		_ = rows[n*len(q)-1]
		weightedKernel(&dst[0], n, &q[0], len(q), &rows[0], &weights[0])
		dst = dst[n:]
		rows = rows[n*len(q):]
	}
}
