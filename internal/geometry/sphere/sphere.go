// Package sphere measures distances on the Earth between geometries whose edges
// are straight in longitude and latitude.
//
// A distance travels as its haversine, sin²(arc/2), which orders as the arc
// does, is cheaper, and keeps its digits at short range.
package sphere

import (
	"math"

	"plat/internal/geometry/geo"
)

// Radius is the Earth's mean radius in metres.
const Radius = 6371008.8

const radians = math.Pi / 180

// safely shrinks a lower bound by more than rounding can have added to it.
const safely = 1 - 1e-9

// Metres converts a haversine to a distance.
func Metres(haversine float64) float64 { return 2 * Radius * math.Asin(math.Sqrt(min(haversine, 1))) }

// Haversine converts a distance to a haversine.
func Haversine(metres float64) float64 { return hav(min(metres/Radius, math.Pi) / radians) }

func hav(degrees float64) float64 {
	s := math.Sin(degrees * (radians / 2))
	return s * s
}

// cosLat is 0, not negative, for a latitude rounded just past a pole.
func cosLat(lat float64) float64 { return max(math.Cos(lat*radians), 0) }

// leastCosBelow is at most leastCos, and quicker.
func leastCosBelow(b *geo.Box) float64 { return cosBelow(max(-b.MinY, b.MaxY)) }

// leastCos returns the smallest cosine of any latitude in the box.
func leastCos(b *geo.Box) float64 { return cosLat(max(-b.MinY, b.MaxY)) }

// boxBound is a lower bound of the haversine between any point of a and any of
// b. In hav(Δlat) + cos(lat₁)·cos(lat₂)·hav(Δlon), each factor is taken at its
// least over the boxes; cosA is leastCos(a).
func boxBound(a *geo.Box, cosA float64, b *geo.Box) float64 {
	bound := havBelow(positive(a.MinY-b.MaxY) + positive(b.MinY-a.MaxY))
	gap := positive(a.MinX-b.MaxX) + positive(b.MinX-a.MaxX)
	roundTheBack := 360 - gap - (a.MaxX - a.MinX) - (b.MaxX - b.MinX)
	if roundTheBack < gap {
		gap = positive(roundTheBack - 1e-12) // Less the rounding of that sum.
	}
	north, south := math.Abs(b.MaxY), math.Abs(b.MinY)
	return (bound + cosA*cosBelow(south+positive(north-south))*havBelow(gap)) * safely
}

// boxCeiling is an upper bound of the haversine between p and any point of b: each factor is taken at its most.
func boxCeiling(p geo.Point, b *geo.Box) float64 {
	rise := max(p.Y-b.MinY, b.MaxY-p.Y)
	across := min(max(p.X-b.MinX, b.MaxX-p.X), 180)
	if gap := positive(b.MinX-p.X) + positive(p.X-b.MaxX); gap > 180 {
		// All of b is nearer round the back, and may reach a rounding past p.
		across = max(360-gap, gap+b.MaxX-b.MinX-360) + 1e-12
	}
	nearestEquator := positive(b.MinY) + positive(-b.MaxY)
	return (havAbove(rise) + cosAbove(math.Abs(p.Y))*cosAbove(nearestEquator)*havAbove(across)) / safely
}

// havAbove and cosAbove are at least hav and cosLat, rounding included, and barely more.
func havAbove(degrees float64) float64 { return havBelow(min(degrees, 180)) * (1 + 2e-6) }

func cosAbove(lat float64) float64 { return cosBelow(lat) + 1e-7 }

// positive is max(v, 0) with no branch to mispredict.
func positive(v float64) float64 { return (v + math.Abs(v)) / 2 }

// havBelow and cosBelow are at most hav and cosLat, and within a millionth of
// them. An alternating series that stops on a negative term is too low.
func havBelow(degrees float64) float64 {
	if degrees > 10 {
		return hav(degrees)
	}
	x := degrees * (radians / 2)
	sin := x * (1 - x*x*(1.0/6))
	return sin * sin
}

func cosBelow(lat float64) float64 {
	if lat > 75 {
		return cosLat(lat)
	}
	xx := lat * lat * (radians * radians)
	return 1 - xx*(1.0/2-xx*(1.0/24-xx*(1.0/720-xx*(1.0/40320-xx*(1.0/3628800)))))
}

// Around returns one box, or two at the antimeridian, holding every point within some metres of the box.
func Around(box geo.Box, metres float64) []geo.Box {
	arc := min(metres/Radius, math.Pi)/safely + 1e-12
	around := geo.Box{MinX: -360, MinY: box.MinY - arc/radians, MaxX: 360, MaxY: box.MaxY + arc/radians}
	if around.MinY <= -90 || around.MaxY >= 90 {
		return []geo.Box{around}
	}
	reach := math.Asin(min(math.Sin(arc)/leastCos(&box), 1)) / radians
	west, east := box.MinX-reach, box.MaxX+reach
	if east-west >= 359 {
		return []geo.Box{around}
	}
	around.MinX, around.MaxX = west, east
	wrapped := around
	// The margin allows for longitudes rounded just past the antimeridian.
	switch {
	case west < -179.9:
		wrapped.MinX, wrapped.MaxX = west+360, 360
	case east > 179.9:
		wrapped.MinX, wrapped.MaxX = -360, east-360
	default:
		return []geo.Box{around}
	}
	return []geo.Box{around, wrapped}
}
