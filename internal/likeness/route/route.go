// Package route measures how closely one line follows another, by the discrete Fréchet distance.
//
// Distances are chords of the unit sphere, which order as arcs do and obey the triangle inequality.
package route

import (
	"math"
	"unsafe"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/sphere"
)

// Line is a route's vertices. It never changes, and shares nothing with its geometry.
type Line struct {
	points []point
	// low and high are the corners of the box around the points.
	low, high point
}

// point is a unit vector.
type point struct{ x, y, z float64 }

// New takes a LineString, or a MultiLineString's parts end to end. It reports false for an empty or other geometry.
func New(g *geo.Geometry) (*Line, bool) {
	if g.Kind.Dimension() != 1 || len(g.XY) == 0 {
		return nil, false
	}
	first := unitVector(g.XY[0])
	l := &Line{points: make([]point, 0, len(g.XY)), low: first, high: first}
	for i, position := range g.XY {
		if i > 0 && position == g.XY[i-1] {
			continue // A repeated vertex changes no distance.
		}
		p := unitVector(position)
		l.points = append(l.points, p)
		l.low = point{min(l.low.x, p.x), min(l.low.y, p.y), min(l.low.z, p.z)}
		l.high = point{max(l.high.x, p.x), max(l.high.y, p.y), max(l.high.z, p.z)}
	}
	return l, true
}

func unitVector(p geo.Point) point {
	sinLon, cosLon := math.Sincos(p.X * (math.Pi / 180))
	sinLat, cosLat := math.Sincos(p.Y * (math.Pi / 180))
	return point{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// Bytes is the memory that the line holds.
func (l *Line) Bytes() int64 {
	return int64(unsafe.Sizeof(*l)) + int64(cap(l.points))*int64(unsafe.Sizeof(point{}))
}

// Metres converts a chord to a distance over the Earth.
func Metres(chord float64) float64 { return sphere.Metres(chord * chord / 4) }

// ChordOf is the reverse of Metres. Half the way round the Earth, or more, gives 2.
func ChordOf(metres float64) float64 { return 2 * math.Sqrt(sphere.Haversine(metres)) }
