package crs

import (
	"fmt"
	"math"

	"plat/internal/geometry/geo"
)

const metresPerDegree = 111_200

// metresApart is for positions that are close together.
func metresApart(a, b geo.Point) float64 {
	east := math.Remainder(a.X-b.X, 360) * math.Cos(b.Y*radians)
	return metresPerDegree * math.Hypot(east, a.Y-b.Y)
}

// area is where a system or a shift is meant to be used. MaxX is past 180 if it crosses the antimeridian.
type area geo.Box

var everywhere = area{MinX: -180, MinY: -90, MaxX: 180, MaxY: 90}

// newArea takes west, south, east and north.
func newArea(edges []float64) area {
	a := area{MinX: edges[0], MinY: edges[1], MaxX: edges[2], MaxY: edges[3]}
	if a.MaxX < a.MinX {
		a.MaxX += 360
	}
	return a
}

// gap returns the degrees of longitude and latitude between the area and a point.
func (a *area) gap(p geo.Point) (across, up float64) {
	lon := p.X
	if lon < a.MinX || lon > a.MaxX {
		lon -= 360 * math.Round((lon-(a.MinX+a.MaxX)/2)/360)
	}
	return max(a.MinX-lon, lon-a.MaxX, 0), max(a.MinY-p.Y, p.Y-a.MaxY, 0)
}

func (a *area) holds(p geo.Point) bool { return max(a.gap(p)) == 0 }

// metresTo is rough.
func (a *area) metresTo(p geo.Point) float64 {
	across, up := a.gap(p)
	return metresPerDegree * math.Hypot(across*math.Cos(p.Y*radians), up)
}

// The distances past an area's edge, in metres, from which a position is doubted. Countries use one
// zone's grid for all their land, which in Norway reaches 500 km past the zone.
const (
	// swappedMargin applies if the position would be inside with x and y swapped.
	swappedMargin = 100_000
	// Otherwise the margin is the area's own size, within these.
	leastMargin = 300_000
	mostMargin  = 600_000
)

func (a *area) margin() float64 {
	width := (a.MaxX - a.MinX) * math.Cos((a.MinY+a.MaxY)/2*radians)
	return min(max(metresPerDegree*max(width, a.MaxY-a.MinY), leastMargin), mostMargin)
}

func (s *System) holds(lonLat geo.Point) bool {
	for i := range s.areas {
		if s.areas[i].holds(lonLat) {
			return true
		}
	}
	return false
}

// wellInside allows for the table's rounding of areas, outwards to a tenth of a degree.
func (s *System) wellInside(lonLat geo.Point) bool {
	const rounding = 0.11
	return s.holds(geo.Point{X: lonLat.X - rounding, Y: lonLat.Y - rounding}) &&
		s.holds(geo.Point{X: lonLat.X + rounding, Y: lonLat.Y + rounding})
}

// isStray reports whether a position, which converts to lonLat, is too far from the area of use to be meant.
func (s *System) isStray(p, lonLat geo.Point) bool {
	if s.areas == nil || s.holds(lonLat) {
		return false
	}
	least := math.Inf(1)
	beyondAll := true
	for i := range s.areas {
		metres := s.areas[i].metresTo(lonLat)
		least = min(least, metres)
		beyondAll = beyondAll && metres > s.areas[i].margin()
	}
	return beyondAll || (least > swappedMargin && s.FitsSwapped(p))
}

// FitsSwapped reports whether a position would lie in the system's area of use if x and y changed places.
func (s *System) FitsSwapped(p geo.Point) bool {
	lonLat, _ := s.point(geo.Point{X: p.Y, Y: p.X})
	return s.possible(lonLat) && s.holds(lonLat)
}

// Covers reports whether a lon/lat box lies in the system's area of use.
func (s *System) Covers(box geo.Box) bool {
	for _, a := range s.areas {
		if geo.Box(a).Covers(box) {
			return true
		}
	}
	return false
}

// Area describes the area of use, for a message. It is empty if that is not known.
func (s *System) Area() string {
	if s.areas == nil {
		return ""
	}
	all := geo.EmptyBox()
	for _, a := range s.areas {
		all = all.Union(geo.Box(a))
	}
	if all.MaxX > 180 {
		all.MaxX -= 360
	}
	return fmt.Sprintf("longitude %.4g to %.4g and latitude %.4g to %.4g", all.MinX, all.MaxX, all.MinY, all.MaxY)
}
