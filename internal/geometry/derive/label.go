package derive

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// Label returns one point on a shape, or false if it is empty. It is well inside the largest polygon;
// without any, midway along the lines; without any, the point that is nearest to the centroid.
func Label(m *halt.Meter, s *shape.Shape) (geo.Point, bool) {
	if s.Box.IsEmpty() {
		return geo.Point{}, false
	}
	if s.Kind == geo.KindPoint {
		return s.XY[0], true
	}
	if part, polygon := largestPolygon(m, s); part != nil {
		if p, found := inland(m, part, polygon); found {
			return p, true
		}
	}
	if p, found := midway(m, s); found {
		return p, true
	}
	return centralVertex(m, s), true
}

// largestPolygon returns the polygon with the most ground, and the part that has it, or nil.
func largestPolygon(m *halt.Meter, s *shape.Shape) (owner *shape.Shape, largest int) {
	if s.Kind == geo.KindPolygon {
		return s, 0
	}
	most := math.Inf(-1)
	s.EachPart(func(part *shape.Shape) {
		m.Count(len(part.XY))
		for polygon := range part.Polygons {
			shell, end := part.Rings(polygon)
			area := math.Abs(geo.SignedArea(part.Path(shell)))
			if area <= most {
				continue
			}
			for hole := shell + 1; hole < end; hole++ {
				area -= math.Abs(geo.SignedArea(part.Path(hole)))
			}
			area *= math.Cos(geo.BoxOf(part.Path(shell)).Centre().Y * radians)
			if area > most {
				owner, largest = part, polygon
				most = area
			}
		}
	})
	return owner, largest
}

// midway returns the point with half of the paths' metres before it, or false if they have no length.
func midway(m *halt.Meter, s *shape.Shape) (middle geo.Point, found bool) {
	total := 0.0
	eachStretch(m, s, func(a, b geo.Point) { total += shortLength(a, b) })
	left := total / 2
	eachStretch(m, s, func(a, b geo.Point) {
		if found {
			return
		}
		length := shortLength(a, b)
		if length > 0 && left <= length {
			middle = geo.Between(a, b, left/length)
			found = true
		}
		left -= length
	})
	return middle, found
}

// eachStretch visits the edges of all paths, in pieces that shortLength can measure.
func eachStretch(m *halt.Meter, s *shape.Shape, visit func(a, b geo.Point)) {
	s.EachPart(func(part *shape.Shape) {
		for i := range part.Ends {
			path := part.Path(i)
			for k := 1; k < len(path); k++ {
				pieces := math.Abs(path[k].Y - path[k-1].Y)
				if m.Stops(4 + 4*int(pieces)) {
					return
				}
				inPieces(path[k-1], path[k], pieces, visit)
			}
		}
	})
}

func centralVertex(m *halt.Meter, s *shape.Shape) (nearest geo.Point) {
	centre, _ := Centroid(m, s)
	narrowing := math.Cos(centre.Y * radians)
	least := math.Inf(1)
	s.EachPart(func(part *shape.Shape) {
		m.Count(len(part.XY))
		for _, p := range part.XY {
			across := math.Abs(p.X - centre.X)
			dx := min(across, 360-across) * narrowing
			dy := p.Y - centre.Y
			if squared := dx*dx + dy*dy; squared < least {
				nearest = p
				least = squared
			}
		}
	})
	return nearest
}
