package crs

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

// roundTrip is how many metres a position may move on its way to a map and back, and still be on that map.
const roundTrip = 1

// FromLonLat converts a position from WGS 84. It reports false if the system's map has no place for it.
func (s *System) FromLonLat(p geo.Point) (geo.Point, bool) {
	plane, ok := s.project(p)
	out := geo.Point{X: (plane.X + s.easting) / s.unit, Y: (plane.Y + s.northing) / s.unit}
	return s.axes.fromEastNorth(out), ok
}

// project is FromLonLat as far as the plane of toPlane.
func (s *System) project(p geo.Point) (geo.Point, bool) {
	familiar := s.holds(p)
	p.Y = clamp(p.Y, 90)
	if s.datum.shifts != nil {
		shift, away := s.datum.shiftAt(p)
		if s.datum.reaches(away) {
			p = shift.fromWGS84(p, s.ellipsoid)
		}
	}
	p.X -= s.meridian + s.lon0
	// A position on the map's edge stays on its side, even if a shift has moved it over.
	if math.Abs(p.X) > 180+10*mend.Rounding {
		p.X = math.Remainder(p.X, 360)
	}
	if !s.projected {
		return p, true
	}
	lon, lat := clamp(p.X, 180)*radians, p.Y*radians
	if s.method.layout != cut || s.width > 0 {
		lon = p.X * radians
	}
	x, y := s.forward(lon, lat)
	finite := !math.IsNaN(x+y) && !math.IsInf(x+y, 0)
	// Far from where it is used, a series may give a position that stands for another place.
	return geo.Point{X: x, Y: y}, finite && (familiar || s.nearest != nil || s.leadsBack(x, y, lon, lat))
}

func (s *System) leadsBack(x, y, lon, lat float64) bool {
	backLon, backLat := s.inverse(x, y)
	east := math.Remainder(backLon-lon, 2*math.Pi) * math.Cos(lat)
	return s.ellipsoid.a*math.Hypot(east, backLat-lat) < roundTrip
}
