package repair

import (
	"math"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geotest"
	"plat/tiles/internal/grid"
)

func TestTheQuickTestPassesOnlySimpleRings(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var r Repairer
	simple := 0
	const rounds = 6000
	for i := range rounds {
		// A star is simple until it is rounded, or one of its points is moved.
		n := 3 + rng.IntN([]int{6, 20, smallRing - 2}[i%3])
		radius := []float64{6, 60, 2000, 16000}[i%4]
		var p grid.Paths
		moved := rng.IntN(2 * n)
		for k := range n {
			angle := 2 * math.Pi * float64(k) / float64(n)
			if k == moved {
				angle = 2 * math.Pi * rng.Float64()
			}
			sin, cos := math.Sincos(angle)
			reach := radius * (1 - rng.Float64()/2)
			p.Add(grid.Point{X: int32(reach * cos), Y: int32(reach * sin)})
		}
		p.EndRing()
		if len(p.Ends) == 0 {
			continue
		}
		polygon := asPolygons(&p)
		want := geotest.Twin(t, polygon).Validate() == nil
		if r.isSimple(p.Points) != want || isSimplePortably(p.Points) != want {
			t.Fatalf("whether %v is simple should be %v", p.Points, want)
		}
		if want {
			simple++
		}
	}
	if simple < rounds/4 || simple > rounds*3/4 {
		t.Errorf("%d of %d rings are simple", simple, rounds)
	}
}
