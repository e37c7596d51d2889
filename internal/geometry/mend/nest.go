package mend

import (
	"context"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// Nest takes a polygon whose rings are in no order, and makes polygons of them by containment, whatever their winding.
// The coordinates are lon/lat unless crossing is Keep. The result still needs [Across] or a reprojection.
func Nest(ctx context.Context, g *geo.Geometry, crossing Crossing) (Repairs, error) {
	repairs, err := Structure(g)
	if err != nil {
		return 0, err
	}
	// As it is written, a ring that crosses the antimeridian does not enclose its holes. So all are first cut there.
	if takesShortWay(g, crossing) {
		more, err := Across(ctx, g, crossing)
		if err != nil {
			return 0, err
		}
		repairs |= more &^ KeptLongEdge // Those edges are still there to be found.
	}
	meter := halt.On(ctx)
	*g = shape.NestUntil(&meter, *g)
	return repairs, meter.Err()
}

// takesShortWay reports whether [Across] would take any edge of a polygon across the antimeridian.
func takesShortWay(g *geo.Geometry, crossing Crossing) bool {
	if crossing == Keep || !isWide(g) || checkLonLat(g) != nil {
		return false
	}
	trial := *g
	trial.XY = slices.Clone(g.XY)
	_, repairs := unwrap(&trial, crossing)
	return repairs&ShortenedEdge != 0
}
