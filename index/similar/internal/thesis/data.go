package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"plat/index/similar/internal/search"
	"plat/internal/vector"
)

var uniformDimensions = []int{2, 3, 5, 10, 15, 20, 25, 30}

// source draws the points to store, in their order of insertion, and others like them.
type source struct {
	name       string
	dimensions int
	draw       func(*rand.Rand) (stored, absent []search.Vector)
}

func uniform(dimensions, points, queries int) source {
	draw := func(rng *rand.Rand) (stored, absent []search.Vector) {
		all := make([]search.Vector, points+queries)
		for i := range all {
			all[i] = make(search.Vector, dimensions)
			for k := range all[i] {
				all[i][k] = rng.Float32()
			}
		}
		return all[:points], all[points:]
	}
	return source{name: fmt.Sprintf("uniform, d = %d", dimensions), dimensions: dimensions, draw: draw}
}

// shuffled holds back some of a real set's rows, which are distinct, to be the absent points.
func shuffled(name string, rows []search.Vector, queries int) source {
	heldBack := min(queries, len(rows)/2)
	draw := func(rng *rand.Rand) (stored, absent []search.Vector) {
		all := make([]search.Vector, len(rows))
		for i, place := range rng.Perm(len(rows)) {
			all[i] = rows[place]
		}
		return all[heldBack:], all[:heldBack]
	}
	return source{name: fmt.Sprintf("%s, d = %d", name, len(rows[0])), dimensions: len(rows[0]), draw: draw}
}

// dataSet is what one run gives to every tree.
type dataSet struct {
	items []search.Item[search.Vector]
	// present and absent are the points to ask about.
	present, absent []search.Vector
	// radius holds about inRange items around an absent point.
	radius float64
}

const inRange = 10

func newDataSet(s source, run int) *dataSet {
	rng := rand.New(rand.NewPCG(uint64(run), uint64(s.dimensions)))
	stored, absent := s.draw(rng)
	set := &dataSet{absent: absent, radius: rangeRadius(stored, absent)}
	for i, v := range stored {
		set.items = append(set.items, search.Item[search.Vector]{ID: uint32(i), Object: v})
	}
	for range absent {
		set.present = append(set.present, stored[rng.IntN(len(stored))])
	}
	return set
}

// rangeRadius holds inRange points on average, over a sample of the centres.
func rangeRadius(stored, centres []search.Vector) float64 {
	centres = centres[:min(len(centres), 100)]
	distances := make([]float64, 0, len(centres)*len(stored))
	for _, centre := range centres {
		for _, v := range stored {
			distances = append(distances, vector.Distance(centre, v))
		}
	}
	slices.Sort(distances)
	return distances[min(inRange*len(centres), len(distances))-1]
}
