package outline

import (
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

const (
	// wedges is a power of two, so that a mask takes a number round the circle.
	wedges    = 64
	lastWedge = wedges - 1
	bands     = 4
)

// borders has the squares of the radii between bands. The last band has no end.
var borders = [bands - 1]float64{0.8 * 0.8, 1.2 * 1.2, 1.6 * 1.6}

// spokes has the direction in which each wedge starts.
var spokes = func() (all [wedges]geo.Point) {
	for i := range all {
		all[i].Y, all[i].X = math.Sincos(2 * math.Pi * float64(i) / wedges)
	}
	return all
}()

// cells shares out a polygon's area among wedges and bands.
//
// That area is the sum of the signed triangles from the centre to each edge. Edges are cut into pieces that
// each lie in one cell. A piece's triangle then holds a plain sector of every disc that the piece is outside.
type cells struct {
	// pieces has sums over the pieces in each cell: twice their triangles' area, and their angle at the centre.
	pieces [wedges][bands]struct{ doubleArea, angle float64 }

	// The rest is the pen that follows a ring.
	at          geo.Point
	wedge, band int
	sign        float64
}

// areas returns the polygon's area in each band of a wedge.
func (c *cells) areas(wedge int) (areas [bands]float64) {
	angleOutside := 0.0
	for band := bands - 1; band >= 0; band-- {
		piece := &c.pieces[wedge][band]
		area := piece.doubleArea
		if band < bands-1 {
			area += angleOutside * borders[band]
		}
		angleOutside += piece.angle
		if band > 0 {
			area -= angleOutside * borders[band-1]
		}
		areas[band] = area / 2
	}
	return areas
}

// addRing adds a closed ring's signed area, times the sign.
func (c *cells) addRing(m *halt.Meter, ring []geo.Point, sign float64) {
	c.sign = sign
	c.jump(ring[0])
	for _, p := range ring[1:] {
		if m.Stops(8) {
			return
		}
		c.addEdge(p)
	}
}

// jump moves the pen without adding anything.
func (c *cells) jump(to geo.Point) {
	c.at = to
	c.wedge = int(math.Floor(math.Atan2(to.Y, to.X)*(wedges/(2*math.Pi)))) & lastWedge
	c.band = 0
	for c.band < bands-1 && dot(to, to) > borders[c.band] {
		c.band++
	}
}

// addEdge cuts an edge where it changes band: first on its way in, and then on its way out.
func (c *cells) addEdge(to geo.Point) {
	from := c.at
	doubleArea := cross(from, to)
	// An edge in line with the centre has no area, and no sure way round.
	if math.Abs(doubleArea) <= 1e-13*(dot(from, from)+dot(to, to)) {
		c.jump(to)
		return
	}
	step := geo.Point{X: to.X - from.X, Y: to.Y - from.Y}
	inverse := 1 / dot(step, step)
	// The edge's line is nearest the centre at the share foot of the way, where its squared distance is least.
	foot := -dot(from, step) * inverse
	least := doubleArea * doubleArea * inverse
	clockwise := doubleArea < 0
	if foot > 0 {
		nearest := least
		if foot > 1 {
			nearest = dot(to, to)
		}
		for c.band > 0 && nearest < borders[c.band-1] {
			t := foot - math.Sqrt(max(borders[c.band-1]-least, 0)*inverse)
			c.sweep(along(from, to, t), clockwise)
			c.band--
		}
	}
	for c.band < bands-1 && dot(to, to) > borders[c.band] {
		t := foot + math.Sqrt(max(borders[c.band]-least, 0)*inverse)
		c.sweep(along(from, to, t), clockwise)
		c.band++
	}
	c.sweep(to, clockwise)
}

// sweep cuts a stretch within one band where it changes wedge.
func (c *cells) sweep(to geo.Point, clockwise bool) {
	from := c.at
	turn, ahead := 1, 1
	if clockwise {
		turn, ahead = -1, 0
	}
	for range wedges / 2 {
		spoke := spokes[(c.wedge+ahead)&lastWedge]
		past := cross(spoke, to)
		if past*float64(turn) <= 0 {
			break
		}
		before := cross(spoke, from)
		c.addPiece(along(from, to, before/(before-past)))
		c.wedge = (c.wedge + turn) & lastWedge
	}
	c.addPiece(to)
}

func (c *cells) addPiece(to geo.Point) {
	piece := &c.pieces[c.wedge][c.band]
	doubleArea := c.sign * cross(c.at, to)
	piece.doubleArea += doubleArea
	if c.band > 0 {
		piece.angle += smallAtan(doubleArea / dot(c.at, to))
	}
	c.at = to
}

// smallAtan is the arctangent's series, which is right to 1e-15 for angles of up to a wedge.
func smallAtan(t float64) float64 {
	s := t * t
	return t * (1 - s*(1.0/3-s*(1.0/5-s*(1.0/7-s*(1.0/9-s*(1.0/11-s*(1.0/13)))))))
}

// along returns the point a share t of the way from a to b, and never one beyond them.
func along(a, b geo.Point, t float64) geo.Point {
	if !(t > 0) {
		return a
	}
	if t >= 1 {
		return b
	}
	return geo.Point{X: a.X + t*(b.X-a.X), Y: a.Y + t*(b.Y-a.Y)}
}

func cross(a, b geo.Point) float64 { return a.X*b.Y - a.Y*b.X }

func dot(a, b geo.Point) float64 { return a.X*b.X + a.Y*b.Y }
