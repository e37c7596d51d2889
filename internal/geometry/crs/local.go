package crs

import "math"

// This file has the projections that are defined by a series, and hold only near their origin.

// seriesReach is how far from the central meridian such a map ends, in radians of longitude.
const seriesReach = 30 * radians

// cassini is Cassini-Soldner. The hyperbolic form, for Vanua Levu, shortens the northing.
func cassini(e ellipsoid, lat0, scale float64, hyperbolic bool) projection {
	k := e.kruger()
	origin := k.arc(lat0)
	e2 := e.e * e.e
	return solvedNear(e, lat0, func(lon, lat float64) (float64, float64) {
		if math.Abs(lon) > seriesReach {
			return nowhere()
		}
		sin, cos := math.Sincos(lat)
		normal := e.normalRadius(sin)
		// The squares of the longitude's parts along the parallel and about the vertical.
		a2, t2 := lon*lon*cos*cos, lon*lon*sin*sin
		c := e2 * cos * cos / (1 - e2)
		x := normal * lon * cos * (1 - t2/6 - t2*(8*a2-t2+8*c*a2)/120)
		y := k.arc(lat) - origin + normal*sin*cos*lon*lon*(0.5+(5*a2-t2+6*c*a2)/24)
		if hyperbolic {
			y -= y * y * y / (6 * normal * e.meridianRadius(sin))
		}
		return scale * x, scale * y
	})
}

// guam approximates the azimuthal equidistant projection.
func guam(e ellipsoid, lat0 float64) projection {
	k := e.kruger()
	origin := k.arc(lat0)
	return solvedNear(e, lat0, func(lon, lat float64) (float64, float64) {
		if math.Abs(lon) > seriesReach {
			return nowhere()
		}
		x := lon * e.parallelRadius(lat)
		return x, k.arc(lat) - origin + x*lon*math.Sin(lat)/2
	})
}

// colombiaUrban is a plane at a city's height.
func colombiaUrban(e ellipsoid, lat0, height float64) projection {
	sin0 := math.Sin(lat0)
	normal0, meridian0 := e.normalRadius(sin0), e.meridianRadius(sin0)
	curve := math.Tan(lat0) / (2 * meridian0 * normal0)
	return solvedNear(e, lat0, func(lon, lat float64) (float64, float64) {
		if math.Abs(lon) > seriesReach {
			return nowhere()
		}
		along := lon * e.parallelRadius(lat)
		raise := 1 + height/e.meridianRadius(math.Sin((lat0+lat)/2))
		return (1 + height/normal0) * along, raise * meridian0 * (lat - lat0 + curve*along*along)
	})
}

// newZealandSeries defines the New Zealand Map Grid.
var newZealandSeries = polynomial{
	0.7557853228,
	0.249204646 + 0.003371507i,
	-0.001541739 + 0.041058560i,
	-0.10162907 + 0.01727609i,
	-0.26623489 - 0.36249218i,
	-0.6870983 - 1.1651967i,
}

func newZealand(e ellipsoid, lat0 float64) projection {
	psi0 := e.isometric(lat0)
	forward := func(lon, lat float64) (float64, float64) {
		z, _ := newZealandSeries.at(complex(e.isometric(lat)-psi0, lon))
		return e.a * imag(z), e.a * real(z)
	}
	inverse := func(x, y float64) (float64, float64) {
		z := newZealandSeries.solve(complex(y/e.a, x/e.a), 0.25)
		return imag(z), e.fromIsometric(psi0 + real(z))
	}
	return projection{forward: forward, inverse: inverse}
}
