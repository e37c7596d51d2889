package derive

import (
	"math"

	"plat/internal/geometry/geo"
)

const radians = math.Pi / 180

// The WGS 84 ellipsoid.
const (
	equatorRadius = 6378137
	flattening    = 1 / 298.257223563
	// eccentricity2 is the square of the eccentricity.
	eccentricity2 = flattening * (2 - flattening)
)

// metresPerDegree returns the length of a degree of longitude, and of latitude, at a latitude.
func metresPerDegree(lat float64) (east, north float64) {
	sin, cos := math.Sincos(lat * radians)
	w := 1 - eccentricity2*sin*sin
	across := equatorRadius * radians / math.Sqrt(w)
	return across * max(cos, 0), across * (1 - eccentricity2) / w
}

// shortLength returns the metres along an edge that spans a degree of latitude at most.
func shortLength(a, b geo.Point) float64 {
	east, north := metresPerDegree((a.Y + b.Y) / 2)
	dx := (b.X - a.X) * east
	dy := (b.Y - a.Y) * north
	return math.Sqrt(dx*dx + dy*dy)
}

// inPieces cuts an edge into so many equal pieces, rounded up and at least one, and visits each.
func inPieces(a, b geo.Point, pieces float64, visit func(from, to geo.Point)) {
	pieces = math.Ceil(pieces)
	from := a
	for i := 1.0; i < pieces; i++ {
		to := geo.Between(a, b, i/pieces)
		visit(from, to)
		from = to
	}
	visit(from, b)
}
