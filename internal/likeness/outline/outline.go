// Package outline describes a polygon's shape by a few numbers, to be compared by Euclidean distance.
//
// The polygon is laid on an equal-area plane, centred on its centroid and scaled to a radius of gyration
// of 1 (plane.go). Its area is then shared out, exactly, among wedges and bands about the centre (cells.go).
package outline

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

const (
	// TurnedLen is the number of values that [Describer.AppendTurned] appends.
	TurnedLen = 32
	// FixedLen is the number of values that [Describer.AppendFixed] appends.
	FixedLen = 16

	// terms is how many Fourier terms are kept of each band.
	terms = TurnedLen / bands
)

// Describer is scratch space for one goroutine. The zero value is ready.
//
// It takes polygons, multipolygons and the polygons of a collection, in either winding. Edges are straight in
// longitude and latitude, so a shape across the antimeridian is split there or has longitudes past ±180.
// A ring that crosses itself counts its reversed loops as holes.
//
// Its methods append nothing and report false if the geometry has no area, or if the meter stops.
type Describer struct {
	plane plane
	cells cells
}

// AppendTurned appends a descriptor that ignores place, size, turn and mirroring:
// for each band from the centre, the magnitudes of the first Fourier terms of its wedges' areas.
func (d *Describer) AppendTurned(m *halt.Meter, dst []float64, g *geo.Geometry) ([]float64, bool) {
	if !d.measure(m, g) {
		return dst, false
	}
	// Opposite wedges add up in the even terms, and cancel in the odd ones.
	var folded [2][bands][wedges / 2]float64
	for wedge := range wedges / 2 {
		near := d.cells.areas(wedge)
		opposite := d.cells.areas(wedge + wedges/2)
		for band := range bands {
			folded[0][band][wedge] = near[band] + opposite[band]
			folded[1][band][wedge] = near[band] - opposite[band]
		}
	}
	for band := range bands {
		for term := range terms {
			dst = append(dst, magnitude(&folded[term%2][band], term))
		}
	}
	return dst, true
}

func magnitude(areas *[wedges / 2]float64, term int) float64 {
	var x, y float64
	for wedge, area := range areas {
		phase := &spokes[(wedge*term)&lastWedge]
		x += area * phase.X
		y += area * phase.Y
	}
	return math.Sqrt(x*x + y*y)
}

// AppendFixed appends the section coding, which ignores only place and size: the share that the shape covers
// of each sector of the circle through its farthest vertex, counter-clockwise from east.
func (d *Describer) AppendFixed(m *halt.Meter, dst []float64, g *geo.Geometry) ([]float64, bool) {
	if !d.measure(m, g) {
		return dst, false
	}
	reach := 0.0
	for _, p := range d.plane.points {
		reach = max(reach, dot(p, p))
	}
	whole := math.Pi * reach / FixedLen
	const span = wedges / FixedLen
	for sector := range FixedLen {
		covered := 0.0
		for wedge := sector * span; wedge < (sector+1)*span; wedge++ {
			for _, area := range d.cells.areas(wedge) {
				covered += area
			}
		}
		dst = append(dst, covered/whole)
	}
	return dst, true
}

// shapeSteps is the work that every shape takes, whatever its vertices.
const shapeSteps = 256

func (d *Describer) measure(m *halt.Meter, g *geo.Geometry) bool {
	if !d.plane.lay(m, g) {
		return false
	}
	d.cells = cells{}
	for _, r := range d.plane.rings {
		d.cells.addRing(m, d.plane.points[r.start:r.end], r.sign)
	}
	return !m.Stops(shapeSteps)
}
