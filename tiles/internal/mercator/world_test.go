package mercator

import (
	"math"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
)

func TestWorldUnitsAreCloseAndInOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 100_000 {
		lon, lat := rng.Float32()*362-181, rng.Float32()*171-85.5
		if i%2 == 0 { // Where two pieces meet.
			lat = float32(int(lat*piecesPerDegree)) / piecesPerDegree
		}
		x, y := Position(geo.Point{X: float64(lon), Y: float64(lat)}, 0)
		missX := math.Abs(float64(WorldX(lon))/worldSide - x)
		missY := math.Abs(float64(WorldY(lat))/worldSide - y)
		if miss := max(missX, missY); miss > 2e-9 {
			t.Fatalf("%v, %v is placed %v of the map away", lon, lat, miss)
		}
		if WorldY(math.Nextafter32(lat, -90)) < WorldY(lat) || WorldY(math.Nextafter32(lat, 90)) > WorldY(lat) {
			t.Fatalf("the latitudes next to %v are out of order", lat)
		}
	}
}
