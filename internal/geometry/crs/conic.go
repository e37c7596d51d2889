package crs

import "math"

// cone is an unrolled cone. Distances from its apex have the sign of n, the share of a turn that it fills.
type cone struct {
	n float64
	// distance is that of a latitude from the apex, and latitude its inverse.
	distance, latitude func(float64) float64
}

func (c cone) projection(lat0 float64) projection {
	sign := math.Copysign(1, c.n)
	origin := c.distance(lat0)
	inner := math.Abs(c.distance(sign * math.Pi / 2))
	outer := math.Abs(c.distance(-sign * math.Pi / 2))
	polar := func(x, y float64) (lon, distance float64) {
		return math.Atan2(sign*x, sign*(origin-y)) / c.n, math.Hypot(x, origin-y)
	}
	return projection{
		forward: func(lon, lat float64) (float64, float64) {
			sin, cos := math.Sincos(c.n * lon)
			distance := c.distance(lat)
			return distance * sin, origin - distance*cos
		},
		inverse: func(x, y float64) (float64, float64) {
			lon, distance := polar(x, y)
			if math.Abs(lon) > math.Pi+1e-6 {
				return nowhere() // In the gap.
			}
			return lon, c.latitude(sign * distance)
		},
		nearest: func(x, y float64) (float64, float64) {
			lon, distance := polar(x, y)
			lon = clamp(lon, math.Pi)
			switch {
			case distance <= inner:
				return lon, sign * math.Pi / 2
			case distance >= outer:
				return lon, -sign * math.Pi / 2
			}
			return lon, c.latitude(sign * distance)
		},
		apex: sign,
	}
}

func distinct(parallel1, parallel2 float64) bool { return math.Abs(parallel1-parallel2) > 1e-10 }

func lambertConformal(e ellipsoid, lat0, parallel1, parallel2, scale float64) projection {
	psi1 := e.isometric(parallel1)
	n := math.Sin(parallel1)
	if distinct(parallel1, parallel2) {
		n = math.Log(e.parallelRadius(parallel1)/e.parallelRadius(parallel2)) / (e.isometric(parallel2) - psi1)
	}
	rho1 := scale * e.parallelRadius(parallel1) / n
	return cone{
		n:        n,
		distance: func(lat float64) float64 { return rho1 * math.Exp(n*(psi1-e.isometric(lat))) },
		latitude: func(rho float64) float64 { return e.fromIsometric(psi1 - math.Log(rho/rho1)/n) },
	}.projection(lat0)
}

func albers(e ellipsoid, lat0, parallel1, parallel2 float64) projection {
	m1, m2 := e.parallelRadius(parallel1)/e.a, e.parallelRadius(parallel2)/e.a
	q1 := e.zone(math.Sin(parallel1))
	n := math.Sin(parallel1)
	if distinct(parallel1, parallel2) {
		n = (m1*m1 - m2*m2) / (e.zone(math.Sin(parallel2)) - q1)
	}
	c := m1*m1 + n*q1
	return cone{
		n:        n,
		distance: func(lat float64) float64 { return e.a * math.Sqrt(max(c-n*e.zone(math.Sin(lat)), 0)) / n },
		latitude: func(rho float64) float64 { return e.fromZone((c - rho*rho*n*n/(e.a*e.a)) / n) },
	}.projection(lat0)
}

func equidistantConic(e ellipsoid, lat0, parallel1, parallel2 float64) projection {
	k := e.kruger()
	n := math.Sin(parallel1)
	if distinct(parallel1, parallel2) {
		n = (e.parallelRadius(parallel1) - e.parallelRadius(parallel2)) / (k.arc(parallel2) - k.arc(parallel1))
	}
	equator := e.parallelRadius(parallel1)/n + k.arc(parallel1)
	return cone{
		n:        n,
		distance: func(lat float64) float64 { return equator - k.arc(lat) },
		latitude: func(rho float64) float64 { return k.fromArc(equator - rho) },
	}.projection(lat0)
}

// krovak is a conformal cone on the Gauss sphere, whose axis leans from the pole towards the central meridian.
// Its origin is the apex.
func krovak(e ellipsoid, lat0, lean, parallel, scale float64) projection {
	s := e.sphereAt(lat0)
	onSphere := lambertConformal(ellipsoid{a: s.radius}, math.Pi/2, parallel, parallel, scale)
	return projection{
		forward: func(lon, lat float64) (float64, float64) {
			lon, lat = s.fromEllipsoid(lon, lat)
			return onSphere.forward(tilt(-lean, lon, lat))
		},
		inverse: func(x, y float64) (float64, float64) {
			lon, lat := onSphere.inverse(x, y)
			return s.toEllipsoid(tilt(lean, lon, lat))
		},
	}
}

// polyconic draws each parallel as the cone that touches it would. It ends 60° from the central meridian.
func polyconic(e ellipsoid, lat0 float64) projection {
	k := e.kruger()
	origin := k.arc(lat0)
	return solvedNear(e, lat0, func(lon, lat float64) (float64, float64) {
		if math.Abs(lon) > 2*seriesReach {
			return nowhere()
		}
		if math.Abs(lat) < 1e-12 {
			return e.a * lon, -origin
		}
		sin := math.Sin(lat)
		slant := e.parallelRadius(lat) / sin
		sinHalf, cosHalf := math.Sincos(lon * sin / 2)
		return 2 * slant * sinHalf * cosHalf, k.arc(lat) - origin + 2*slant*sinHalf*sinHalf
	})
}
