package derive

import (
	"math"
	"math/rand/v2"
	"testing"

	sf "github.com/peterstace/simplefeatures/geom"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/wkt"
	"plat/internal/halt"
)

func parse(t testing.TB, text string) *shape.Shape {
	t.Helper()
	g, err := wkt.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return shape.New(g)
}

func text(g geo.Geometry) string { return string(wkt.Append(nil, &g)) }

func TestForms(t *testing.T) {
	for _, c := range []struct{ form, of, want string }{
		{"label", "POINT(1 2)", "POINT(1 2)"},
		{"label", "MULTIPOINT(0 0,4 0,10 0)", "POINT(4 0)"},
		{"label", "LINESTRING(0 0,1 0,10 0)", "POINT(5 0)"},
		{"label", "LINESTRING(3 3,3 3)", "POINT(3 3)"},
		{"label", "MULTILINESTRING((178 0,180 0),(-180 0,-174 0))", "POINT(-178 0)"},
		{"label", "POLYGON((0 0,4 0,0 0,0 0))", "POINT(4 0)"},
		{"label", "GEOMETRYCOLLECTION(POINT(9 9),POLYGON((0 0,8 0,8 2,0 2,0 0)))", "POINT(4 1)"},
		{"label", cutBox, "POINT(178 1)"},
		{"label", icecap, "POINT(0 -80)"},
		{"centroid", cutBox, "POINT(179 1)"},
		{"centroid", icecap, "POINT(0 -90)"},
		{"centroid", "MULTIPOINT(178 0,-170 2)", "POINT(-176 1)"},
		{"centroid", "MULTIPOINT(0 80,120 80,-120 80)", "POINT(0 90)"},
		{"centroid", "MULTIPOINT(-150 0,0 0,120 3)", "POINT(-10 1)"},
		{"bbox", cutBox, cutBox},
		{"bbox", icecap, icecap},
		{"bbox", "MULTIPOINT(170 1,-170 1)", "MULTILINESTRING((170 1,180 1),(-180 1,-170 1))"},
		{"bbox", "MULTIPOINT(170 1,-180 2)", "POLYGON((170 1,180 1,180 2,170 2,170 1))"},
		{"hull", cutBox, cutBox},
		{"hull", "MULTIPOINT(170 0,-170 2)", "MULTILINESTRING((170 0,180 1),(-180 1,-170 2))"},
		{"hull", "MULTIPOINT(170 0,-170 2,-170 -2)",
			"MULTIPOLYGON(((170 0,180 -1,180 1,170 0)),((-180 -1,-170 -2,-170 2,-180 1,-180 -1)))"},
	} {
		form, err := ParseForm(c.form)
		if err != nil {
			t.Fatal(err)
		}
		s := parse(t, c.of)
		got := form.Of(new(halt.Meter), s)
		want := geotest.Twin(t, parse(t, c.want).Geometry)
		if !sf.ExactEquals(geotest.Twin(t, got), want, sf.IgnoreOrder, sf.ToleranceXY(1e-9)) {
			t.Errorf("%s of %s is %s, want %s", form, c.of, text(got), c.want)
		}
		if !form.Reach(s.Box).Covers(got.Bounds()) {
			t.Errorf("%s of %s is out of reach", form, c.of)
		}
	}
}

func TestFormsOfNothing(t *testing.T) {
	for form := AsLabel; form <= AsNone; form++ {
		for _, s := range []*shape.Shape{shape.New(geo.Geometry{}), parse(t, "POLYGON EMPTY")} {
			if got := form.Of(new(halt.Meter), s); got.Kind != geo.KindNone {
				t.Errorf("%s of nothing is %s", form, text(got))
			}
		}
	}
	if _, err := ParseForm("middle"); err == nil {
		t.Error("an unknown form was accepted")
	}
}

func TestCentroidAndHullMatchTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 2000 {
		g := geotest.OnGrid(t, rng, 12)
		if i%200 == 0 {
			g = geotest.Coast(rng, geo.Point{X: 20, Y: 50}, 3, 5000)
		}
		twin := geotest.Twin(t, g)
		got, _ := Centroid(new(halt.Meter), shape.New(g))
		want, _ := twin.Centroid().XY()
		if math.Hypot(got.X-want.X, got.Y-want.Y) > 1e-9 {
			t.Fatalf("centroid of %s is %v, want %v", text(g), got, want)
		}
		hull := Hull(new(halt.Meter), shape.New(g))
		if !sf.ExactEquals(geotest.Twin(t, hull), twin.ConvexHull(), sf.IgnoreOrder) {
			t.Fatalf("hull of %s is %s", text(g), text(hull))
		}
	}
}

// The label must be nearly as far from the outline as the best point of a fine grid.
func TestLabelIsWellInside(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for i := range 60 {
		g := geotest.Coast(rng, geo.Point{}, 1, 8+5*i)
		if i%2 == 0 {
			g = geotest.Scribble(rng, geo.KindPolygon, 9)
		}
		s := shape.New(g)
		depth := func(p geo.Point) float64 {
			if !s.Holds(p) {
				return 0
			}
			least := math.Inf(1)
			s.AnySegment(s.Box, func(a, b geo.Point) bool {
				least = min(least, geo.SquaredDistance(p, a, b))
				return false
			})
			return math.Sqrt(least)
		}
		deepest := 0.0
		for k := range 40 * 40 {
			x := s.Box.MinX + (s.Box.MaxX-s.Box.MinX)*float64(k%40)/40
			y := s.Box.MinY + (s.Box.MaxY-s.Box.MinY)*float64(k/40)/40
			deepest = max(deepest, depth(geo.Point{X: x, Y: y}))
		}
		label, _ := Label(new(halt.Meter), s)
		if depth(label) < 0.6*deepest {
			t.Errorf("label %v is %g deep, and %g is possible, in %s", label, depth(label), deepest, text(g))
		}
	}
}

func TestLabelOfASliver(t *testing.T) {
	s := parse(t, "POLYGON((0 0,5 5,10 0,5 5.000001,0 0))")
	label, _ := Label(new(halt.Meter), s)
	if inside, onEdge := s.Locate(label); !inside || onEdge {
		t.Errorf("label %v is not inside", label)
	}
}

func BenchmarkLabel(b *testing.B) {
	rng := rand.New(rand.NewPCG(3, 3))
	for name, g := range map[string]geo.Geometry{
		"house":   parse(b, "POLYGON((0 0,3 0,3 1,1 1,1 2,0 2,0 0))").Geometry,
		"parish":  geotest.Coast(rng, geo.Point{}, 1, 200),
		"country": geotest.Coast(rng, geo.Point{}, 10, 100_000),
	} {
		s := shape.New(g)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Label(new(halt.Meter), s)
			}
		})
	}
}
