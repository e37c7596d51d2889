package crs

import "math"

// projection relates metres from the false origin to radians from the central meridian.
// Either way gives NaN, or else a meaningless position, for one that is off its map.
type projection struct {
	forward func(lon, lat float64) (x, y float64)
	inverse func(x, y float64) (lon, lat float64)
	// nearest, unless nil, is inverse, but moves a position that is off the map to its edge.
	nearest func(x, y float64) (lon, lat float64)
	// apex is the sign of the pole that a cone points to, and 0 for any other map.
	apex float64
	// width is the length of a turn of longitude on a cylinder, and 0 for any other map.
	width float64
}

func nowhere() (float64, float64) { return math.NaN(), math.NaN() }

func clamp(v, limit float64) float64 { return min(max(v, -limit), limit) }

// solved completes a projection that has no inverse in closed form, by Newton's method from a first guess.
func solved(forward, guess func(float64, float64) (float64, float64)) projection {
	const (
		step   = 1e-7 // Radians, for the derivatives.
		within = 1e-6 // Metres.
	)
	inverse := func(x, y float64) (float64, float64) {
		lon, lat := guess(x, y)
		for range 12 {
			lat = clamp(lat, math.Pi/2-2*step)
			x0, y0 := forward(lon, lat)
			dx, dy := x-x0, y-y0
			if math.IsNaN(dx+dy) || math.Abs(lon) > math.Pi {
				break
			}
			if math.Abs(dx)+math.Abs(dy) < within {
				return lon, lat
			}
			xEast, yEast := forward(lon+step, lat)
			xNorth, yNorth := forward(lon, lat+step)
			determinant := (xEast-x0)*(yNorth-y0) - (xNorth-x0)*(yEast-y0)
			lon += step * (dx*(yNorth-y0) - dy*(xNorth-x0)) / determinant
			lat += step * (dy*(xEast-x0) - dx*(yEast-y0)) / determinant
		}
		return nowhere()
	}
	return projection{forward: forward, inverse: inverse}
}

// solvedNear is solved for a map that is close to a plate carrée around its origin.
func solvedNear(e ellipsoid, lat0 float64, forward func(lon, lat float64) (x, y float64)) projection {
	return solved(forward, func(x, y float64) (float64, float64) {
		lat := clamp(lat0+y/e.a, 1.5)
		return clamp(x/e.parallelRadius(lat), 0.9*seriesReach), lat
	})
}

// tilt turns a sphere about its east-west axis, so that latitude lat0 on the central meridian comes to the equator.
func tilt(lat0, lon, lat float64) (float64, float64) {
	sin0, cos0 := math.Sincos(lat0)
	sinLon, cosLon := math.Sincos(lon)
	sinLat, cosLat := math.Sincos(lat)
	front := cos0*cosLat*cosLon + sin0*sinLat
	east := cosLat * sinLon
	north := cos0*sinLat - sin0*cosLat*cosLon
	return math.Atan2(east, front), math.Atan2(north, math.Hypot(east, front))
}
