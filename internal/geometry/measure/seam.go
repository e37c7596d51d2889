package measure

import (
	"cmp"
	"math"
	"slices"

	"plat/internal/geometry/geo"
)

// seamSlack, in degrees, allows for files whose cut is a rounding error short of 180.
const seamSlack = 1e-9

func onAntimeridian(from, to geo.Point) bool {
	return from.X*to.X > 0 && min(math.Abs(from.X), math.Abs(to.X)) >= 180-seamSlack
}

// seam holds the ends of the edges that lie along the antimeridian.
type seam []seamEnd

// seamEnd changes, from its latitude northward, the number of edges at +180 less those at -180.
type seamEnd struct {
	latitude float64
	change   int
}

func (s *seam) add(from, to geo.Point) {
	side := 1
	if from.X < 0 {
		side = -1
	}
	*s = append(*s, seamEnd{min(from.Y, to.Y), side}, seamEnd{max(from.Y, to.Y), -side})
}

// openLength returns the metres of the edges that have none facing them on the other side.
func (s seam) openLength() float64 {
	slices.SortFunc(s, func(a, b seamEnd) int { return cmp.Compare(a.latitude, b.latitude) })
	total := 0.0
	excess := 0
	for i, end := range s {
		if excess != 0 {
			stretch := edgeLength(geo.Point{Y: s[i-1].latitude}, geo.Point{Y: end.latitude})
			total += math.Abs(float64(excess)) * stretch
		}
		excess += end.change
	}
	return total
}
