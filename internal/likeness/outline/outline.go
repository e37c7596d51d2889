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
	// Mirrored wedges share a phase but for its signs, so each term needs only a quarter of the circle.
	var even, odd quarter
	for wedge := range len(even) {
		northEast := d.cells.areas(wedge)
		northWest := d.cells.areas(wedges/2 - 1 - wedge)
		southWest := d.cells.areas(wedges/2 + wedge)
		southEast := d.cells.areas(lastWedge - wedge)
		for band := range bands {
			ne, nw, sw, se := northEast[band], northWest[band], southWest[band], southEast[band]
			even[wedge][band] = geo.Point{X: ne + nw + sw + se, Y: ne - nw + sw - se}
			odd[wedge][band] = geo.Point{X: ne - nw - sw + se, Y: ne + nw - sw - se}
		}
	}
	for band := range bands {
		for term := 0; term < terms; term += 2 {
			dst = append(dst, even.magnitude(band, term), odd.magnitude(band, term+1))
		}
	}
	return dst, true
}

// quarter has, for the cells of a quarter circle, the sums of areas that a cosine and a sine multiply.
type quarter [wedges / 4][bands]geo.Point

// phases has each term's cosine and sine at the middles of a quarter's wedges.
var phases = func() (all [terms][wedges / 4]geo.Point) {
	for term := range all {
		for wedge := range all[term] {
			sin, cos := math.Sincos(2 * math.Pi * float64(term) * (float64(wedge) + 0.5) / wedges)
			all[term][wedge] = geo.Point{X: cos, Y: sin}
		}
	}
	return all
}()

func (q *quarter) magnitude(band, term int) float64 {
	var x, y float64
	for wedge, phase := range &phases[term] {
		x += q[wedge][band].X * phase.X
		y += q[wedge][band].Y * phase.Y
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
