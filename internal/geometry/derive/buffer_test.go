package derive

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/measure"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/sphere"
	"plat/internal/halt"
	"plat/internal/halt/halttest"
)

const (
	cutBox = "MULTIPOLYGON(((176 0,180 0,180 2,176 2,176 0)),((-180 0,-178 0,-178 2,-180 2,-180 0)))"
	icecap = "POLYGON((-180 -90,180 -90,180 -70,-180 -70,-180 -90))"
	world  = "POLYGON((-180 -90,180 -90,180 90,-180 90,-180 -90))"

	// rounds is how many random shapes a test tries.
	rounds = 100
)

func buffer(t testing.TB, s *shape.Shape, metres float64) *shape.Shape {
	t.Helper()
	g, err := Buffer(t.Context(), s, metres)
	if err != nil {
		t.Fatal(err)
	}
	wantValid(t, g, s)
	return shape.New(g)
}

func wantValid(t testing.TB, g geo.Geometry, from *shape.Shape) {
	t.Helper()
	if g.Kind == geo.KindNone {
		return
	}
	if err := geotest.Twin(t, g).Validate(); err != nil {
		t.Fatalf("%v, from %.2000s", err, text(from.Geometry))
	}
	if box := g.Bounds(); !from.Box.Union(geo.Box{MinX: -180, MinY: -90, MaxX: 180, MaxY: 90}).Covers(box) {
		t.Fatalf("%v is off the map, from %.2000s", box, text(from.Geometry))
	}
}

// metresTo measures on the sphere, which is within 0.6% of the ellipsoid.
func metresTo(s *shape.Shape, p geo.Point) float64 {
	return sphere.Metres(sphere.Between(new(halt.Meter), s, shape.New(pointIf(p, true)), 1))
}

// scattered returns any kind of geometry, perhaps invalid, some degrees across. It is often at an edge of the map.
func scattered(t testing.TB, rng *rand.Rand, degrees float64) *shape.Shape {
	g := geotest.Scribble(rng, geo.KindPoint+geo.Kind(rng.IntN(6)), 9)
	if rng.IntN(4) == 0 {
		g = geotest.Coast(rng, geo.Point{X: 4, Y: 4}, 2, 20+rng.IntN(200))
	}
	west := []float64{180 - degrees/2, 180 - degrees, rng.Float64() * 100}[rng.IntN(3)]
	south := []float64{-90, 90 - degrees, -degrees / 2, rng.Float64() * (90 - degrees)}[rng.IntN(4)]
	for i, p := range g.XY {
		g.XY[i] = geo.Point{X: west + p.X/8*degrees, Y: min(max(south+p.Y/8*degrees, -90), 90)}
	}
	if _, err := mend.Geometry(&g); err != nil {
		t.Fatal(err)
	}
	if len(g.XY) == 0 {
		return scattered(t, rng, degrees)
	}
	return shape.New(g)
}

// The ends are from PROJ.
func TestTravel(t *testing.T) {
	for _, c := range []struct {
		from            geo.Point
		azimuth, metres float64
		want            geo.Point
	}{
		{geo.Point{X: 0, Y: 0}, 0, 100, geo.Point{X: 0.0000000000, Y: 0.0009043695}},
		{geo.Point{X: 10, Y: 51}, 60, 2000, geo.Point{X: 10.0246786724, Y: 51.0089862904}},
		{geo.Point{X: -70, Y: -33}, 200, 300000, geo.Point{X: -71.1310665353, Y: -35.5362884024}},
		{geo.Point{X: 20, Y: 89}, 10, 500000, geo.Point{X: 187.1580940223, Y: 86.5039394525}},
		{geo.Point{X: 0, Y: 20}, -45, 5000000, geo.Point{X: -45.2575393723, Y: 45.4314549160}},
		{geo.Point{X: 5, Y: -60}, 120, 5000000, geo.Point{X: 90.3490241789, Y: -52.2270389647}},
	} {
		got := travel(c.from, c.azimuth*radians, c.metres)
		if off := shortLength(got, c.want); off > 2e-5*c.metres {
			t.Errorf("%v ends at %v, which is %g m off", c, got, off)
		}
	}
}

