package overlay

import (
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
