// Package vector has the loops that similarity search spends its time in.
//
// Vectors that are compared have one length. Rows are such vectors, end to end.
package vector

import "math"

// Squared returns the squared Euclidean distance, worked out in float64.
func Squared(a, b []float32) float64 {
	sum := 0.0
	for i, x := range a {
		d := float64(x) - float64(b[i])
		sum += d * d
	}
	return sum
}

// Distance is the root of [Squared].
func Distance(a, b []float32) float64 { return math.Sqrt(Squared(a, b)) }

// RoughSquared sets dst[i] to the squared distance from q to row i, worked out in float32.
func RoughSquared(dst, q, rows []float32) {
	for i := range dst {
		var sum float32
		for k, x := range rows[i*len(q):][:len(q)] {
			d := x - q[k]
			sum += d * d
		}
		dst[i] = sum
	}
}

// RoughSquaredToBoxes is [RoughSquared] to the nearest point of each box, whose corners are rows of lows and highs.
func RoughSquaredToBoxes(dst, q, lows, highs []float32) {
	for i := range dst {
		var sum float32
		for k, x := range q {
			at := i*len(q) + k
			d := max(lows[at]-x, x-highs[at], 0)
			sum += d * d
		}
		dst[i] = sum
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

// WeightedSquared sets dst[i] to the sum of ((row[k] - q[k]) × weights[k])² over row i.
// It gives the same bits on every machine, and for a row wherever it stands.
func WeightedSquared(dst, q, weights, rows []float64) {
	for i := range dst {
		var lanes [4]float64
		for k, x := range rows[i*len(q):][:len(q)] {
			d := (x - q[k]) * weights[k]
			lanes[k%4] += float64(d * d) // The conversion forbids a fused multiply-add.
		}
		dst[i] = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
	}
}
