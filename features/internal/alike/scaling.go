package alike

import (
	"context"
	"math"

	"plat/internal/fault"
	"plat/internal/vector"
)

// scaling places a row of a table in the space in which it is compared: (row - centre) × weights.
type scaling struct {
	centre, weights []float64
	// unit is set if it is then brought to a length of 1. The cosine distance is half the square of that between such.
	unit bool
}

// scalingOf is given the moments of the layer's values, and the user's weights, which it changes.
func scalingOf(scale string, cosine bool, weights []float64, m *moments) scaling {
	s := scaling{centre: make([]float64, len(weights)), weights: weights, unit: cosine}
	for i := range weights {
		switch scale {
		case ScaleRank:
			weights[i] /= float64(max(m.count, 1))
		case ScaleZ:
			s.centre[i] = m.columns[i].mean
			if deviation := m.deviation(i); deviation > 0 {
				weights[i] /= deviation
			} else {
				weights[i] = 0 // A constant tells no feature from another.
			}
		}
	}
	return s
}

// length is the distance of a row from the centre, before any bringing to a length of 1.
func (s *scaling) length(row []float64) float64 {
	var squared [1]float64
	vector.WeightedSquared(squared[:], s.centre, s.weights, row)
	return math.Sqrt(squared[0])
}

// place returns a value of a row, which has been multiplied by stretch.
func (s *scaling) place(row []float64, i int, stretch float64) float64 {
	return product((row[i]-s.centre[i])*s.weights[i], stretch)
}

// farthest is a length whose square is well within a float64.
const farthest = 1e150

// gauge returns what measures the distances of rows from one.
func (s *scaling) gauge(like []float64, maxDistance float64) (gauge[float64], error) {
	length := s.length(like)
	if length > farthest {
		return gauge[float64]{}, fault.Invalid("the feature asked about is too far from all others to be measured")
	}
	if !s.unit {
		measure := func(_ context.Context, distances, rows []float64, _ float64) {
			vector.WeightedSquared(distances, like, s.weights, rows)
			for i, squared := range distances {
				distances[i] = math.Sqrt(squared)
			}
		}
		return gauge[float64]{measure: measure, within: maxDistance}, nil
	}
	if length == 0 {
		return gauge[float64]{}, fault.Invalid(
			"the values of the feature asked about are all 0, once scaled, so it has no direction for a cosine")
	}
	direction := make([]float64, len(like))
	for i := range like {
		direction[i] = s.place(like, i, 1/length)
	}
	measure := func(_ context.Context, distances, rows []float64, _ float64) { s.chords(distances, direction, rows) }
	return gauge[float64]{measure: measure, within: math.Sqrt(2*maxDistance) * widening}, nil
}

// chords measures from a unit vector to those of rows. A row at the centre has none.
func (s *scaling) chords(distances, direction, rows []float64) {
	vector.WeightedSquared(distances, s.centre, s.weights, rows)
	for n, squared := range distances {
		if squared == 0 {
			distances[n] = math.NaN()
			continue
		}
		row := rows[n*len(direction):][:len(direction)]
		stretch := 1 / math.Sqrt(squared)
		sum := 0.0
		for i, along := range direction {
			gap := s.place(row, i, stretch) - along
			sum += product(gap, gap)
		}
		distances[n] = math.Sqrt(sum)
	}
}

func cosineDistance(chord float64) float64 { return min(chord*chord/2, 2) }
