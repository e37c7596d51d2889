package geo

import "slices"

// SignedArea returns a closed ring's planar area: positive if it runs counter-clockwise.
func SignedArea(ring []Point) float64 {
	if len(ring) == 0 {
		return 0
	}
	// Measured from the first position, so that a tiny ring far from 0,0 keeps its digits.
	origin := ring[0]
	twice := 0.0
	for i := 2; i < len(ring); i++ {
		a, b := ring[i-1], ring[i]
		twice += (a.X-origin.X)*(b.Y-origin.Y) - (b.X-origin.X)*(a.Y-origin.Y)
	}
	return twice / 2
}

// Rewind turns rings in place to the winding of RFC 7946: shells
// counter-clockwise, holes clockwise. Each ring keeps its first position.
func (g *Geometry) Rewind() {
	for i := range g.Members {
		g.Members[i].Rewind()
	}
	for polygon := range g.Polygons {
		shell, end := g.Rings(polygon)
		for ring := shell; ring < end; ring++ {
			area := SignedArea(g.Path(ring))
			if area == 0 || (area > 0) == (ring == shell) {
				continue
			}
			from, to := g.PathRange(ring)
			slices.Reverse(g.XY[from:to])
			if g.Z != nil {
				slices.Reverse(g.Z[from:to])
			}
		}
	}
}
