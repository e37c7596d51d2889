package crs

import "math"

// ellipsoid has a semi-major axis in metres and an eccentricity, which is 0 for a sphere. Angles are radians.
type ellipsoid struct {
	a, e float64
}

var wgs84 = newEllipsoid(6378137, 298.257223563)

func newEllipsoid(a, inverseFlattening float64) ellipsoid {
	if inverseFlattening == 0 {
		return ellipsoid{a: a}
	}
	f := 1 / inverseFlattening
	return ellipsoid{a: a, e: math.Sqrt(f * (2 - f))}
}

// isEarth allows for every sphere and ellipsoid that has stood for the Earth.
func (e ellipsoid) isEarth() bool { return math.Abs(e.a-wgs84.a) < 50_000 }

// isModern reports whether the axis is that of WGS 84 and GRS 80, which datums made by satellite have.
func (e ellipsoid) isModern() bool { return math.Abs(e.a-wgs84.a) < 1 }

// normalRadius is the radius of curvature across the meridian.
func (e ellipsoid) normalRadius(sinLat float64) float64 {
	return e.a / math.Sqrt(1-e.e*e.e*sinLat*sinLat)
}

// meridianRadius is the radius of curvature along the meridian.
func (e ellipsoid) meridianRadius(sinLat float64) float64 {
	return e.normalRadius(sinLat) * (1 - e.e*e.e) / (1 - e.e*e.e*sinLat*sinLat)
}

func (e ellipsoid) parallelRadius(lat float64) float64 {
	return e.normalRadius(math.Sin(lat)) * math.Cos(lat)
}

// isometric is the latitude's northing on a Mercator map of radius 1.
func (e ellipsoid) isometric(lat float64) float64 {
	if atPole(lat) {
		return math.Copysign(math.Inf(1), lat)
	}
	return inverseGudermannian(lat) - e.e*math.Atanh(e.e*math.Sin(lat))
}

// fromIsometric gains a factor of e², over 100, each round.
func (e ellipsoid) fromIsometric(psi float64) float64 {
	spherical := psi
	for i := 0; i < 6 && e.e > 0; i++ {
		spherical = psi + e.e*math.Atanh(e.e*math.Tanh(spherical))
	}
	return gudermannian(spherical)
}

// gudermannian takes an isometric latitude to the latitude on a sphere.
func gudermannian(psi float64) float64 { return math.Atan(math.Sinh(psi)) }

func inverseGudermannian(lat float64) float64 { return math.Asinh(math.Tan(lat)) }

// zone is Snyder's q: the area between the equator and a latitude, over πa².
func (e ellipsoid) zone(sinLat float64) float64 {
	if e.e == 0 {
		return 2 * sinLat
	}
	return (1 - e.e*e.e) * (sinLat/(1-e.e*e.e*sinLat*sinLat) + math.Atanh(e.e*sinLat)/e.e)
}

// authalic is the latitude on the sphere of the same area, whose radius is authalicRadius.
func (e ellipsoid) authalic(lat float64) float64 {
	return math.Asin(clamp(e.zone(math.Sin(lat))/e.zone(1), 1))
}

func (e ellipsoid) authalicRadius() float64 { return e.a * math.Sqrt(e.zone(1)/2) }

// fromZone is Newton's method on the latitude's sine. It gives NaN beyond a pole.
func (e ellipsoid) fromZone(q float64) float64 {
	sin := q / e.zone(1)
	if math.Abs(sin) > 1+1e-9 {
		return math.NaN()
	}
	for range 3 {
		w := 1 - e.e*e.e*sin*sin
		sin += (q - e.zone(sin)) * w * w / (2 * (1 - e.e*e.e))
	}
	return math.Asin(clamp(sin, 1))
}

// gaussSphere is the sphere that fits an ellipsoid best around one latitude, mapped conformally.
type gaussSphere struct {
	ellipsoid
	radius, lat0 float64
	// On the sphere, longitude is n times the ellipsoid's, and isometric latitude n times plus offset.
	n, offset float64
}

func (e ellipsoid) sphereAt(lat0 float64) gaussSphere {
	sin, cos := math.Sincos(lat0)
	n := math.Sqrt(1 + e.e*e.e*cos*cos*cos*cos/(1-e.e*e.e))
	normal := e.normalRadius(sin)
	return gaussSphere{
		ellipsoid: e,
		radius:    normal * normal * math.Sqrt(1-e.e*e.e) / e.a,
		lat0:      math.Asin(sin / n),
		n:         n,
		offset:    math.Atanh(sin/n) - n*e.isometric(lat0),
	}
}

func (s *gaussSphere) toEllipsoid(lon, lat float64) (float64, float64) {
	return lon / s.n, s.fromIsometric((inverseGudermannian(lat) - s.offset) / s.n)
}

func (s *gaussSphere) fromEllipsoid(lon, lat float64) (float64, float64) {
	return lon * s.n, gudermannian(s.n*s.isometric(lat) + s.offset)
}

func atPole(lat float64) bool { return math.Abs(math.Abs(lat)-math.Pi/2) < 1e-10 }
