package crs

import (
	"math"
	"math/cmplx"
)

func mercator(e ellipsoid, radius float64) projection {
	return func(x, y float64) (float64, float64) { return x / radius, e.fromIsometric(y / radius) }
}

// transverseMercator is Krüger's series to n⁴, good to a millimetre within 4,000 km of the central meridian.
func transverseMercator(e ellipsoid, lat0, scale float64) projection {
	ratio := math.Sqrt(1 - e.e*e.e)
	n := (1 - ratio) / (1 + ratio)
	n2, n3, n4 := n*n, n*n*n, n*n*n*n
	radius := scale * e.a / (1 + n) * (1 + n2/4 + n4/64)
	forward := [...]float64{
		n/2 - 2*n2/3 + 5*n3/16 + 41*n4/180,
		13*n2/48 - 3*n3/5 + 557*n4/1440,
		61*n3/240 - 103*n4/140,
		49561 * n4 / 161280,
	}
	backward := [...]float64{
		n/2 - 2*n2/3 + 37*n3/96 - n4/360,
		n2/48 + n3/15 - 437*n4/1440,
		17*n3/480 - 37*n4/840,
		4397 * n4 / 161280,
	}
	conformal := complex(gudermannian(e.isometric(lat0)), 0)
	origin := real(conformal + sineSeries(&forward, conformal))
	return func(x, y float64) (float64, float64) {
		z := complex(y/radius+origin, x/radius)
		if math.Abs(imag(z)) > 1.5 || math.Abs(real(z)) > math.Pi {
			return math.NaN(), math.NaN()
		}
		z -= sineSeries(&backward, z)
		sin, cos := math.Sincos(real(z))
		sinh := math.Sinh(imag(z))
		return math.Atan2(sinh, cos), e.fromIsometric(math.Asinh(sin / math.Hypot(sinh, cos)))
	}
}

// sineSeries sums terms[k]·sin(2(k+1)z) by Clenshaw's recurrence.
func sineSeries(terms *[4]float64, z complex128) complex128 {
	twiceCos := 2 * cmplx.Cos(2*z)
	var last, beforeLast complex128
	for k := len(terms) - 1; k >= 0; k-- {
		last, beforeLast = twiceCos*last-beforeLast+complex(terms[k], 0), last
	}
	return last * cmplx.Sin(2*z)
}

// onCone returns the longitude and the signed distance from the apex of a cone with constant n.
func onCone(x, fromApex, n float64) (lon, rho float64) {
	sign := math.Copysign(1, n)
	lon = math.Atan2(sign*x, sign*fromApex) / n
	if math.Abs(lon) > math.Pi+1e-6 {
		lon = math.NaN() // In the gap of the unrolled cone.
	}
	return lon, sign * math.Hypot(x, fromApex)
}

func lambertConformal(e ellipsoid, lat0, parallel1, parallel2, scale float64) projection {
	psi1 := e.isometric(parallel1)
	n := math.Sin(parallel1)
	if math.Abs(parallel1-parallel2) > 1e-10 {
		n = math.Log(e.parallelRadius(parallel1)/e.parallelRadius(parallel2)) / (e.isometric(parallel2) - psi1)
	}
	rho1 := scale * e.parallelRadius(parallel1) / n
	rho0 := rho1 * math.Exp(n*(psi1-e.isometric(lat0)))
	return func(x, y float64) (float64, float64) {
		lon, rho := onCone(x, rho0-y, n)
		return lon, e.fromIsometric(psi1 - math.Log(rho/rho1)/n)
	}
}

func albers(e ellipsoid, lat0, parallel1, parallel2 float64) projection {
	m1, m2 := e.parallelRadius(parallel1)/e.a, e.parallelRadius(parallel2)/e.a
	q1 := e.zone(math.Sin(parallel1))
	n := math.Sin(parallel1)
	if math.Abs(parallel1-parallel2) > 1e-10 {
		n = (m1*m1 - m2*m2) / (e.zone(math.Sin(parallel2)) - q1)
	}
	c := m1*m1 + n*q1
	rho0 := math.Sqrt(c-n*e.zone(math.Sin(lat0))) / n
	return func(x, y float64) (float64, float64) {
		lon, rho := onCone(x/e.a, rho0-y/e.a, n)
		return lon, e.fromZone((c - rho*rho*n*n) / n)
	}
}

