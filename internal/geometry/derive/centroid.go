package derive

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// Centroid returns a shape's centre of mass in the plane of longitude and latitude, or false if it is empty.
// Only the parts of the highest dimension count. A shape across the antimeridian is weighed in one
// piece, and one around a pole on an equal-area map of that pole.
func Centroid(m *halt.Meter, s *shape.Shape) (geo.Point, bool) {
	if s.Box.IsEmpty() {
		return geo.Point{}, false
	}
	if s.Kind == geo.KindPoint {
		return s.XY[0], true
	}
	b := balance{frame: frameOf(m, s)}
	if b.frame.width() > 180 {
		b.pole = poleOf(s.Box)
	}
	b.origin = b.project(geo.Point{X: b.frame.west, Y: s.Box.MinY})
	s.EachPart(func(part *shape.Shape) { b.add(m, part) })
	centre := b.centre()
	if b.pole != 0 {
		return clamp(b.unproject(centre), AsCentroid.Reach(s.Box)), true
	}
	// The rings of an invalid polygon can cancel out, and throw the centre anywhere.
	within := s.Box
	within.MinX = b.frame.west
	within.MaxX = b.frame.unroll(geo.Point{X: b.frame.east}).X
	centre = clamp(centre, within)
	if b.frame.crosses() {
		centre = roll(centre)
	}
	return centre, true
}

func clamp(p geo.Point, box geo.Box) geo.Point {
	return geo.Point{X: min(max(p.X, box.MinX), box.MaxX), Y: min(max(p.Y, box.MinY), box.MaxY)}
}

// mass is a weight, and its moments about an origin.
type mass struct {
	weight, x, y float64
}

func (w *mass) add(weight, x, y float64) {
	w.weight += weight
	w.x += weight * x
	w.y += weight * y
}

// balance weighs the parts of a shape.
type balance struct {
	frame frame
	// pole is 1 or -1 to weigh on a map of the north or the south pole.
	pole float64
	// origin is near the shape, so that a small one keeps its digits.
	origin               geo.Point
	areas, lines, points mass
}

func (b *balance) project(p geo.Point) geo.Point {
	if b.pole == 0 {
		return b.frame.unroll(p)
	}
	radius := math.Sin((90 - b.pole*p.Y) * radians / 2)
	sin, cos := math.Sincos(p.X * radians)
	return geo.Point{X: radius * cos, Y: radius * sin}
}

// unproject is the reverse of project, on the map of a pole.
func (b *balance) unproject(p geo.Point) geo.Point {
	radius := math.Hypot(p.X, p.Y)
	if radius < 1e-12 {
		return geo.Point{Y: b.pole * 90}
	}
	return geo.Point{X: math.Atan2(p.Y, p.X) / radians, Y: b.pole * (90 - 2*math.Asin(min(radius, 1))/radians)}
}

func (b *balance) offset(p geo.Point) (x, y float64) {
	p = b.project(p)
	return p.X - b.origin.X, p.Y - b.origin.Y
}

func (b *balance) add(m *halt.Meter, part *shape.Shape) {
	if !part.IsArea() {
		for i := range part.Chains() {
			b.addChain(m, part.Chain(i))
		}
		return
	}
	for polygon := range part.Polygons {
		shell, end := part.Rings(polygon)
		for ring := shell; ring < end; ring++ {
			inside := b.addChain(m, part.Path(ring))
			sign := math.Copysign(1, inside.weight)
			if ring != shell {
				sign = -sign
			}
			b.areas.weight += sign * inside.weight
			b.areas.x += sign * inside.x
			b.areas.y += sign * inside.y
		}
	}
}

// addChain weighs a chain as a point and as a line, and returns what it encloses if it is a ring.
func (b *balance) addChain(m *halt.Meter, chain []geo.Point) (inside mass) {
	x0, y0 := b.offset(chain[0])
	b.points.add(1, x0, y0)
	x1, y1 := x0, y0
	step := func(_, to geo.Point) {
		x2, y2 := b.offset(to)
		b.lines.add(math.Sqrt((x2-x1)*(x2-x1)+(y2-y1)*(y2-y1)), (x1+x2)/2, (y1+y2)/2)
		inside.add((x1-x0)*(y2-y0)-(x2-x0)*(y1-y0), (x0+x1+x2)/3, (y0+y1+y2)/3)
		x1, y1 = x2, y2
	}
	for i := 1; i < len(chain); i++ {
		pieces := math.Abs(b.pole * (chain[i].X - chain[i-1].X))
		if m.Stops(1 + int(pieces)) {
			break
		}
		inPieces(chain[i-1], chain[i], pieces, step)
	}
	return inside
}

func (b *balance) centre() geo.Point {
	heaviest := b.points
	switch {
	case b.areas.weight > 1e-14*b.lines.weight*b.lines.weight:
		heaviest = b.areas
	case b.lines.weight > 0:
		heaviest = b.lines
	}
	return geo.Point{X: b.origin.X + heaviest.x/heaviest.weight, Y: b.origin.Y + heaviest.y/heaviest.weight}
}
