package crs

import "math"

// This file has the equal-area maps of the world whose meridians are curved.

// onParallel returns the position at a distance along a parallel that is drawn with a length per radian.
func onParallel(distance, perRadian, lat float64) (float64, float64) {
	if math.Abs(distance) > math.Pi*perRadian+0.01 { // A centimetre allows for rounding.
		return nowhere()
	}
	if distance == 0 {
		return 0, lat
	}
	return clamp(distance/perRadian, math.Pi), lat
}

func sinusoidal(e ellipsoid) projection {
	k := e.kruger()
	return projection{
		forward: func(lon, lat float64) (float64, float64) { return lon * e.parallelRadius(lat), k.arc(lat) },
		inverse: func(x, y float64) (float64, float64) {
			lat := k.fromArc(y)
			return onParallel(x, e.parallelRadius(lat), lat)
		},
	}
}

func bonne(e ellipsoid, parallel float64) projection {
	if !distinct(parallel, 0) {
		return sinusoidal(e)
	}
	k := e.kruger()
	sign := math.Copysign(1, parallel)
	origin := e.parallelRadius(parallel) / math.Sin(parallel)
	equator := origin + k.arc(parallel)
	forward := func(lon, lat float64) (float64, float64) {
		distance := equator - k.arc(lat)
		sin, cos := math.Sincos(lon * e.parallelRadius(lat) / distance)
		return distance * sin, origin - distance*cos
	}
	inverse := func(x, y float64) (float64, float64) {
		distance := sign * math.Hypot(x, origin-y)
		lat := k.fromArc(equator - distance)
		return onParallel(distance*math.Atan2(sign*x, sign*(origin-y)), e.parallelRadius(lat), lat)
	}
	return projection{forward: forward, inverse: inverse}
}

// mollweide is on a sphere whatever the datum, as it is for GDAL and Esri.
func mollweide(radius float64) projection {
	top := math.Sqrt2 * radius
	forward := func(lon, lat float64) (float64, float64) {
		// This solves t − sin t = rest, where t is twice the auxiliary angle from the pole.
		rest := math.Pi * (1 - math.Abs(math.Sin(lat)))
		t := math.Cbrt(6 * rest)
		for i := 0; i < 5 && t > 1e-3; i++ {
			t -= (t - math.Sin(t) - rest) / (1 - math.Cos(t))
		}
		sin, cos := math.Sincos(t / 2)
		return 2 * top / math.Pi * lon * sin, math.Copysign(top*cos, lat)
	}
	inverse := func(x, y float64) (float64, float64) {
		angle := math.Asin(y / top)
		lat := math.Asin(clamp((2*angle+math.Sin(2*angle))/math.Pi, 1))
		return onParallel(x, 2*top/math.Pi*math.Cos(angle), lat)
	}
	return projection{forward: forward, inverse: inverse}
}

// equalEarthNorthing is the polynomial that defines Equal Earth, with its slope.
func equalEarthNorthing(angle float64) (y, slope float64) {
	const a1, a3, a7, a9 = 1.340264, -0.081106, 0.000893, 0.003796
	square := angle * angle
	sixth := square * square * square
	return angle * (a1 + a3*square + sixth*(a7+a9*square)), a1 + 3*a3*square + sixth*(7*a7+9*a9*square)
}

func equalEarth(e ellipsoid) projection {
	radius := e.authalicRadius()
	pole := e.zone(1)
	sinPole := math.Sqrt(3) / 2
	top, _ := equalEarthNorthing(math.Pi / 3)
	forward := func(lon, lat float64) (float64, float64) {
		angle := math.Asin(sinPole * e.zone(math.Sin(lat)) / pole)
		y, slope := equalEarthNorthing(angle)
		return radius * lon * math.Cos(angle) / (sinPole * slope), radius * y
	}
	inverse := func(x, y float64) (float64, float64) {
		y /= radius
		if math.Abs(y) > top+1e-9 {
			return nowhere()
		}
		angle := y / top
		for range 5 {
			here, slope := equalEarthNorthing(angle)
			angle += (y - here) / slope
		}
		_, slope := equalEarthNorthing(angle)
		lat := e.fromZone(pole * math.Sin(angle) / sinPole)
		return onParallel(x, radius*math.Cos(angle)/(sinPole*slope), lat)
	}
	return projection{forward: forward, inverse: inverse}
}
