package chunk

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"plat/features"
	"plat/internal/geometry/geo"
)

var (
	noGeometry = Kind{"no-geometry", "Features whose coordinates are missing were kept with no geometry."}
	// AtOrigin is of note only if there are several.
	AtOrigin = Kind{"at-origin", "Features lie at 0,0, which often stands for missing coordinates. They were kept there."}
)

// AddMissing keeps a feature whose coordinates are missing, with no geometry and a warning. Add does the same for
// a geometry whose every position has a NaN, or a number such as -999 where degrees are due.
func (b *Batch) AddMissing(id features.ID, properties []byte) {
	if b.Single {
		b.Reject(errors.New("its coordinates are missing; for a feature with no position, make the geometry null"))
		return
	}
	b.Warn(noGeometry)
	b.Add(id, new(geo.Geometry), properties)
}

// isMissing reports whether a geometry has positions, and all of them stand for none.
func isMissing(g *geo.Geometry, projected bool) bool {
	for _, p := range g.XY {
		if math.Abs(p.X) <= 360 && math.Abs(p.Y) <= 90 || !standsForNone(p, projected) {
			return false
		}
	}
	return len(g.XY) > 0
}

func standsForNone(p geo.Point, projected bool) bool {
	switch {
	case math.IsNaN(p.X) || math.IsNaN(p.Y):
		return true
	case p.X == p.Y && isMarker(p.X, 99):
		return !projected || p.X <= -999
	case p.X == p.Y && p.X < -360 && p.X == math.Trunc(p.X): // As -888 and -32768.
		return !projected
	case p == geo.Point{X: 181, Y: 91}: // What ships' transponders send.
		return !projected
	}
	return !projected && (isMarker(p.X, 999) || isMarker(p.Y, 999))
}

// isMarker reports whether a number, of at least that size, is all nines or a fill value such as 1e34.
func isMarker(v, least float64) bool {
	v = math.Abs(v)
	if v < least || math.IsInf(v, 0) {
		return false
	}
	return v >= 1e30 || strings.Trim(strconv.FormatFloat(v, 'f', -1, 64), "9.") == ""
}
