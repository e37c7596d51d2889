package derive

import (
	"math"
	"math/rand/v2"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
)

func simplify(t testing.TB, s *shape.Shape, metres float64) geo.Geometry {
	t.Helper()
	g, err := Simplify(t.Context(), s, metres)
	if err != nil {
		t.Fatal(err)
	}
	wantValid(t, g, s)
	return g
}

func TestSimplify(t *testing.T) {
	for _, c := range []struct {
		of     string
		metres float64
		want   string
	}{
		{"MULTIPOINT(1 2,1 2)", 1e6, "MULTIPOINT(1 2,1 2)"},
		{"LINESTRING Z(0 0 7,1 0.001 8,2 0 9)", 111, "LINESTRING Z(0 0 7,2 0 9)"},
		{"LINESTRING(0 0,1 0.001,2 0)", 110, "LINESTRING(0 0,1 0.001,2 0)"},
		{"LINESTRING(0 60,0.001 60.01,0 60.02)", 57, "LINESTRING(0 60,0 60.02)"},
		{"LINESTRING(0 60,0.001 60.01,0 60.02)", 55, "LINESTRING(0 60,0.001 60.01,0 60.02)"},
		{"LINESTRING(0 0,1 0,1 1,0 0)", 1e300, "LINESTRING(0 0,1 1,0 0)"},
		{"LINESTRING(3 3,3 3)", 1, "POINT(3 3)"},
		{"GEOMETRYCOLLECTION(POINT(1 1),LINESTRING(0 0,1 0,2 0))", 0,
			"GEOMETRYCOLLECTION(POINT(1 1),LINESTRING(0 0,2 0))"},
		{"MULTIPOLYGON(((0 0,3 0,3 2,1 1,0 0)))", 1e6, "MULTIPOLYGON(((0 0,3 0,3 2,0 0)))"},
		{icecap, 1e7, "POLYGON((-180 -90,180 -90,180 -70,-180 -70,-180 -90))"},
	} {
		got := simplify(t, parse(t, c.of), c.metres)
		if want := text(parse(t, c.want).Geometry); text(got) != want {
			t.Errorf("%s by %g m is %s, want %s", c.of, c.metres, text(got), want)
		}
	}
}

// archipelago returns the even-odd area of outlines that cross, which has many holes, islands and touching rings.
func archipelago(rng *rand.Rand) *shape.Shape {
	g := geo.Geometry{Kind: geo.KindMultiPolygon}
	for i := range 2 + rng.IntN(12) {
		centre := geo.Point{X: rng.Float64(), Y: 50 + rng.Float64()}
		island := geotest.Coast(rng, centre, 1/float64(1+i*i), 8+rng.IntN(150))
		g.AppendPath(&island, 0)
		g.EndPolygon()
	}
	return shape.New(g)
}

func TestSimplifyKeepsRingsAndStaysNear(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	var before, after int
	for i := range rounds {
		s := archipelago(rng)
		if i%2 == 0 {
			s = scattered(t, rng, 1)
		}
		metres := math.Pow(10, 2+3.5*rng.Float64())
		got := simplify(t, s, metres)
		if !s.IsArea() {
			continue
		}
		valid := buffer(t, s, 0)
		if len(got.Ends) != len(valid.Ends) || len(got.Polygons) != len(valid.Polygons) {
			t.Fatalf("%g m changes the rings of %.2000s", metres, text(s.Geometry))
		}
		rings := shape.New(geo.Geometry{Kind: geo.KindMultiLineString, XY: got.XY, Ends: got.Ends})
		for k := 0; k < len(valid.XY); k += 1 + rng.IntN(8) {
			if off := metresTo(rings, valid.XY[k]); off > 1.006*metres {
				t.Fatalf("%v is %g m off, over %g, in %.2000s", valid.XY[k], off, metres, text(s.Geometry))
			}
		}
		before += len(valid.XY)
		after += len(got.XY)
	}
	if after > before*6/10 {
		t.Errorf("%d vertices of %d are left", after, before)
	}
}
