package relate

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/geotest"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/wkt"
	"plat/internal/halt/halttest"
)

func lineOf(positions []geo.Point) *shape.Shape {
	return shape.New(geo.Geometry{Kind: geo.KindLineString, XY: positions, Ends: []int32{int32(len(positions))}})
}

// These tracks cross some ten million times. To look at every crossing would take far more steps than are allowed.
func TestTracksAreRelatedWithoutTheirCrossings(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	fixes := geotest.Track(rng, 40_000).XY
	back := slices.Clone(fixes)
	slices.Reverse(back)
	for _, c := range []struct {
		name  string
		a, b  []geo.Point
		holds string
	}{
		{"itself", fixes, fixes, "intersects contains within covers covered-by equals"},
		{"the way back", fixes, back, "intersects contains within covers covered-by equals"},
		{"all but its end", fixes, fixes[:39_900], "intersects contains covers"},
		{"a later stretch", fixes[:30_000], fixes[10_000:], "intersects overlaps"},
		{"another day's", fixes, geotest.Track(rng, 40_000).XY, "intersects crosses"},
	} {
		a, b := lineOf(c.a), lineOf(c.b)
		for name, predicate := range Named {
			ctx := halttest.After(2000)
			got := predicate(ctx, a, b)
			if want := strings.Contains(c.holds, name); got != want || ctx.Err() != nil {
				t.Errorf("a track %s %s: %v after %d looks", name, c.name, got, ctx.Looks())
			}
		}
	}
}

func TestPredicatesStopAtTheFirstLookAfterTheirContextEnds(t *testing.T) {
	fixes := geotest.Track(rand.New(rand.NewPCG(1, 1)), 40_000).XY
	ring := append(slices.Clone(fixes), fixes[0])
	back := slices.Clone(ring)
	slices.Reverse(back)
	areaOf := func(ring []geo.Point) *shape.Shape {
		ends := []int32{int32(len(ring))}
		return shape.New(geo.Geometry{Kind: geo.KindPolygon, XY: ring, Ends: ends, Polygons: []int32{1}})
	}
	for _, name := range []string{"equals", "contains", "within", "covers", "covered-by", "overlaps"} {
		ctx := halttest.After(3)
		Named[name](ctx, areaOf(ring), areaOf(back))
		if ctx.Looks() != 4 {
			t.Errorf("%s looked %d times at a context that ends at the fourth", name, ctx.Looks())
		}
	}
}

func TestAStoppedPredicateLeavesNothingInACollection(t *testing.T) {
	g, err := wkt.Parse("GEOMETRYCOLLECTION(POLYGON((0 0,3 0,3 4,0 4,0 0)),POLYGON((1 0,4 0,4 4,1 4,1 0)))")
	if err != nil {
		t.Fatal(err)
	}
	halves, inBoth := shape.New(g), lineOf([]geo.Point{{X: 2, Y: 1}, {X: 2, Y: 2}})
	contains(halttest.After(0), halves, inBoth)
	if !contains(t.Context(), halves, inBoth) {
		t.Error("the collection has lost the place where its members overlap")
	}
}
