package crs

import "math"

// farthestArc is where an azimuthal map ends. The centre's antipode would be a whole circle, or infinitely far.
const farthestArc = 179 * radians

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

// toCentre is the inverse of fromCentre. Its direction is a unit vector, and its arc NaN past farthestArc.
func toCentre(lat0, lon, lat float64) (arc, east, north float64) {
	sin0, cos0 := math.Sincos(lat0)
	sinLon, cosLon := math.Sincos(lon)
	sinLat, cosLat := math.Sincos(lat)
	east = cosLat * sinLon
	north = cos0*sinLat - sin0*cosLat*cosLon
	arc = math.Atan2(math.Hypot(east, north), sin0*sinLat+cos0*cosLat*cosLon)
	if arc > farthestArc {
		arc = math.NaN()
	}
	east, north = math.Sincos(math.Atan2(east, north))
	return arc, east, north
}

func lambertAzimuthal(e ellipsoid, lat0 float64) projection {
	pole := e.zone(1)
	radius := e.authalicRadius()
	authalic0 := lat0
	stretch := 1.0
	if !atPole(lat0) {
		authalic0 = e.authalic(lat0)
		stretch = e.parallelRadius(lat0) / (radius * math.Cos(authalic0))
	}
	forward := func(lon, lat float64) (float64, float64) {
		arc, east, north := toCentre(authalic0, lon, e.authalic(lat))
		chord := 2 * radius * math.Sin(arc/2)
		return chord * east * stretch, chord * north / stretch
	}
	inverse := func(x, y float64) (float64, float64) {
		x, y = x/stretch, y*stretch
		lon, authalic := fromCentre(authalic0, 2*math.Asin(math.Hypot(x, y)/(2*radius)), x, y)
		return lon, e.fromZone(pole * math.Sin(authalic))
	}
	return projection{forward: forward, inverse: inverse}
}

// polarStereographic has its scale at a parallel, which may be the pole itself.
func polarStereographic(e ellipsoid, parallel, scale float64) projection {
	sign := math.Copysign(1, parallel)
	equator := 2 * e.a / math.Sqrt(math.Pow(1+e.e, 1+e.e)*math.Pow(1-e.e, 1-e.e))
	if !atPole(parallel) {
		equator = e.parallelRadius(parallel) * math.Exp(e.isometric(sign*parallel))
	}
	forward := func(lon, lat float64) (float64, float64) {
		distance := scale * equator * math.Exp(-e.isometric(sign*lat))
		sin, cos := math.Sincos(lon)
		return distance * sin, -sign * distance * cos
	}
	inverse := func(x, y float64) (float64, float64) {
		psi := -math.Log(math.Hypot(x, y) / (scale * equator))
		return math.Atan2(x, -sign*y), sign * e.fromIsometric(psi)
	}
	return projection{forward: forward, inverse: inverse}
}

// stereographic is Snyder's oblique form, which Esri calls Stereographic.
func stereographic(e ellipsoid, lat0, scale float64) projection {
	if atPole(lat0) {
		return polarStereographic(e, lat0, scale)
	}
	conformal0 := gudermannian(e.isometric(lat0))
	radius := e.parallelRadius(lat0) / math.Cos(conformal0)
	return sphereStereographic(gaussSphere{ellipsoid: e, radius: radius, lat0: conformal0, n: 1}, scale)
}

// doubleStereographic is EPSG's oblique form, by way of the Gauss sphere.
func doubleStereographic(e ellipsoid, lat0, scale float64) projection {
	if atPole(lat0) {
		return polarStereographic(e, lat0, scale)
	}
	return sphereStereographic(e.sphereAt(lat0), scale)
}

func sphereStereographic(s gaussSphere, scale float64) projection {
	diameter := 2 * scale * s.radius
	forward := func(lon, lat float64) (float64, float64) {
		lon, lat = s.fromEllipsoid(lon, lat)
		arc, east, north := toCentre(s.lat0, lon, lat)
		distance := diameter * math.Tan(arc/2)
		return distance * east, distance * north
	}
	inverse := func(x, y float64) (float64, float64) {
		return s.toEllipsoid(fromCentre(s.lat0, 2*math.Atan(math.Hypot(x, y)/diameter), x, y))
	}
	return projection{forward: forward, inverse: inverse}
}
