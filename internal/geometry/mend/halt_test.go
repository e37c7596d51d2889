package mend_test

import (
	"context"
	"errors"
	"testing"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/halt/halttest"
)

func TestCuttingManyRingsAtTheAntimeridianStops(t *testing.T) {
	g := geo.Geometry{Kind: geo.KindPolygon}
	for i := 1000; i > 0; i-- {
		r := float64(i) / 100
		east := geo.Point{X: 180 + r}
		g.XY = append(g.XY, east, geo.Point{X: 179.999, Y: r}, geo.Point{X: 180 - r}, geo.Point{X: 179.999, Y: -r}, east)
		g.EndPath()
	}
	g.EndPolygon()
	ctx := halttest.After(1)
	if _, err := mend.GeometryUntil(ctx, &g); !errors.Is(err, context.Canceled) || ctx.Looks() > 5 {
		t.Errorf("got %v after %d looks", err, ctx.Looks())
	}
}
