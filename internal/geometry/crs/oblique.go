package crs

import (
	"math"
	"math/cmplx"
)

// hotine is a Mercator map of the Gauss sphere, whose equator runs through the centre at an azimuth. The
// grid is turned by skew. Its origin is the centre, or else where that line crosses the true equator.
func hotine(e ellipsoid, lat0, azimuth, skew, scale float64, fromCentre bool) projection {
	const right = math.Pi / 2
	if !distinct(azimuth, right) && !distinct(skew, right) {
		fromCentre = true // The Swiss form, which older WKT gives under either name.
	}
	s := e.sphereAt(lat0)
	radius := scale * s.radius
	// The line is a meridian of a sphere that is turned about the crossing, where its heading is this.
	sinHeading := math.Sin(azimuth) * math.Cos(s.lat0)
	cosHeading := math.Sqrt(1 - sinHeading*sinHeading)
	centre := math.Atan2(math.Sin(s.lat0), math.Cos(s.lat0)*math.Abs(math.Cos(azimuth)))
	crossing := -math.Atan2(sinHeading*math.Sin(centre), math.Cos(centre))
	origin := 0.0
	if !fromCentre {
		origin = -centre
	}
	sinSkew, cosSkew := math.Sincos(skew)

	forward := func(lon, lat float64) (float64, float64) {
		lon, lat = s.fromEllipsoid(lon, lat)
		sinLon, cosLon := math.Sincos(lon - crossing)
		sinLat, cosLat := math.Sincos(lat)
		along := math.Atan2(sinLat*cosHeading+cosLat*sinLon*sinHeading, cosLat*cosLon)
		along = math.Remainder(along-centre, 2*math.Pi) - origin
		across := math.Atanh(cosLat*sinLon*cosHeading - sinLat*sinHeading)
		return radius * (across*cosSkew + along*sinSkew), radius * (along*cosSkew - across*sinSkew)
	}
	inverse := func(x, y float64) (float64, float64) {
		along := (y*cosSkew+x*sinSkew)/radius + origin
		if math.Abs(along) > math.Pi {
			return nowhere()
		}
		sin, cos := math.Sincos(along + centre)
		across := math.Sinh((x*cosSkew - y*sinSkew) / radius)
		east := across*cosHeading + sin*sinHeading
		north := sin*cosHeading - across*sinHeading
		lon := math.Remainder(math.Atan2(east, cos)+crossing, 2*math.Pi)
		return s.toEllipsoid(lon, math.Atan2(north, math.Hypot(east, cos)))
	}
	return projection{forward: forward, inverse: inverse}
}

// laborde is a transverse Mercator map of the Gauss sphere, bent towards an azimuth by a cubic.
func laborde(e ellipsoid, lat0, azimuth, scale float64) projection {
	s := e.sphereAt(lat0)
	radius := scale * s.radius
	sin, cos := math.Sincos(2 * azimuth)
	bend := polynomial{1, 0, complex(1-cos, sin) / 12}
	origin := complex(s.lat0, 0)
	forward := func(lon, lat float64) (float64, float64) {
		lon, lat = s.fromEllipsoid(lon, lat)
		z, _ := bend.at(toTransverse(lon, inverseGudermannian(lat)) - origin)
		return radius * imag(z), radius * real(z)
	}
	inverse := func(x, y float64) (float64, float64) {
		lon, psi := fromTransverse(bend.solve(complex(y/radius, x/radius), 0.7) + origin)
		return s.toEllipsoid(lon, gudermannian(psi))
	}
	return projection{forward: forward, inverse: inverse}
}

// polynomial has the coefficients of z, z², z³ and so on.
type polynomial []complex128

func (p polynomial) at(z complex128) (value, slope complex128) {
	for i := len(p) - 1; i >= 0; i-- {
		slope = slope*z + p[i]*complex(float64(i+1), 0)
		value = (value + p[i]) * z
	}
	return value, slope
}

// solve finds where the polynomial has a value. It gives NaN for one beyond reach, where the map may fold over.
func (p polynomial) solve(value complex128, reach float64) complex128 {
	if cmplx.Abs(value) > reach {
		return cmplx.NaN()
	}
	z := value / p[0]
	for range 6 {
		here, slope := p.at(z)
		z += (value - here) / slope
	}
	return z
}