// fromCentre returns the point on a sphere at an arc from a centre at longitude 0, in the direction of x, y.
func fromCentre(lat0, arc, x, y float64) (lon, lat float64) {
	sin0, cos0 := math.Sincos(lat0)
	sin, cos := math.Sincos(arc)
	east, north := math.Sincos(math.Atan2(x, y))
	across := sin * east
	along := cos*cos0 - sin*north*sin0
	lon = math.Atan2(across, along)
	lat = math.Atan2(cos*sin0+sin*north*cos0, math.Hypot(across, along))
	return lon, lat
}

func lambertAzimuthal(e ellipsoid, lat0 float64) projection {
	pole := e.zone(1)
	radius := e.a * math.Sqrt(pole/2)
	authalic0 := lat0
	stretch := 1.0
	if !atPole(lat0) {
		authalic0 = math.Asin(e.zone(math.Sin(lat0)) / pole)
		stretch = e.parallelRadius(lat0) / (radius * math.Cos(authalic0))
	}
	return func(x, y float64) (float64, float64) {
		x, y = x/stretch, y*stretch
		lon, authalic := fromCentre(authalic0, 2*math.Asin(math.Hypot(x, y)/(2*radius)), x, y)
		return lon, e.fromZone(pole * math.Sin(authalic))
	}
}

// polarStereographic has its scale at a parallel, which may be the pole itself.
func polarStereographic(e ellipsoid, parallel, scale float64) projection {
	sign := math.Copysign(1, parallel)
	equator := 2 * e.a / math.Sqrt(math.Pow(1+e.e, 1+e.e)*math.Pow(1-e.e, 1-e.e))
	if !atPole(parallel) {
		equator = e.parallelRadius(parallel) * math.Exp(e.isometric(sign*parallel))
	}
	return func(x, y float64) (float64, float64) {
		psi := -math.Log(math.Hypot(x, y) / (scale * equator))
		return math.Atan2(x, -sign*y), sign * e.fromIsometric(psi)
	}
}

// stereographic is Snyder's oblique form, which Esri calls Stereographic.
func stereographic(e ellipsoid, lat0, scale float64) projection {
	conformal0 := gudermannian(e.isometric(lat0))
	diameter := 2 * scale * e.parallelRadius(lat0) / math.Cos(conformal0)
	return func(x, y float64) (float64, float64) {
		lon, conformal := fromCentre(conformal0, 2*math.Atan(math.Hypot(x, y)/diameter), x, y)
		return lon, e.fromIsometric(math.Asinh(math.Tan(conformal)))
	}
}

// doubleStereographic is EPSG's oblique form, by way of the Gauss sphere.
func doubleStereographic(e ellipsoid, lat0, scale float64) projection {
	s := e.sphereAt(lat0)
	return func(x, y float64) (float64, float64) {
		arc := 2 * math.Atan(math.Hypot(x, y)/(2*scale*s.radius))
		return s.toEllipsoid(fromCentre(s.lat0, arc, x, y))
	}
}

// swissMercator is a Mercator map of the Gauss sphere, tilted so that its equator runs through the origin.
func swissMercator(e ellipsoid, lat0, scale float64) projection {
	s := e.sphereAt(lat0)
	sin0, cos0 := math.Sincos(s.lat0)
	return func(x, y float64) (float64, float64) {
		sinLon, cosLon := math.Sincos(x / (scale * s.radius))
		sinLat, cosLat := math.Sincos(gudermannian(y / (scale * s.radius)))
		lon := math.Atan2(cosLat*sinLon, cos0*cosLat*cosLon-sin0*sinLat)
		lat := math.Asin(cos0*sinLat + sin0*cosLat*cosLon)
		return s.toEllipsoid(lon, lat)
	}
}
