package crs

import (
	"math"

	"plat/internal/geometry/geo"
)

// shiftMargin is how many degrees past the edge of its area a shift is still known to hold.
const shiftMargin = 1

// trustedDatums are OSGB36, NAD27, ED50, DHDN, Amersfoort, CH1903, CH1903+, NTF, MGI, Belge 72, Tokyo, TM65, TM75
// and GGRS87, whose shifts in the table cover all the land that they were made for.
const trustedDatums = "6277 6267 6230 6314 6289 6149 6150 6275 6312 6313 6301 6299 6300 6121"

type datum struct {
	// code is empty for a datum that is not in the table.
	code      string
	ellipsoid ellipsoid
	meridian  float64
	// shifts is nil for a datum that is taken to be WGS 84. The most accurate comes first.
	shifts []shift
	// trusted is set if the shifts are to be used at any distance, and in place of a file's own TOWGS84.
	trusted bool
	// likelyError is in metres, and 0 unless the datum is taken to be WGS 84 for want of a shift.
	likelyError float64
}

// shift is a Helmert transformation to WGS 84, in the position vector convention.
type shift struct {
	area                  area
	translation, rotation [3]float64
	scale                 float64
}

// newShift takes metres, arc seconds and parts per million, as TOWGS84 has them.
func newShift(within area, v []float64) shift {
	const second = radians / 3600
	return shift{
		area:        within,
		translation: [3]float64(v[:3]),
		rotation:    [3]float64{v[3] * second, v[4] * second, v[5] * second},
		scale:       1 + v[6]/1e6,
	}
}

// shiftAt returns the most accurate shift whose area holds the point, as GDAL does, or else
// the nearest, with how many degrees away it is.
func (d *datum) shiftAt(p geo.Point) (_ *shift, away float64) {
	best := &d.shifts[0]
	least := math.Inf(1)
	for i := 0; i < len(d.shifts) && least > 0; i++ {
		if distance := max(d.shifts[i].area.gap(p)); distance < least {
			best = &d.shifts[i]
			least = distance
		}
	}
	return best, least
}

// reaches reports whether the nearest shift applies this many degrees outside its area. If not, none does, as in PROJ.
func (d *datum) reaches(away float64) bool { return d.trusted || away <= shiftMargin }

func (s *shift) toWGS84(p geo.Point, from ellipsoid) geo.Point {
	v := from.cartesian(p)
	t, r := &s.translation, &s.rotation
	x := t[0] + s.scale*(v.x-r[2]*v.y+r[1]*v.z)
	y := t[1] + s.scale*(r[2]*v.x+v.y-r[0]*v.z)
	z := t[2] + s.scale*(r[0]*v.y-r[1]*v.x+v.z)
	return wgs84.geodetic(vector{x, y, z}, p.X)
}

func (s *shift) fromWGS84(p geo.Point, to ellipsoid) geo.Point {
	v := wgs84.cartesian(p)
	t, r := &s.translation, &s.rotation
	x := (v.x - t[0]) / s.scale
	y := (v.y - t[1]) / s.scale
	z := (v.z - t[2]) / s.scale
	return to.geodetic(vector{x + r[2]*y - r[1]*z, y - r[2]*x + r[0]*z, z + r[1]*x - r[0]*y}, p.X)
}

// vector is in metres from the Earth's centre.
type vector struct {
	x, y, z float64
}

func (e ellipsoid) cartesian(p geo.Point) vector {
	sinLon, cosLon := math.Sincos(p.X * radians)
	sinLat, cosLat := math.Sincos(p.Y * radians)
	normal := e.normalRadius(sinLat)
	return vector{normal * cosLat * cosLon, normal * cosLat * sinLon, normal * (1 - e.e*e.e) * sinLat}
}

// geodetic is Bowring's formula, which is exact to well under a millimetre this near the surface.
// The longitude is the one nearest to a given one, so that one past ±180 stays there.
func (e ellipsoid) geodetic(v vector, near float64) geo.Point {
	e2 := e.e * e.e
	axis := math.Hypot(v.x, v.y)
	ratio := math.Sqrt(1 - e2)
	sin, cos := math.Sincos(math.Atan2(v.z, axis*ratio))
	lat := math.Atan2(v.z+e2/ratio*e.a*sin*sin*sin, axis-e2*e.a*cos*cos*cos)
	sinLon, cosLon := math.Sincos(near * radians)
	east := math.Atan2(v.y*cosLon-v.x*sinLon, v.x*cosLon+v.y*sinLon)
	return geo.Point{X: near + east/radians, Y: lat / radians}
}
