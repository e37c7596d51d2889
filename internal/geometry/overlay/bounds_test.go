package overlay

import (
	"context"
	"errors"
	"math"
	"runtime/debug"
	"slices"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/halt/halttest"
)

// closed makes a polygon of a line.
func closed(g geo.Geometry) *shape.Shape {
	ring := geo.Geometry{Kind: geo.KindPolygon, XY: append(slices.Clone(g.XY), g.XY[0])}
	ring.EndPath()
	ring.EndPolygon()
	return shape.New(ring)
}

func TestATrackIsNotCutAtItsOwnCrossings(t *testing.T) {
	track := shape.New(geotest.Track(seeded(), 20_000))
	around := shape.New(geo.Box{MinX: 10, MinY: 50, MaxX: 11, MaxY: 51}.Geometry())
	for name, operation := range map[string]func(context.Context) (geo.Geometry, error){
		"clip":     func(ctx context.Context) (geo.Geometry, error) { return Intersection(ctx, track, around) },
		"itself":   func(ctx context.Context) (geo.Geometry, error) { return Intersection(ctx, track, track) },
		"dissolve": func(ctx context.Context) (geo.Geometry, error) { return Union(ctx, []*shape.Shape{track, track}) },
	} {
		got, err := operation(t.Context())
		if err != nil || got.Kind != geo.KindLineString || !slices.Equal(got.XY, track.XY) {
			t.Errorf("%s: a %v of %d vertices, %v", name, got.Kind, got.Vertices(), err)
		}
	}
}

func TestWorkStopsAtTheFirstLookAfterItsContextEnds(t *testing.T) {
	rng := seeded()
	track, other := shape.New(geotest.Track(rng, 2000)), shape.New(geotest.Track(rng, 2000))
	tangle := closed(track.Geometry)
	for name, operation := range map[string]func(context.Context) (geo.Geometry, error){
		"two lines":     func(ctx context.Context) (geo.Geometry, error) { return Intersection(ctx, track, other) },
		"line and area": func(ctx context.Context) (geo.Geometry, error) { return Intersection(ctx, other, tangle) },
		"two areas":     func(ctx context.Context) (geo.Geometry, error) { return Intersection(ctx, tangle, tangle) },
		"union":         func(ctx context.Context) (geo.Geometry, error) { return Union(ctx, []*shape.Shape{tangle, other}) },
	} {
		whole := halttest.Counting()
		if _, err := operation(whole); err != nil || whole.Looks() < 20 {
			t.Fatalf("%s: %v after %d looks", name, err, whole.Looks())
		}
		for looks := 0; looks < whole.Looks(); looks = 2*looks + 1 {
			ctx := halttest.After(looks)
			if _, err := operation(ctx); !errors.Is(err, context.Canceled) || ctx.Looks() != looks+1 {
				t.Errorf("%s: %v at look %d, though the context ended after %d", name, err, ctx.Looks(), looks)
			}
		}
	}
}

func TestCrossingsBeyondTheMemoryLimitAreRefused(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(64 << 20))
	rng := seeded()
	track, other := geotest.Track(rng, 30_000), geotest.Track(rng, 30_000)
	_, errUnion := Union(t.Context(), []*shape.Shape{closed(track)})
	_, errLines := Intersection(t.Context(), shape.New(track), shape.New(other))
	if !errors.Is(errUnion, ErrTooIntricate) || !errors.Is(errLines, ErrTooIntricate) {
		t.Errorf("got %v and %v", errUnion, errLines)
	}
	if left := claimedBytes.Load(); left != 0 {
		t.Errorf("%d bytes are still claimed", left)
	}
}

// discs returns polygons that nearly all overlap.
func discs(count int) []*shape.Shape {
	rng := seeded()
	shapes := make([]*shape.Shape, count)
	for i := range shapes {
		centre := geo.Point{X: rng.Float64(), Y: rng.Float64()}
		var rim geo.Geometry
		for k := range 16 {
			sin, cos := math.Sincos(float64(k) * math.Pi / 8)
			rim.XY = append(rim.XY, geo.Point{X: centre.X + cos, Y: centre.Y + sin})
		}
		shapes[i] = closed(rim)
	}
	return shapes
}

// The discs cross four million times, which the limit has no room for.
func TestAPileIsUnitedWithoutItsHiddenCrossings(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(64 << 20))
	shapes := discs(2000)
	union, err := Union(t.Context(), shapes)
	if err != nil || len(union.Ends) != 1 {
		t.Fatalf("%d rings, %v", len(union.Ends), err)
	}
	whole := shape.New(union)
	for _, disc := range shapes {
		for _, p := range disc.XY {
			if !whole.Holds(p) {
				t.Fatalf("%v is left out", p)
			}
		}
	}
}
