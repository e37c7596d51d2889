package index

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestScanAgreesWithIntersects(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	values := []float32{-infinity, -1, before(0), float32(math.Copysign(0, -1)), 0, after(0), 1, infinity}
	random := func() Box {
		return Box{values[rng.IntN(6)], values[rng.IntN(6)], values[2+rng.IntN(6)], values[2+rng.IntN(6)]}
	}
	for range 2000 {
		var boxes [fanout]Box
		window := random()
		var want uint32
		for i := range boxes {
			boxes[i] = random()
			if boxes[i].Intersects(window) {
				want |= 1 << i
			}
		}
		fast, portable := intersecting(&boxes, &window), intersectingPortable(&boxes, &window)
		if fast != want || portable != want {
			t.Fatalf("%v in %v: %b and %b, want %b", window, boxes, fast, portable, want)
		}
	}
}
