package shape_test

import (
	"math/rand/v2"
	"testing"

	sf "github.com/peterstace/simplefeatures/geom"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
)

// forms returns the same point set as a plain shape, an indexed one and a collection.
func forms(g geo.Geometry) []*shape.Shape {
	nested := geo.Geometry{Kind: geo.KindCollection, Members: []geo.Geometry{{Kind: geo.KindPoint}, g}}
	return []*shape.Shape{shape.New(g), shape.New(geotest.Subdivide(g, 64)), shape.New(nested)}
}

func TestIntersectsAgreesWithSimplefeatures(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		a, b := geotest.OnGrid(t, rng, 8), geotest.OnGrid(t, rng, 8)
		twinA, twinB := geotest.Twin(t, a), geotest.Twin(t, b)
		want := sf.Intersects(twinA, twinB)
		wantBox := sf.Intersects(twinA, twinB.Envelope().AsGeometry())
		for i, formA := range forms(a) {
			if formA.IntersectsBox(b.Bounds()) != wantBox {
				t.Fatalf("form %d of %s and box %v: want %v", i, twinA.AsText(), b.Bounds(), wantBox)
			}
			for k, formB := range forms(b) {
				if shape.Intersects(formA, formB) != want {
					t.Fatalf("forms %d, %d of %s and %s: want %v", i, k, twinA.AsText(), twinB.AsText(), want)
				}
			}
		}
	}
}

func TestManyRingsAgreeWithSimplefeatures(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	islands := geo.Geometry{Kind: geo.KindMultiPolygon}
	for i := range 100 {
		centre := geo.Point{X: float64(i % 10), Y: float64(i / 10)}
		islands.XY = append(islands.XY, geotest.Star(rng, centre, 0.49, 3+i).XY...)
		islands.EndPath()
		islands.EndPolygon()
	}
	indexed, twin := shape.New(islands), geotest.Twin(t, islands)
	for range 300 {
		centre := geo.Point{X: rng.Float64() * 10, Y: rng.Float64() * 10}
		probe := geotest.Star(rng, centre, rng.Float64()*rng.Float64(), 5)
		want := sf.Intersects(twin, geotest.Twin(t, probe))
		if shape.Intersects(shape.New(probe), indexed) != want {
			t.Fatalf("%s: want %v", probe.AppendGeoJSON(nil), want)
		}
	}
}
