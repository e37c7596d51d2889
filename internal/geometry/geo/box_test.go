package geo

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestBoxOfAgreesWithUnion(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	values := []float64{
		0, math.Copysign(0, -1), 5e-324, -5e-324, 1, -1, 179.9, -179.9, math.MaxFloat64, -math.MaxFloat64,
	}
	for n := range 400 {
		points := make([]Point, n%5)
		want := EmptyBox()
		for i := range points {
			points[i] = Point{values[rng.IntN(len(values))], values[rng.IntN(len(values))]}
			want = want.Union(SegmentBox(points[i], points[i]))
		}
		if got := BoxOf(points); got != want {
			t.Fatalf("the box of %v is %v, want %v", points, got, want)
		}
	}
}
