package overlay

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/wkt"
	"plat/internal/halt/halttest"
)

// bothWays intersects two areas by a weaver, if that takes them, and by an arrangement.
func bothWays(t testing.TB, a, b *shape.Shape) (woven, arranged geo.Geometry, taken bool) {
	j := newJob(t.Context(), a, b)
	var quick, general result
	taken = j.weave(&quick, []*shape.Shape{a}, []*shape.Shape{b})
	j.intersectAreas(&general, []*shape.Shape{a}, []*shape.Shape{b}, a.Box.Clip(b.Box))
	return j.assemble(&quick), j.assemble(&general), taken
}

func text(g geo.Geometry) string { return string(wkt.Append(nil, &g)) }

func shaken(rng *rand.Rand, g geo.Geometry, noise float64) geo.Geometry {
	return moved(g, func(p geo.Point) geo.Point {
		return geo.Point{X: p.X + noise*rng.NormFloat64(), Y: p.Y + noise*rng.NormFloat64()}
	})
}

// islands returns rings that may cross or lie in each other, run either way and repeat a vertex.
func islands(rng *rand.Rand) geo.Geometry {
	g := geo.Geometry{Kind: geo.KindMultiPolygon}
	for range 1 + rng.IntN(6) {
		centre := geo.Point{X: 10 + 3*rng.Float64(), Y: 50 + 3*rng.Float64()}
		ring := geotest.Star(rng, centre, 0.05+2*math.Pow(rng.Float64(), 3), 3+rng.IntN(20)).XY
		if rng.IntN(2) == 0 {
			slices.Reverse(ring)
		}
		if at := rng.IntN(2 * len(ring)); at < len(ring) {
			ring = slices.Insert(ring, at, ring[at])
		}
		g.XY = append(g.XY, ring...)
		g.EndPath()
		g.EndPolygon()
	}
	return g
}

// No vertex here is within rounding of an edge that it is not on, so the two ways must agree to the last digit.
func TestWeavingGivesWhatAnArrangementDoes(t *testing.T) {
	centre := geo.Point{X: 10, Y: 50}
	for name, c := range map[string]struct {
		make func(rng *rand.Rand) (a, b geo.Geometry)
		// leastTaken is the share that the weaver must take.
		leastTaken float64
	}{
		"stars": {leastTaken: 1, make: func(rng *rand.Rand) (a, b geo.Geometry) {
			near := geo.Point{X: 10 + rng.Float64(), Y: 50 + rng.Float64()}
			a = geotest.Star(rng, centre, 1, 3+rng.IntN(100))
			return a, geotest.Star(rng, near, 2*rng.Float64(), 3+rng.IntN(30))
		}},
		"one border, surveyed twice": {leastTaken: 1, make: func(rng *rand.Rand) (a, b geo.Geometry) {
			a = geotest.Star(rng, centre, 1, 3+rng.IntN(100))
			return a, shaken(rng, a, 1e-6)
		}},
		"a hole and its plug": {leastTaken: 0.9, make: func(rng *rand.Rand) (a, b geo.Geometry) {
			a = geotest.Star(rng, centre, 3, 10)
			b = geotest.Star(rng, centre, 1, 5+rng.IntN(60))
			a.AppendPath(&b, 0)
			a.Polygons[0]++
			return a, shaken(rng, b, 1e-6)
		}},
		"islands": {leastTaken: 0.5, make: func(rng *rand.Rand) (a, b geo.Geometry) {
			return islands(rng), islands(rng)
		}},
		"scribbles": {leastTaken: 0.1, make: func(rng *rand.Rand) (a, b geo.Geometry) {
			a, b = geotest.Scribble(rng, geo.KindMultiPolygon, 7), geotest.Scribble(rng, geo.KindPolygon, 7)
			return shaken(rng, a, 0.1), shaken(rng, b, 0.1)
		}},
		"scribbles that touch": {leastTaken: 0.05, make: func(rng *rand.Rand) (a, b geo.Geometry) {
			return geotest.Scribble(rng, geo.KindPolygon, 9), geotest.Scribble(rng, geo.KindPolygon, 9)
		}},
	} {
		const cases = 700
		rng := seeded()
		takenCount := 0
		for range cases {
			a, b := c.make(rng)
			woven, arranged, taken := bothWays(t, shape.New(a), shape.New(b))
			if !taken {
				continue
			}
			takenCount++
			if text(woven) != text(arranged) {
				t.Fatalf("%s: %s and %s share %s, not %s", name, text(a), text(b), text(arranged), text(woven))
			}
		}
		if float64(takenCount) < c.leastTaken*cases {
			t.Errorf("%s: only %d of %d were woven", name, takenCount, cases)
		}
	}
}

