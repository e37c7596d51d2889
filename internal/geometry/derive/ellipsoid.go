package derive

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/measure"
)

const radians = math.Pi / 180

// The WGS 84 ellipsoid.
const (
	equatorRadius = 6378137
	flattening    = 1 / 298.257223563
	// eccentricity2 is the square of the eccentricity.
	eccentricity2 = flattening * (2 - flattening)
	// shortestDegree is the metres in a degree of latitude at the equator.
	shortestDegree = equatorRadius * (1 - eccentricity2) * radians
)

// shortLength returns the metres along an edge that spans a degree of latitude at most.
func shortLength(a, b geo.Point) float64 {
	east, north := measure.LengthScales((a.Y + b.Y) / 2)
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

// travel returns where a geodesic of so many metres ends, that leaves p at an azimuth in radians east
// of north. The longitude is within 180° of p's. These are Vincenty's series to the first order of the
// flattening, which is right to about 1 part in 100,000.
func travel(p geo.Point, azimuth, metres float64) geo.Point {
	const (
		squash = 1 - flattening
		// bulge is a quarter of the square of the second eccentricity.
		bulge = eccentricity2 / (1 - eccentricity2) / 4
	)
	// The path is a great circle on the sphere of reduced latitudes.
	sinLat, cosLat := math.Sincos(p.Y * radians)
	norm := math.Sqrt(squash*squash*sinLat*sinLat + cosLat*cosLat)
	sinLat *= squash / norm
	cosLat /= norm
	east, north := math.Sincos(azimuth)
	eastward := cosLat * east
	northward := cosLat * north

	arc := metres / (equatorRadius * squash * (1 + bulge*(1-eastward*eastward)))
	sin, cos := math.Sincos(arc)
	arc += bulge * sin * ((northward*northward-sinLat*sinLat)*cos - 2*northward*sinLat*sin)
	sin, cos = math.Sincos(arc)

	x := cosLat*cos - sinLat*sin*north
	y := sin * east
	z := sinLat*cos + northward*sin
	lon := math.Atan2(y, x) - flattening*eastward*arc
	lat := math.Atan2(z, squash*math.Sqrt(x*x+y*y))
	return geo.Point{X: p.X + lon/radians, Y: lat / radians}
}
