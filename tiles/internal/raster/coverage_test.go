package raster

import (
	"image"
	"math/rand/v2"
	"testing"

	"golang.org/x/image/vector"
)

func TestCoverageAgreesWithAnotherRasteriser(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const side, margin = 24, 8
	c := newCoverage(side)
	got := make([]uint8, side*side)
	for range 2000 {
		// The twin is large enough for the whole triangle.
		twin := vector.NewRasterizer(side+2*margin, side+2*margin)
		corners := make([]point, 3)
		for i := range corners {
			corners[i] = point{float32(rng.IntN(16*side+256))/16 - margin, float32(rng.IntN(16*side+256))/16 - margin}
		}
		if rng.IntN(4) == 0 {
			corners[1].x = corners[0].x
		}
		twin.MoveTo(corners[2].x+margin, corners[2].y+margin)
		for _, p := range corners {
			twin.LineTo(p.x+margin, p.y+margin)
		}
		want := image.NewAlpha(twin.Bounds())
		twin.Draw(want, want.Bounds(), image.Opaque, image.Point{})
		clear(got)
		c.polygon(corners)
		c.moveTo(got)
		for i, opacity := range got {
			other := want.AlphaAt(i%side+margin, i/side+margin).A
			if max(opacity, other)-min(opacity, other) > 20 {
				t.Fatalf("%v gives %d at %d,%d, not %d", corners, opacity, i%side, i/side, other)
			}
		}
	}
}
