package mercator

import (
	"math"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
)

func TestAFrameIsWithinATenthOfAUnit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for z := range MaxZoom + 1 {
		for _, y := range []int{0, 1<<z - 1, 1 << z / 2, rng.IntN(1 << z)} {
			x := rng.IntN(1 << z)
			f := &Frames(z, x, y)[0]
			w := f.Window
			path := make([]geo.Point, 200)
			for i := range path {
				path[i].X = w.MinX + rng.Float64()*(w.MaxX-w.MinX)
				path[i].Y = w.MinY + rng.Float64()*(w.MaxY-w.MinY)
			}
			projected := make([]geo.Point, len(path))
			f.ProjectPath(projected, path)
			for i, p := range path {
				column, row := Position(p, z)
				want := geo.Point{X: (column - float64(x)) * Extent, Y: (row - float64(y)) * Extent}
				got := projected[i]
				if math.Hypot(got.X-want.X, got.Y-want.Y) > 0.1 || got != f.Project(p) {
					t.Fatalf("in %d/%d/%d, %v is at %v and %v, not %v", z, x, y, p, got, f.Project(p), want)
				}
			}
		}
	}
}
