package shape

import (
	"math"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
)

func TestALeafsBulgeIsItsFarthestPosition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		points := make([]geo.Point, 1+rng.IntN(runSegments+1))
		for i := range points {
			points[i] = geo.Point{X: float64(rng.IntN(5)) / 7, Y: float64(rng.IntN(5)) / 3}
		}
		farthest := 0.0
		for _, p := range points {
			farthest = max(farthest, geo.SquaredDistance(p, points[0], points[len(points)-1]))
		}
		if got, want := bulgeOf(points), math.Sqrt(farthest); math.Abs(float64(got)-want) > 1e-7 {
			t.Fatalf("%v bulges by %v, want %v", points, got, want)
		}
	}
}
