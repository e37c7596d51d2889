package crs

import "math"

// cylinder makes a map whose northing depends on the latitude alone. From top on, a northing is a pole's.
func cylinder(radius, top float64, northing, latitude func(float64) float64) projection {
	return projection{
		forward: func(lon, lat float64) (float64, float64) { return lon * radius, northing(lat) },
		inverse: func(x, y float64) (float64, float64) { return x / radius, latitude(y) },
		nearest: func(x, y float64) (float64, float64) {
			if math.Abs(y) >= top {
				return x / radius, math.Copysign(math.Pi/2, y)
			}
			return x / radius, latitude(y)
		},
		width: 2 * math.Pi * radius,
	}
}

// mercator draws a pole, which is infinitely far, where the latitude 11 m short of it is.
func mercator(e ellipsoid, radius float64) projection {
	northing := func(lat float64) float64 { return radius * e.isometric(clamp(lat, 89.9999*radians)) }
	latitude := func(y float64) float64 { return e.fromIsometric(y / radius) }
	return cylinder(radius, northing(math.Pi/2), northing, latitude)
}

func cylindricalEqualArea(e ellipsoid, parallel float64) projection {
	radius := e.parallelRadius(parallel)
	perZone := e.a * e.a / (2 * radius)
	northing := func(lat float64) float64 { return perZone * e.zone(math.Sin(lat)) }
	latitude := func(y float64) float64 { return e.fromZone(y / perZone) }
	return cylinder(radius, northing(math.Pi/2), northing, latitude)
}

// equirectangular is on a sphere whatever the datum, as it is for GDAL and Esri.
func equirectangular(radius, lat0, parallel float64) projection {
	northing := func(lat float64) float64 { return radius * (lat - lat0) }
	latitude := func(y float64) float64 { return lat0 + y/radius }
	p := cylinder(radius*math.Cos(parallel), math.Inf(1), northing, latitude)
	p.nearest = func(x, y float64) (float64, float64) {
		lon, lat := p.inverse(x, y)
		return lon, clamp(lat, math.Pi/2)
	}
	return p
}
