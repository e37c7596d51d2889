package searchtest

import (
	"math"
	"math/rand/v2"
	"testing"

	"plat/index/similar/internal/search"
)

// Vectors runs a subject on kinds of data that are hard in different ways. It is made for each number of dimensions.
func Vectors(t *testing.T, subject func(dimensions int) Subject[search.Vector]) {
	t.Helper()
	for _, data := range []struct {
		name             string
		dimensions, size int
		// value draws one axis of a vector that is in a cluster.
		value func(rng *rand.Rand, axis, cluster int) float64
	}{
		{"line", 1, 900, func(rng *rand.Rand, _, _ int) float64 { return rng.NormFloat64() }},
		{"uniform", 3, 1500, func(rng *rand.Rand, _, _ int) float64 { return rng.Float64() }},
		{"clustered", 13, 1200, func(rng *rand.Rand, axis, cluster int) float64 {
			return 20*math.Sin(float64(cluster*31+axis*axis)) + rng.NormFloat64()
		}},
		{"wide", 70, 500, func(rng *rand.Rand, _, _ int) float64 { return rng.Float64() }},
		{"discrete", 6, 900, func(rng *rand.Rand, axis, _ int) float64 { return float64(rng.IntN(2 + axis/2)) }},
		{"flat axes", 8, 600, func(rng *rand.Rand, axis, _ int) float64 { return float64(axis%3) * rng.Float64() }},
		{"identical", 4, 400, func(*rand.Rand, int, int) float64 { return 7 }},
		{"far apart", 5, 400, func(rng *rand.Rand, _, cluster int) float64 {
			return rng.NormFloat64() * math.Pow(10, float64(cluster*8-32))
		}},
		{"far from zero", 4, 400, func(rng *rand.Rand, _, _ int) float64 { return 1e7 + 9*rng.Float64() }},
	} {
		draw := func(rng *rand.Rand) search.Vector {
			v := make(search.Vector, data.dimensions)
			cluster := rng.IntN(9)
			for axis := range v {
				v[axis] = float32(data.value(rng, axis, cluster))
			}
			return v
		}
		t.Run(data.name, func(t *testing.T) {
			Run(t, subject(data.dimensions), Space[search.Vector]{Draw: draw, Distance: euclidean}, data.size)
		})
	}
}

func euclidean(a, b search.Vector) float64 {
	sum := 0.0
	for i := range a {
		d := float64(a[i]) - float64(b[i])
		sum += d * d
	}
	return math.Sqrt(sum)
}

// Cube is the uniform vectors of the unit cube.
func Cube(dimensions int) Space[search.Vector] {
	draw := func(rng *rand.Rand) search.Vector {
		v := make(search.Vector, dimensions)
		for axis := range v {
			v[axis] = rng.Float32()
		}
		return v
	}
	return Space[search.Vector]{Draw: draw, Distance: euclidean}
}