func TestBufferKeepsItsDistance(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range rounds {
		degrees := []float64{0.01, 1, 60}[rng.IntN(3)]
		s := scattered(t, rng, degrees)
		metres := min(degrees*1e5*math.Pow(10, -2+3*rng.Float64()), 15e6)
		grown := buffer(t, s, metres)
		if s.IsArea() {
			// An edge with the outside on both sides counts in a buffer, so the rings count here.
			rings := geo.Geometry{Kind: geo.KindMultiLineString, XY: s.XY, Ends: s.Ends}
			s = shape.New(geo.Geometry{Kind: geo.KindCollection, Members: []geo.Geometry{s.Geometry, rings}})
		}
		border := borderOf(&grown.Geometry)
		for i := range border.Ends {
			path := border.Path(i)
			for k := 1; k < len(path); k += 1 + rng.IntN(6) {
				p := geo.Between(path[k-1], path[k], rng.Float64())
				if got := metresTo(s, p); math.Abs(got/metres-1) > 0.011 {
					t.Fatalf("%v is %g m off, not %g, from %.2000s", p, got, metres, text(s.Geometry))
				}
			}
		}
		for range 30 {
			near := s.Box.Centre()
			near = roll(travel(near, rng.Float64()*7, rng.Float64()*2*(metres+degrees*1e5)))
			if got := metresTo(s, near); math.Abs(got/metres-1) > 0.011 && grown.Holds(near) != (got < metres) {
				t.Fatalf("%v, at %g m, is on the wrong side of %g m from %.2000s", near, got, metres, text(s.Geometry))
			}
		}
	}
}

func TestNegativeBufferKeepsItsDistance(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	everywhere := parse(t, world)
	left := 0
	for range rounds {
		degrees := []float64{0.01, 1, 60}[rng.IntN(3)]
		s := scattered(t, rng, degrees)
		metres := degrees * 1e5 * math.Pow(10, -3+2*rng.Float64())
		shrunk := buffer(t, s, -metres)
		if !s.IsArea() {
			if shrunk.Kind != geo.KindNone {
				t.Fatalf("something is left of %s", text(s.Geometry))
			}
			continue
		}
		area, err := areaOnMap(t.Context(), s)
		if err != nil {
			t.Fatal(err)
		}
		rest, err := overlay.Difference(t.Context(), everywhere, shape.New(area))
		if err != nil {
			t.Fatal(err)
		}
		outside := shape.New(rest)
		for range 50 {
			p := roll(travel(s.XY[rng.IntN(len(s.XY))], rng.Float64()*7, rng.Float64()*degrees*3e4))
			depth := metresTo(outside, p)
			if math.Abs(depth/metres-1) > 0.011 && shrunk.Holds(p) != (depth > metres) {
				t.Fatalf("%v, at %g m, is on the wrong side of -%g m in %.2000s", p, depth, metres, text(s.Geometry))
			}
			if depth > metres {
				left++
			}
		}
	}
	if left < 100 {
		t.Errorf("only %d places were left", left)
	}
}

