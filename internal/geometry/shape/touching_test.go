package shape

import (
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
)

func TestTouchingAgreesWithItsPortableForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	point := func() geo.Point { return geo.Point{X: float64(rng.IntN(9) - 4), Y: float64(rng.IntN(9) - 4)} }
	for round := range 6500 {
		box := geo.SegmentBox(point(), point())
		chain := make([]geo.Point, 1+round%65)
		for i := range chain {
			chain[i] = point()
		}
		if got, want := touching(chain, &box), touchingPortably(chain, &box); got != want {
			t.Fatalf("%v and %v: %b, want %b", chain, box, got, want)
		}
	}
}
