package outline

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

const (
	radians = math.Pi / 180
	// longestEdge, in degrees, is how long an edge may be and still count as straight on the plane.
	longestEdge = 0.5
	// mostAdded bounds the vertices that are added to longer edges.
	mostAdded = 1 << 16
)

// plane is a geometry's rings in Lambert's azimuthal equal-area projection about their centroid, with x to the
// east. The origin is the centroid on the plane, and the unit is the radius of gyration.
type plane struct {
	points []geo.Point
	rings  []ring
	// globe has the points as unit vectors, with the first on the meridian 0.
	globe []vec
}

// ring is a stretch of points. Its sign makes a shell's area positive, and a hole's negative.
type ring struct {
	start, end int
	sign       float64
}

type vec struct{ x, y, z float64 }

func (a vec) minus(b vec) vec { return vec{a.x - b.x, a.y - b.y, a.z - b.z} }

// lay reports false if there is no area, or the meter stops.
func (p *plane) lay(m *halt.Meter, g *geo.Geometry) bool {
	step, ok := p.orient(m, g)
	if !ok {
		return false
	}
	area := p.lift(m, g, step)
	if m.Stops(len(p.globe)) {
		return false
	}
	p.project(p.centroid())
	return p.normalize(area)
}

// eachRing visits the rings of all polygons.
func eachRing(g *geo.Geometry, visit func(path []geo.Point, isShell bool)) {
	g.Each(func(member *geo.Geometry) {
		for polygon := range member.Polygons {
			first, end := member.Rings(polygon)
			for i := first; i < end; i++ {
				visit(member.Path(i), i == first)
			}
		}
	})
}

// orient lists the rings with their signs. It returns the length in degrees to cut edges to,
// and whether there is more area than rounding could give a line.
func (p *plane) orient(m *halt.Meter, g *geo.Geometry) (step float64, ok bool) {
	p.rings = p.rings[:0]
	var area, noise, travel float64
	eachRing(g, func(path []geo.Point, isShell bool) {
		if m.Stops(len(path)) {
			return
		}
		signed := geo.SignedArea(path)
		sign := 1.0
		if (signed < 0) == isShell {
			sign = -1
		}
		p.rings = append(p.rings, ring{sign: sign})
		area += sign * signed
		length := 0.0
		for i := 1; i < len(path); i++ {
			length += span(path[i-1], path[i])
		}
		travel += length
		noise += 1e-15 * length * (length + span(geo.Point{}, path[0]))
	})
	return max(longestEdge, travel/mostAdded), area > noise && !m.Stops(0)
}

func span(a, b geo.Point) float64 { return math.Abs(b.X-a.X) + math.Abs(b.Y-a.Y) }

// lift puts the rings on the unit sphere, and returns their area there.
func (p *plane) lift(m *halt.Meter, g *geo.Geometry, step float64) (area float64) {
	p.globe = p.globe[:0]
	var meridian float64
	next := 0
	eachRing(g, func(path []geo.Point, _ bool) {
		if next == 0 {
			meridian = path[0].X
		}
		r := &p.rings[next]
		next++
		r.start = len(p.globe)
		last := unitVector(path[0], meridian)
		p.globe = append(p.globe, last)
		for i := 1; i < len(path) && !m.Stops(4); i++ {
			from, to := path[i-1], path[i]
			parts := 1 + int(span(from, to)/step)
			width := (to.X - from.X) * radians / float64(parts)
			for part := 1; part <= parts; part++ {
				v := unitVector(along(from, to, float64(part)/float64(parts)), meridian)
				area -= r.sign * width * (last.z + v.z) / 2
				p.globe = append(p.globe, v)
				last = v
			}
		}
		r.end = len(p.globe)
	})
	return area
}

func unitVector(p geo.Point, meridian float64) vec {
	sinLon, cosLon := math.Sincos((p.X - meridian) * radians)
	sinLat, cosLat := math.Sincos(p.Y * radians)
	return vec{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// centroid returns a vector towards the centroid on the sphere, which is the vector area of the rings.
func (p *plane) centroid() (sum vec) {
	for _, r := range p.rings {
		origin := p.globe[r.start]
		var a vec
		for _, v := range p.globe[r.start+1 : r.end] {
			b := v.minus(origin)
			sum.x += r.sign * (a.y*b.z - a.z*b.y)
			sum.y += r.sign * (a.z*b.x - a.x*b.z)
			sum.z += r.sign * (a.x*b.y - a.y*b.x)
			a = b
		}
	}
	return sum
}

func (p *plane) project(centre vec) {
	sinLon, cosLon := math.Sincos(math.Atan2(centre.y, centre.x))
	sinLat, cosLat := math.Sincos(math.Atan2(centre.z, math.Hypot(centre.x, centre.y)))
	p.points = p.points[:0]
	for _, v := range p.globe {
		outward := v.x*cosLon + v.y*sinLon
		east := v.y*cosLon - v.x*sinLon
		north := v.z*cosLat - outward*sinLat
		up := v.z*sinLat + outward*cosLat
		scale := math.Sqrt(2 / max(1+up, 1e-12))
		p.points = append(p.points, geo.Point{X: east * scale, Y: north * scale})
	}
}

// moments has the integrals over an area of 1, of x and y, and of x² + y².
type moments struct {
	area  float64
	first geo.Point
	polar float64
}

func (p *plane) moments() moments {
	var area, x, y, polar float64
	for _, r := range p.rings {
		a := p.points[r.start]
		for _, b := range p.points[r.start+1 : r.end] {
			weight := r.sign * cross(a, b)
			area += weight
			x += weight * (a.X + b.X)
			y += weight * (a.Y + b.Y)
			polar += weight * (dot(a, a) + dot(a, b) + dot(b, b))
			a = b
		}
	}
	return moments{area: area / 2, first: geo.Point{X: x / 6, Y: y / 6}, polar: polar / 12}
}

// normalize moves and scales the points, given the area that they have on the sphere.
func (p *plane) normalize(trueArea float64) bool {
	sums := p.moments()
	if trueArea-sums.area > 2*math.Pi {
		p.addRim()
		sums = p.moments()
	}
	// The loops of a ring that crosses itself can leave the other sign here than in degrees.
	area := math.Abs(sums.area)
	if !(area > 1e-30) {
		return false
	}
	centre := geo.Point{X: sums.first.X / sums.area, Y: sums.first.Y / sums.area}
	// No true shape is more compact than a disc.
	gyration := max(sums.polar/sums.area-dot(centre, centre), area/(2*math.Pi))
	scale := 1 / math.Sqrt(gyration)
	for i, point := range p.points {
		p.points[i] = geo.Point{X: (point.X - centre.X) * scale, Y: (point.Y - centre.Y) * scale}
	}
	return true
}

// addRim adds the map's edge as a shell, for a shape that covers the point opposite its centroid.
func (p *plane) addRim() {
	start := len(p.points)
	for i := range wedges + 1 {
		spoke := spokes[i&lastWedge]
		p.points = append(p.points, geo.Point{X: 2 * spoke.X, Y: 2 * spoke.Y})
	}
	p.rings = append(p.rings, ring{start: start, end: len(p.points), sign: 1})
}
