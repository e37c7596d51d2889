package mend

import (
	"slices"
	"testing"

	"plat/internal/geometry/geo"
)

func TestWindows(t *testing.T) {
	const edge = 180 + Rounding
	for box, want := range map[[2]float64][]float64{
		{10, 20}:         {10, 20},
		{-180.0005, 179}: {-180.0005, 179},
		{170, -170}:      {170, edge, -edge, -170},
		{170, 190}:       {170, edge, -edge, -170},
		{-190, -170}:     {170, edge, -edge, -170},
		{182, 188}:       {-178, -172},
		{730, 740}:       {10, 20},
		{0, 360}:         {-edge, 360},
		{-200, 200}:      {-200, 200},
	} {
		var got []float64
		for _, w := range Windows(geo.Box{MinX: box[0], MaxX: box[1]}) {
			got = append(got, w.MinX, w.MaxX)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v gives %v, want %v", box, got, want)
		}
	}
}
