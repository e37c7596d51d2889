package relate

import (
	"math/rand/v2"
	"strings"
	"testing"

	sf "github.com/peterstace/simplefeatures/geom"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/wkt"
)

var twins = map[string]func(a, b sf.Geometry) (bool, error){
	"contains": sf.Contains, "within": sf.Within, "covers": sf.Covers, "covered-by": sf.CoveredBy,
	"touches": sf.Touches, "crosses": sf.Crosses, "overlaps": sf.Overlaps, "equals": sf.Equals,
}

func TestAgreesWithSimplefeatures(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	held := map[string]int{}
	for i := range 4000 {
		side := 3 + i%4
		a, b := geotest.OnGrid(t, rng, side), geotest.OnGrid(t, rng, side)
		twinA, twinB := geotest.Twin(t, a), geotest.Twin(t, b)
		for name, twin := range twins {
			want, err := twin(twinA, twinB)
			if err != nil {
				continue
			}
			if want {
				held[name]++
			}
			for _, pieces := range [][2]int{{1, 1}, {16, 1}, {2, 32}} {
				shapeA := shape.New(geotest.Subdivide(a, pieces[0]))
				shapeB := shape.New(geotest.Subdivide(b, pieces[1]))
				if Named[name](t.Context(), shapeA, shapeB) != want {
					t.Fatalf("%s %s %s, in %v pieces: want %v", twinA.AsText(), name, twinB.AsText(), pieces, want)
				}
			}
		}
	}
	if len(held) != len(twins) {
		t.Errorf("only these ever held: %v", held)
	}
}

// Each case lists exactly the predicates that hold.
func TestCollectionsAndInvalidPolygons(t *testing.T) {
	const halves = "GEOMETRYCOLLECTION(POLYGON((0 0,3 0,3 4,0 4,0 0)),POLYGON((1 0,4 0,4 4,1 4,1 0)))"
	const bowTie = "POLYGON((0 0,4 4,4 0,0 4,0 0))"
	const withTail = "GEOMETRYCOLLECTION(POLYGON((0 0,3 0,3 4,0 4,0 0)),LINESTRING(2 2,9 2))"
	const sideBySide = "MULTIPOLYGON(((0 0,2 0,2 2,0 2,0 0)),((2 0,4 0,4 2,2 2,2 0)))"
	for _, c := range [][3]string{
		{halves, "POLYGON((0 0,4 0,4 4,0 4,0 0))", "intersects contains within covers covered-by equals"},
		{halves, "LINESTRING(3 1,3 2)", "intersects contains covers"},
		{withTail, "LINESTRING(1 2,8 2)", "intersects contains covers"},
		{"GEOMETRYCOLLECTION(POINT(9 9),LINESTRING(0 0,1 1))", "MULTIPOINT(9 9,0 0)", "intersects contains covers"},
		{"GEOMETRYCOLLECTION(POINT EMPTY)", "POINT(0 0)", ""},
		{"GEOMETRYCOLLECTION EMPTY", "GEOMETRYCOLLECTION EMPTY", ""},
		{"POLYGON EMPTY", "POLYGON EMPTY", ""},
		{bowTie, "POINT(1 2)", "intersects contains covers"},
		{bowTie, "POINT(2 2)", "intersects covers touches"},
		{bowTie, "POINT(2 1)", ""},
		{bowTie, bowTie, "intersects contains within covers covered-by equals"},
		{bowTie, "POLYGON((0 0,0 4,4 0,4 4,0 0))", "intersects contains within covers covered-by equals"},
		{bowTie, "POLYGON((0 0,4 4,0 4,4 0,0 0))", "intersects touches"},
		{sideBySide, "LINESTRING(1 1,3 1)", "intersects contains covers"},
		{"MULTIPOLYGON(((0 0,3 0,3 2,0 2,0 0)),((1 0,4 0,4 2,1 2,1 0)))", "POINT(2 1)", ""},
	} {
		a, errA := wkt.Parse(c[0])
		b, errB := wkt.Parse(c[1])
		if errA != nil || errB != nil {
			t.Fatal(errA, errB)
		}
		for name, predicate := range Named {
			if want := strings.Contains(c[2], name); predicate(t.Context(), shape.New(a), shape.New(b)) != want {
				t.Errorf("%s %s %s: want %v", c[0], name, c[1], want)
			}
		}
	}
}

func BenchmarkAgainstAMillionVertices(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	coast := shape.New(geotest.Coast(rng, geo.Point{}, 5, 1_000_000))
	probes := make([]*shape.Shape, 1000)
	for i := range probes {
		nearCoast := geo.Between(geo.Point{}, coast.XY[i*1000], 0.99+0.02*rng.Float64())
		probes[i] = shape.New(geotest.Star(rng, nearCoast, 0.01, 20))
	}
	for _, name := range []string{"intersects", "contains", "touches"} {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				Named[name](b.Context(), coast, probes[i%len(probes)])
			}
		})
	}
}
