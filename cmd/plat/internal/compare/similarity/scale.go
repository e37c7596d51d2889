package similarity

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
)

// Scale says how a column's values are made comparable with another's.
type Scale string

const (
	// Z divides by the population standard deviation.
	Z Scale = "z"
	// Rank is the mean rank of equal values, divided by the count.
	Rank Scale = "rank"
	// None leaves the distances as they are.
	None Scale = "none"
)

// apply scales each column, and moves it about 0, where a float32 is the most exact.
func (s Scale) apply(ctx context.Context, rows [][]float64) ([][]float32, error) {
	vectors := make([][]float32, len(rows))
	for i := range vectors {
		vectors[i] = make([]float32, len(rows[i]))
	}
	column := make([]float64, len(rows))
	for axis := range rows[0] {
		for i, row := range rows {
			column[i] = row[axis]
		}
		switch s {
		case Z:
			standardize(column)
		case Rank:
			rank(column)
		case None:
			centre(column)
		}
		for i, value := range column {
			if math.Abs(value) > math.MaxFloat32 {
				return nil, fmt.Errorf("values as far apart as %g and %g need the scale z or rank",
					rows[i][axis]-value, rows[i][axis])
			}
			vectors[i][axis] = float32(value)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return vectors, nil
}

func centre(column []float64) {
	mean := 0.0
	for _, value := range column {
		mean += value / float64(len(column))
	}
	for i := range column {
		column[i] -= mean
	}
}

func standardize(column []float64) {
	least := slices.Min(column)
	greatest := slices.Max(column)
	if least == greatest {
		clear(column)
		return
	}
	// Within ±1, no sum of squares overflows or vanishes.
	magnitude := max(-least, greatest)
	for i := range column {
		column[i] /= magnitude
	}
	centre(column)
	squares := 0.0
	for _, value := range column {
		squares += value * value
	}
	deviation := math.Sqrt(squares / float64(len(column)))
	for i := range column {
		column[i] /= deviation
	}
}

func rank(column []float64) {
	sorted := slices.Sorted(slices.Values(column))
	for i, value := range column {
		below := sort.SearchFloat64s(sorted, value)
		notAbove := sort.Search(len(sorted), func(k int) bool { return sorted[k] > value })
		column[i] = float64(below+1+notAbove) / 2 / float64(len(column))
	}
}