func TestBufferAtTheEdgesOfTheMap(t *testing.T) {
	area := func(text string) float64 { return measure.Area(&parse(t, text).Geometry) }
	inland := buffer(t, parse(t, "POLYGON((6 0,12 0,12 2,6 2,6 0))"), -50_000)
	for _, c := range []struct {
		of           string
		metres, want float64
		polygons     int
	}{
		{"POINT(180 10)", 1000, math.Pi * 1e6, 2},
		{"POINT(33 90)", 1000, math.Pi * 1e6, 1},
		{"POINT(-100.1 -89.995)", 1000, math.Pi * 1e6, 1},
		{"POINT(5 5)", 1e-9, math.Pi * 1e-6, 1},
		{"POINT(5 5)", 1e300, area(world), 1},
		{"POINT(5 5)", 0, 0, 0},
		{"LINESTRING(-180 0,180 0)", 1000, 2000 * 2 * math.Pi * equatorRadius, 1},
		{"POLYGON((0 0,2 2,2 0,0 2,0 0))", 0, 2 * area("POLYGON((0 0,1 1,0 2,0 0))"), 2},
		{cutBox, -50_000, measure.Area(&inland.Geometry), 2},
		{cutBox, -120_000, 0, 0},
		{icecap, -111_575, area(strings.ReplaceAll(icecap, "-70", "-71")), 1},
		{strings.ReplaceAll(icecap, "-90", "-89.9989"), -111_575, area(strings.ReplaceAll(icecap, "-70", "-71")), 1},
		{world, -1000, area(world), 1},
	} {
		got := buffer(t, parse(t, c.of), c.metres)
		covered := measure.Area(&got.Geometry)
		if math.Abs(covered-c.want) > 0.003*c.want || len(got.Ends) != c.polygons {
			t.Errorf("%g m from %s: %d rings and %g m², want %d and %g",
				c.metres, c.of, len(got.Ends), covered, c.polygons, c.want)
		}
	}
}

func TestWorkStops(t *testing.T) {
	s := shape.New(geotest.Coast(rand.New(rand.NewPCG(6, 6)), geo.Point{X: 100}, 5, 3000))
	for name, work := range map[string]func(context.Context) (geo.Geometry, error){
		"grow":     func(ctx context.Context) (geo.Geometry, error) { return Buffer(ctx, s, 5000) },
		"shrink":   func(ctx context.Context) (geo.Geometry, error) { return Buffer(ctx, s, -5000) },
		"simplify": func(ctx context.Context) (geo.Geometry, error) { return Simplify(ctx, s, 100) },
	} {
		whole := halttest.Counting()
		if _, err := work(whole); err != nil {
			t.Fatal(err)
		}
		for _, looks := range []int{0, 3, whole.Looks() / 2, whole.Looks() - 3} {
			ctx := halttest.After(looks)
			_, err := work(ctx)
			if !errors.Is(err, context.Canceled) || ctx.Looks() > looks+10 {
				t.Errorf("%s, stopped at look %d, went on to %d and gave %v", name, looks, ctx.Looks(), err)
			}
		}
	}
}

func TestBufferStaysWithinMemory(t *testing.T) {
	dots := geo.Geometry{Kind: geo.KindMultiPoint}
	for i := range 100_000 {
		dots.XY = append(dots.XY, geo.Point{X: float64(i%300) / 10, Y: float64(i/300) / 10})
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(64 << 20))
	if _, err := Buffer(t.Context(), shape.New(dots), 10); !errors.Is(err, overlay.ErrTooIntricate) {
		t.Errorf("six million vertices in 64 MB gave %v", err)
	}

	// Circles that mostly hide each other take little, in whatever order they come.
	rng := rand.New(rand.NewPCG(9, 9))
	dots.XY = dots.XY[:5000]
	for i := range dots.XY {
		dots.XY[i] = geo.Point{X: rng.Float64(), Y: rng.Float64()}
	}
	if merged := buffer(t, shape.New(dots), 3500); len(merged.Polygons) != 1 {
		t.Errorf("the circles make %d polygons", len(merged.Polygons))
	}
}

func BenchmarkBuffer(b *testing.B) {
	rng := rand.New(rand.NewPCG(7, 7))
	coast := geotest.Coast(rng, geo.Point{Y: 50}, 5, 100_000)
	for _, c := range []struct {
		name   string
		g      geo.Geometry
		metres float64
	}{
		{"point", pointIf(geo.Point{Y: 50}, true), 500},
		{"house", geotest.Star(rng, geo.Point{Y: 50}, 1e-4, 8), 10},
		{"coast by 100 m", coast, 100},
		{"coast by 10 km", coast, 10_000},
		{"coast by -10 km", coast, -10_000},
		{"track", geotest.Track(rng, 20_000), 20},
	} {
		s := shape.New(c.g)
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Buffer(b.Context(), s, c.metres); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
