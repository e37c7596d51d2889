package overlay

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	sf "github.com/peterstace/simplefeatures/geom"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/wkt"
)

// measures returns the length of a geometry's lines and the number of its points.
func measures(g sf.Geometry) (length float64, points int) {
	for _, part := range g.Dump() {
		length += part.Length()
		if part.IsPoint() && !part.IsEmpty() {
			points++
		}
	}
	return length, points
}

func agree(got, want sf.Geometry) bool {
	gotLength, gotPoints := measures(got)
	wantLength, wantPoints := measures(want)
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9 }
	return near(got.Area(), want.Area()) && near(gotLength, wantLength) && gotPoints == wantPoints
}

func TestAgreesWithSimplefeatures(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 3000 {
		a, b := geotest.OnGrid(t, rng, 7), geotest.OnGrid(t, rng, 7)
		twinA, twinB := geotest.Twin(t, a), geotest.Twin(t, b)
		shapeA, shapeB := shape.New(geotest.Subdivide(a, 1+i%2*15)), shape.New(b)
		for name, op := range map[string]struct {
			ours   func() (geo.Geometry, error)
			theirs func(a, b sf.Geometry) (sf.Geometry, error)
		}{
			"intersection": {func() (geo.Geometry, error) { return Intersection(t.Context(), shapeA, shapeB) }, sf.Intersection},
			"union":        {func() (geo.Geometry, error) { return Union(t.Context(), []*shape.Shape{shapeA, shapeB}) }, sf.Union},
		} {
			result, err := op.ours()
			want, twinErr := op.theirs(twinA, twinB)
			got := geotest.Twin(t, result)
			if err != nil || got.Validate() != nil || (twinErr == nil && !agree(got, want)) {
				t.Fatalf("%s of %s and %s is %s (%v), want %s",
					name, twinA.AsText(), twinB.AsText(), got.AsText(), err, want.AsText())
			}
		}
	}
}

// Scaling by a tenth makes edges that were collinear only nearly so, which is the hard case for noding.
func TestInvalidPolygonsFollowTheEvenOddRule(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	scribble := func() *shape.Shape {
		g := geotest.Scribble(rng, geo.KindMultiPolygon, 7)
		for i, p := range g.XY {
			g.XY[i] = geo.Point{X: 170 + p.X/10, Y: 50 + p.Y/10}
		}
		return shape.New(g)
	}
	for range 3000 {
		a, b := scribble(), scribble()
		both, errBoth := Intersection(t.Context(), a, b)
		either, errEither := Union(t.Context(), []*shape.Shape{a, b})
		if errBoth != nil || errEither != nil {
			t.Fatalf("%s and %s: %v, %v",
				wkt.Append(nil, &a.Geometry), wkt.Append(nil, &b.Geometry), errBoth, errEither)
		}
		for range 10 {
			at := geo.Point{X: 170 + rng.Float64()*0.6, Y: 50 + rng.Float64()*0.6}
			p := shape.New(geo.Geometry{Kind: geo.KindPoint, XY: []geo.Point{at}})
			inA, inB := shape.Intersects(a, p), shape.Intersects(b, p)
			inBoth, inEither := shape.Intersects(shape.New(both), p), shape.Intersects(shape.New(either), p)
			if inBoth != (inA && inB) || inEither != (inA || inB) {
				t.Fatalf("%s and %s: wrong at %v", wkt.Append(nil, &a.Geometry), wkt.Append(nil, &b.Geometry), p.XY)
			}
		}
	}
}

func TestLinesKeepTheirDirection(t *testing.T) {
	river, _ := wkt.Parse("LINESTRING(9 1,3 1,3 2,-5 2)")
	got, err := Intersection(t.Context(), shape.New(geo.Box{MaxX: 4, MaxY: 4}.Geometry()), shape.New(river))
	if text := string(wkt.Append(nil, &got)); text != "LINESTRING (4 1,3 1,3 2,0 2)" {
		t.Errorf("got %s, %v", text, err)
	}
}

// misread reports whether the twin leaves a hole in a collection, as it may where three members overlap.
func misread(collection sf.Geometry) bool {
	var oneByOne sf.Geometry
	for _, member := range collection.Dump() {
		oneByOne, _ = sf.Union(oneByOne, member)
	}
	atOnce, err := sf.UnaryUnion(collection)
	return err != nil || math.Abs(atOnce.Area()-oneByOne.Area()) > 1e-9
}

// The members lie on a small grid, so that they often touch and overlap.
func TestCollectionsAgreeWithSimplefeatures(t *testing.T) {
	rng := seeded()
	mixed := func() geo.Geometry {
		g := geo.Geometry{Kind: geo.KindCollection}
		for range 1 + rng.IntN(3) {
			g.Members = append(g.Members, geotest.OnGrid(t, rng, 5))
		}
		return g
	}
	for range 1500 {
		a, b := mixed(), mixed()
		twinA, twinB := geotest.Twin(t, a), geotest.Twin(t, b)
		both, errBoth := Intersection(t.Context(), shape.New(a), shape.New(b))
		either, errEither := Union(t.Context(), []*shape.Shape{shape.New(a), shape.New(b)})
		if errBoth != nil || errEither != nil {
			t.Fatal(errBoth, errEither)
		}
		if misread(twinA) || misread(twinB) {
			continue
		}
		if want, err := sf.Intersection(twinA, twinB); err == nil && !agree(geotest.Twin(t, both), want) {
			t.Errorf("%s and %s share %s, not %s", twinA.AsText(), twinB.AsText(), want.AsText(), wkt.Append(nil, &both))
		}
		if want, err := sf.Union(twinA, twinB); err == nil && !agree(geotest.Twin(t, either), want) {
			t.Errorf("%s and %s cover %s, not %s", twinA.AsText(), twinB.AsText(), want.AsText(), wkt.Append(nil, &either))
		}
	}
}

func TestLines(t *testing.T) {
	const square = "POLYGON((0 0,4 0,4 4,0 4,0 0))"
	for _, c := range [][3]string{
		{"LINESTRING(-1 1,3 3,3 1,1 3)", square, "LINESTRING (0 1.5,3 3,3 1,1 3)"},
		{"LINESTRING(1 1,3 1,2 1,6 1,1 1)", square, "LINESTRING (1 1,3 1,4 1)"},
		{"LINESTRING(-1 1,1 -1)", square, "POINT (0 0)"},
		{"LINESTRING(2 2,2 2)", square, "POINT (2 2)"},
		{"LINESTRING(5 4,-1 4)", square, "LINESTRING (4 4,0 4)"},
		{"MULTILINESTRING((2 2,3 1),(1 1,2 2))", square, "LINESTRING (1 1,2 2,3 1)"},
		{"LINESTRING(0 0,1e-300 1,2 1)", square, "LINESTRING (0 0,0 1,2 1)"},
	} {
		a, errA := wkt.Parse(c[0])
		b, errB := wkt.Parse(c[1])
		got, err := Intersection(t.Context(), shape.New(a), shape.New(b))
		if text := string(wkt.Append(nil, &got)); text != c[2] {
			t.Errorf("%s in %s is %s, not %s (%v)", c[0], c[1], text, c[2], errors.Join(errA, errB, err))
		}
	}
}
