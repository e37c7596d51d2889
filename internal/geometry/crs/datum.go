package crs

import (
	"math"

	"plat/internal/geometry/geo"
)

type datum struct {
	ellipsoid ellipsoid
	// shifts is nil for a datum that is taken to be WGS 84. The most accurate comes first.
	shifts []shift
}

// shift is a Helmert transformation to WGS 84, in the position vector convention.
type shift struct {
	// area has MaxX past 180 if it crosses the antimeridian.
	area                  geo.Box
	translation, rotation [3]float64
	scale                 float64
}

// newShift takes metres, arc seconds and parts per million, as TOWGS84 has them.
func newShift(area geo.Box, v []float64) shift {
	const second = radians / 3600
	if area.MaxX < area.MinX {
		area.MaxX += 360
	}
	return shift{
		area:        area,
		translation: [3]float64(v[:3]),
		rotation:    [3]float64{v[3] * second, v[4] * second, v[5] * second},
		scale:       1 + v[6]/1e6,
	}
}

// distance is in degrees, and 0 within the area.
func (s *shift) distance(p geo.Point) float64 {
	lon := p.X - 360*math.Round((p.X-s.area.Centre().X)/360)
	return max(s.area.MinX-lon, lon-s.area.MaxX, s.area.MinY-p.Y, p.Y-s.area.MaxY, 0)
}

// toWGS84 uses the most accurate shift whose area holds the point, as GDAL does, or else the nearest.
func (d *datum) toWGS84(p geo.Point, from ellipsoid) (_ geo.Point, within bool) {
	best := &d.shifts[0]
	least := math.Inf(1)
	for i := 0; i < len(d.shifts) && least > 0; i++ {
		if distance := d.shifts[i].distance(p); distance < least {
			best = &d.shifts[i]
			least = distance
		}
	}
	return best.apply(p, from), least == 0
}

func (s *shift) apply(p geo.Point, from ellipsoid) geo.Point {
	sinLon, cosLon := math.Sincos(p.X * radians)
	sinLat, cosLat := math.Sincos(p.Y * radians)
	normal := from.normalRadius(sinLat)
	x0 := normal * cosLat * cosLon
	y0 := normal * cosLat * sinLon
	z0 := normal * (1 - from.e*from.e) * sinLat

	t, r := &s.translation, &s.rotation
	x := t[0] + s.scale*(x0-r[2]*y0+r[1]*z0)
	y := t[1] + s.scale*(r[2]*x0+y0-r[0]*z0)
	z := t[2] + s.scale*(r[0]*y0-r[1]*x0+z0)

	// Bowring's formula, which is exact to well under a millimetre this near the surface.
	e2 := wgs84.e * wgs84.e
	axis := math.Hypot(x, y)
	ratio := math.Sqrt(1 - e2)
	sin, cos := math.Sincos(math.Atan2(z, axis*ratio))
	lat := math.Atan2(z+e2/ratio*wgs84.a*sin*sin*sin, axis-e2*wgs84.a*cos*cos*cos)
	// The longitude moves by a difference, so that one past ±180 stays there.
	return geo.Point{X: p.X + math.Atan2(y*cosLon-x*sinLon, x*cosLon+y*sinLon)/radians, Y: lat / radians}
}
