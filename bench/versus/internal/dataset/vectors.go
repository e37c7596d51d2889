package dataset

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"

	"plat/bench/versus/internal/must"
)

// ReadVectors takes numbers, or arrays of them, from the properties of each feature of a GeoJSON file.
func ReadVectors(path string, names []string) (vectors [][]float64) {
	var file struct {
		Features []struct{ Properties map[string]any }
	}
	must.Succeed(json.Unmarshal(must.Get(os.ReadFile(path)), &file))
	for _, f := range file.Features {
		var vector []float64
		for _, name := range names {
			values, isArray := f.Properties[name].([]any)
			if !isArray {
				values = []any{f.Properties[name]}
			}
			for _, value := range values {
				number, ok := value.(float64)
				if !ok {
					panic(path + " has a feature whose " + name + " is not a number")
				}
				vector = append(vector, number)
			}
		}
		vectors = append(vectors, vector)
	}
	return vectors
}

// Standardize turns each column into z-scores.
func Standardize(vectors [][]float64) {
	count := float64(len(vectors))
	for axis := range vectors[0] {
		var mean, variance float64
		for _, v := range vectors {
			mean += v[axis] / count
		}
		for _, v := range vectors {
			variance += (v[axis] - mean) * (v[axis] - mean) / count
		}
		for _, v := range vectors {
			v[axis] = (v[axis] - mean) / math.Sqrt(variance)
		}
	}
}

// fiveDecimals keeps a generated file short.
func fiveDecimals(value float64) float64 { return math.Round(value*1e5) / 1e5 }

// Uniform fills the unit cube.
func Uniform(rng *rand.Rand, count, dimensions int) [][]float64 {
	vectors := make([][]float64, count)
	for i := range vectors {
		vectors[i] = make([]float64, dimensions)
		for axis := range dimensions {
			vectors[i][axis] = fiveDecimals(rng.Float64())
		}
	}
	return vectors
}

// Clustered draws each vector from one of some round, normal clusters in the unit cube.
func Clustered(rng *rand.Rand, count, dimensions int) [][]float64 {
	const (
		clusters  = 100
		deviation = 0.05
	)
	centres := Uniform(rng, clusters, dimensions)
	vectors := make([][]float64, count)
	for i := range vectors {
		vectors[i] = make([]float64, dimensions)
		for axis, centre := range centres[rng.IntN(clusters)] {
			vectors[i][axis] = fiveDecimals(centre + deviation*rng.NormFloat64())
		}
	}
	return vectors
}
