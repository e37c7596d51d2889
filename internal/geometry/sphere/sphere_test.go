package sphere

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// metresBetween uses unit vectors, and so shares no formula with the package.
func metresBetween(p, q geo.Point) float64 {
	unit := func(p geo.Point) (x, y, z float64) {
		lon, lat := p.X*radians, p.Y*radians
		return math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)
	}
	ax, ay, az := unit(p)
	bx, by, bz := unit(q)
	return Radius * math.Atan2(math.Hypot(math.Hypot(ay*bz-az*by, az*bx-ax*bz), ax*by-ay*bx), ax*bx+ay*by+az*bz)
}

// least finds the minimum of f over 0..1 by sampling ever more finely.
func least(f func(t float64) float64, samples, rounds int) float64 {
	low, high := 0.0, 1.0
	best, at := math.Inf(1), 0.0
	for range rounds {
		step := (high - low) / float64(samples)
		for i := range samples + 1 {
			if v := f(low + step*float64(i)); v < best {
				best, at = v, low+step*float64(i)
			}
		}
		low, high = max(at-step, 0), min(at+step, 1)
	}
	return best
}

// anywhere favours the poles and the antimeridian.
func anywhere(rng *rand.Rand) geo.Point {
	edge := func(limit float64) float64 {
		if rng.IntN(3) == 0 {
			return math.Copysign(limit-math.Pow(10, -3*rng.Float64()), rng.Float64()-0.5)
		}
		return (2*rng.Float64() - 1) * limit
	}
	return geo.Point{X: edge(180), Y: edge(90)}
}

func near(rng *rand.Rand, p geo.Point) geo.Point {
	return geo.Between(p, anywhere(rng), math.Pow(10, -5*rng.Float64()))
}

func line(points ...geo.Point) geo.Geometry {
	return geo.Geometry{Kind: geo.KindLineString, XY: points, Ends: []int32{int32(len(points))}}
}

func point(p geo.Point) *shape.Shape { return shape.New(geo.SegmentBox(p, p).Geometry()) }

func TestPointToEdgeAgreesWithSampling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 1500 {
		a := anywhere(rng)
		b, p := near(rng, a), anywhere(rng)
		if i%2 == 0 {
			p = near(rng, geo.Between(a, b, rng.Float64()))
		}
		want := least(func(t float64) float64 { return metresBetween(p, geo.Between(a, b, t)) }, 100, 5)
		for _, g := range []geo.Geometry{line(a, b), geotest.Subdivide(line(a, b), 100)} {
			if got := Metres(Between(new(halt.Meter), point(p), shape.New(g), 1)); math.Abs(got-want) > 0.001+want*1e-8 {
				t.Fatalf("%v to %v-%v in %d vertices: %f m, want %f", p, a, b, len(g.XY), got, want)
			}
		}
	}
}

func TestEdgeToEdgeAgreesWithSampling(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	// The first pair is long enough to bow visibly.
	cases := [][4]geo.Point{{{X: -30, Y: 10}, {X: 20, Y: 70}, {X: 30, Y: 70}, {X: 80, Y: 10}}}
	for range 60 {
		a, b := anywhere(rng), anywhere(rng)
		cases = append(cases, [4]geo.Point{a, near(rng, a), b, near(rng, b)})
	}
	for _, c := range cases {
		want := least(func(t float64) float64 {
			p := geo.Between(c[0], c[1], t)
			return least(func(u float64) float64 { return metresBetween(p, geo.Between(c[2], c[3], u)) }, 24, 7)
		}, 24, 7)
		a := shape.New(line(c[0], c[1]))
		b := shape.New(geotest.Subdivide(line(c[2], c[3]), 1+50*rng.IntN(2)))
		if got := Metres(Between(new(halt.Meter), a, b, 1)); math.Abs(got-want) > 0.5 {
			t.Errorf("%v: %f m, want %f", c, got, want)
		}
		if want > 1 && (!Within(new(halt.Meter), a, b, Haversine(want+1)) || Within(new(halt.Meter), a, b, Haversine(want-1))) {
			t.Errorf("%v: Within disagrees with %f m", c, want)
		}
	}
}

func TestBoundsNeverExceedTheDistance(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 50000 {
		p, corner := anywhere(rng), anywhere(rng)
		if rng.IntN(2) == 0 {
			corner = near(rng, p)
		}
		other := near(rng, corner)
		box := geo.SegmentBox(corner, other)
		q := geo.Point{X: corner.X, Y: geo.Between(corner, other, float64(rng.IntN(5))/4).Y}
		metres := metresBetween(p, q)
		if bound := Metres(From(point(p)).Bound(box)); bound > metres+1e-6 {
			t.Fatalf("%v to %v is bounded by %f m, but %v is %f m away", p, box, bound, q, metres)
		}
		if !slices.ContainsFunc(Around(box, metres+1e-6), func(b geo.Box) bool { return b.Holds(p) }) {
			t.Fatalf("%v is %f m from %v but not around it", p, metres, box)
		}
	}
}

func TestInsideAPolygonIsZero(t *testing.T) {
	star := shape.New(geotest.Star(rand.New(rand.NewPCG(4, 4)), geo.Point{X: 10, Y: 50}, 4, 500))
	inside := point(geo.Point{X: 10.1, Y: 50.1})
	if Between(new(halt.Meter), inside, star, 1) != 0 || Between(new(halt.Meter), star, inside, 1) != 0 || From(star).Bound(inside.Box) != 0 {
		t.Error("a point inside a polygon is not at distance 0")
	}
}