// With borders a few float64 steps apart, rounding the crossings often tangles the rings.
func TestWeavingLeavesWhatRoundingTangles(t *testing.T) {
	const cases = 500
	rng := seeded()
	geos := judge{t: t}
	takenCount := 0
	for range cases {
		model := geotest.Star(rng, geo.Point{X: 10, Y: 50}, 1, 3+rng.IntN(12))
		noise := math.Pow(10, -14.5+4*rng.Float64())
		frame := geotest.Star(rng, geo.Point{X: 10, Y: 50}, 5, 6)
		frame.AppendPath(&model, 0)
		frame.Polygons[0]++
		plug := shaken(rng, geotest.Subdivide(model, 1+rng.IntN(2)), noise)
		shapes := []*shape.Shape{shape.New(frame), shape.New(plug)}
		woven, _, taken := bothWays(t, shapes[0], shapes[1])
		if !taken {
			continue
		}
		takenCount++
		union, err := Union(t.Context(), shapes)
		if err != nil {
			t.Fatal(err)
		}
		geos.add(text(woven), shapes, union, woven, 1e-11)
	}
	if takenCount < cases/8 || takenCount == cases {
		t.Errorf("%d of %d were woven", takenCount, cases)
	}
	geos.rule()
}

func TestWeavingLeavesTouchesAndHoles(t *testing.T) {
	square := shape.New(geo.Box{MinX: -1, MinY: -1, MaxX: 9, MaxY: 9}.Geometry())
	for name, other := range map[string]string{
		"a shared edge":      "POLYGON((9 0,12 0,9 4,9 0))",
		"a shared point":     "POLYGON((9 2,12 0,12 4,9 2))",
		"a hole":             "POLYGON((1 1,8 1,8 8,1 8,1 1),(2 2,3 2,3 3,2 2))",
		"a bow tie":          "POLYGON((1 1,4 4,4 1,1 4,1 1))",
		"a spike":            "POLYGON((1 1,4 1,6 1,5 1,1 4,1 1))",
		"a spike, cut short": "POLYGON((4 3,4 0,1 4,10 1,4 3))",
		"a flat triangle":    "POLYGON((1 1,2 2,3 3,1 1))",
		"a tiny coordinate":  "POLYGON((1e-300 1,4 1,1 4,1e-300 1))",
	} {
		g, err := wkt.Parse(other)
		if err != nil {
			t.Fatal(err)
		}
		if woven, _, taken := bothWays(t, square, shape.New(g)); taken {
			t.Errorf("%s was woven into %s", name, text(woven))
		}
	}
}

func TestWeavingStopsSoonAfterItsContextEnds(t *testing.T) {
	rng := seeded()
	coast := geotest.Coast(rng, geo.Point{X: 10, Y: 50}, 1, 20_000)
	a, b := shape.New(coast), shape.New(shaken(rng, coast, 1e-7))
	if _, _, taken := bothWays(t, a, b); !taken {
		t.Fatal("the weaver left it")
	}
	whole := halttest.Counting()
	if _, err := Intersection(whole, a, b); err != nil || whole.Looks() < 20 {
		t.Fatalf("%v after %d looks", err, whole.Looks())
	}
	for looks := 0; looks < whole.Looks(); looks += whole.Looks() / 20 {
		ctx := halttest.After(looks)
		// A search that is stopped leaves it to the arrangement to look again, and give up.
		if _, err := Intersection(ctx, a, b); !errors.Is(err, context.Canceled) || ctx.Looks() > looks+2 {
			t.Errorf("%v at look %d, though the context ended after %d", err, ctx.Looks(), looks)
		}
	}
}
