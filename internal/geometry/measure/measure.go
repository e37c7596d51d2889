// Package measure gives areas and lengths on the WGS 84 ellipsoid, of geometries
// whose edges are straight in longitude and latitude.
//
// Both are integrals along the edges, so nothing is projected, and a pole is no special case.
package measure

import (
	"math"

	"plat/internal/geometry/geo"
)

// The names under which a feature's measures stand among its properties.
const (
	AreaName   = "plat:area"
	LengthName = "plat:length"
)

// IsName reports whether a property's name is that of a measure.
func IsName(name string) bool { return name == AreaName || name == LengthName }

// AsJSON returns the measure of that name as a JSON number, or null if there is no geometry.
func AsJSON(name string, g *geo.Geometry) []byte {
	switch {
	case g.Kind == geo.KindNone:
		return []byte("null")
	case name == AreaName:
		return geo.AppendNumber(nil, Area(g))
	}
	return geo.AppendNumber(nil, Length(g))
}

// Area returns the square metres of the shells less those of the holes, whichever way they wind.
func Area(g *geo.Geometry) float64 {
	total := 0.0
	for i := range g.Members {
		total += Area(&g.Members[i])
	}
	for i := range g.Polygons {
		shell, end := g.Rings(i)
		area := ringArea(g.Path(shell))
		for hole := shell + 1; hole < end; hole++ {
			area -= ringArea(g.Path(hole))
		}
		total += max(area, 0)
	}
	return total
}

// ringArea sums, by Green's theorem, the strips between each edge and the ring's first meridian.
// Those are as small as the ring, so a parcel keeps its digits.
func ringArea(ring []geo.Point) float64 {
	sum := 0.0
	for i := 1; i < len(ring); i++ {
		from, to := ring[i-1], ring[i]
		east := to.X - from.X
		north := to.Y - from.Y
		start := from.X - ring[0].X
		sum += north * meanAlong(math.Abs(north), func(t float64) float64 {
			return (start + t*east) * areaScale(from.Y+t*north)
		})
	}
	return math.Abs(sum)
}

// Length returns the metres of the lines and of all rings. Where polygons
// meet across the antimeridian, the cut between them does not count.
func Length(g *geo.Geometry) float64 {
	total := 0.0
	var cut seam
	g.Each(func(part *geo.Geometry) {
		isArea := part.Kind.Dimension() == 2
		for i := range part.Ends {
			path := part.Path(i)
			for k := 1; k < len(path); k++ {
				if isArea && onAntimeridian(path[k-1], path[k]) {
					cut.add(path[k-1], path[k])
				} else {
					total += edgeLength(path[k-1], path[k])
				}
			}
		}
	})
	return total + cut.openLength()
}

func edgeLength(from, to geo.Point) float64 {
	east := to.X - from.X
	north := to.Y - from.Y
	return meanAlong(max(math.Abs(east), math.Abs(north)), func(t float64) float64 {
		perEast, perNorth := LengthScales(from.Y + t*north)
		x := east * perEast
		y := north * perNorth
		return math.Sqrt(x*x + y*y)
	})
}

// stepDegrees is the longest stretch of an edge that one step of integration takes. Its error is under 1e-7.
const stepDegrees = 2

// meanAlong returns the mean of f from 0 to 1, by two-point Gauss-Legendre steps.
func meanAlong(degrees float64, f func(t float64) float64) float64 {
	const first = 0.5 - 0.28867513459481287 // 1/2 - 1/√12
	steps := math.Floor(degrees/stepDegrees) + 1
	sum := 0.0
	for step := 0.0; step < steps; step++ {
		sum += f((step+first)/steps) + f((step+1-first)/steps)
	}
	return sum / (2 * steps)
}
