package crs

import "math"

// geodesic is a shortest line from a map's centre, on the sphere of reduced latitudes, for Vincenty's series.
type geodesic struct {
	ellipsoid
	// start is the arc from the line's crossing of the equator to the centre, and sinHeading is its heading there.
	start, sinHeading float64
}

func (e ellipsoid) geodesic(reduced0, east, north float64) geodesic {
	sin, cos := math.Sincos(reduced0)
	return geodesic{ellipsoid: e, start: math.Atan2(sin, cos*north), sinHeading: cos * east}
}

// length is that of an arc from the centre, in metres.
func (g *geodesic) length(arc float64) float64 {
	e2 := g.e * g.e
	u2 := (1 - g.sinHeading*g.sinHeading) * e2 / (1 - e2)
	a := 1 + u2/16384*(4096+u2*(-768+u2*(320-175*u2)))
	b := u2 / 1024 * (256 + u2*(-128+u2*(74-47*u2)))
	sin, cos := math.Sincos(arc)
	mid := math.Cos(2*g.start + arc)
	excess := b * sin * (mid + b/4*(cos*(2*mid*mid-1)-b/6*mid*(4*sin*sin-3)*(4*mid*mid-3)))
	return g.a * math.Sqrt(1-e2) * a * (arc - excess)
}

// lag is how much less longitude an arc spans on the ellipsoid than on the sphere.
func (g *geodesic) lag(arc float64) float64 {
	f := 1 - math.Sqrt(1-g.e*g.e)
	cos2 := 1 - g.sinHeading*g.sinHeading
	c := f / 16 * cos2 * (4 + f*(4-3*cos2))
	sin, cos := math.Sincos(arc)
	mid := math.Cos(2*g.start + arc)
	return (1 - c) * f * g.sinHeading * (arc + c*sin*(mid+c*cos*(2*mid*mid-1)))
}

func azimuthalEquidistant(e ellipsoid, lat0 float64) projection {
	ratio := math.Sqrt(1 - e.e*e.e)
	reduced0 := math.Atan(ratio * math.Tan(lat0))
	forward := func(lon, lat float64) (float64, float64) {
		reduced := math.Atan(ratio * math.Tan(lat))
		lag := 0.0
		for range 60 { // It takes five rounds, but many near the antipode.
			arc, east, north := toCentre(reduced0, lon+lag, reduced)
			line := e.geodesic(reduced0, east, north)
			previous := lag
			lag = line.lag(arc)
			if math.Abs(lag-previous) < 1e-13 {
				distance := line.length(arc)
				return distance * east, distance * north
			}
		}
		return nowhere()
	}
	inverse := func(x, y float64) (float64, float64) {
		east, north := math.Sincos(math.Atan2(x, y))
		line := e.geodesic(reduced0, east, north)
		distance := math.Hypot(x, y)
		arc := distance / e.a
		for range 5 {
			arc += (distance - line.length(arc)) / e.a
		}
		if arc > math.Pi+1e-9 {
			return nowhere()
		}
		lon, reduced := fromCentre(reduced0, arc, x, y)
		return lon - line.lag(arc), math.Atan(math.Tan(reduced) / ratio)
	}
	return projection{forward: forward, inverse: inverse}
}
