package sphere

import (
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

func TestEveryPointOfABoxIsBetweenBoundAndCeiling(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	anywhere := func() geo.Point {
		return geo.Point{
			X: []float64{-180, 180, rng.Float64()*360 - 180}[rng.IntN(3)],
			Y: []float64{-90, 90, 74.9, rng.Float64()*180 - 90, rng.Float64()*180 - 90}[rng.IntN(5)],
		}
	}
	near := func(p geo.Point) geo.Point {
		return geo.Between(p, anywhere(), []float64{0, 1e-7, 0.01, 0.05, 1}[rng.IntN(5)])
	}
	for range 50_000 {
		from := anywhere()
		corner := near(from)
		other := near(corner)
		box := geo.SegmentBox(corner, other)
		origin := From(shape.New(geo.SegmentBox(from, from).Geometry()))
		least, most := Metres(origin.Bound(box)), Metres(origin.Ceiling(box))
		for _, p := range []geo.Point{corner, other, {X: corner.X, Y: other.Y}, geo.Between(corner, other, rng.Float64())} {
			if metres := metresBetween(from, p); metres < least-1e-6 || metres > most+1e-6 {
				t.Fatalf("%v is %v m from %v, but its box %v is from %v to %v", p, metres, from, box, least, most)
			}
		}
	}
}
