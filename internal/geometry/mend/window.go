package mend

import (
	"math"

	"plat/internal/geometry/geo"
)

// Windows returns the one or two plain boxes that a query's box stands for. It crosses the
// antimeridian if its west is above its east, or if it runs past ±180, as a panned map's does.
func Windows(box geo.Box) []geo.Box {
	const edge = 180 + Rounding
	between := func(west, east float64) geo.Box {
		return geo.Box{MinX: west, MinY: box.MinY, MaxX: east, MaxY: box.MaxY}
	}
	west, east := box.MinX, box.MaxX
	if east-west >= 360 {
		return []geo.Box{between(min(west, -edge), max(east, edge))}
	}
	if math.Abs(west) > edge {
		west = math.Remainder(west, 360)
	}
	if math.Abs(east) > edge {
		east = math.Remainder(east, 360)
	}
	if west <= east {
		return []geo.Box{between(west, east)}
	}
	return []geo.Box{between(west, edge), between(-edge, east)}
}
