// Package curve turns circular arcs into lines, and names the geometry types that may hold them.
//
// A reader appends a circular string's positions to a geometry as it would a line's, and then calls
// [Flatten]. After each section of a compound curve but the first, it calls [Join].
package curve

import (
	"math"
	"slices"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

const (
	// MaxStep is the most of a circle that one edge stands for: 4°, as in GDAL.
	// An edge then strays from its arc by at most 0.061% of the radius.
	MaxStep = 4 * math.Pi / 180
	// noise is the share of an arc's size below which a bend or a gap is taken for rounding.
	noise = 1e-9
)

// Flatten replaces g's positions from start on, which are a circular string, with a line along its arcs.
// It ends no path. The given positions all stay, heights are interpolated between them, and an arc gives
// the same positions in either direction, so that neighbours still share their border.
func Flatten(g *geo.Geometry, start int) error {
	end := len(g.XY)
	count := end - start
	if count == 0 {
		return nil
	}
	if count < 3 || count%2 == 0 {
		return fault.Invalid("a circular string has %d positions; it needs an odd number, and at least three", count)
	}
	for i := start; i+2 < end; i += 2 {
		first, second := sweeps(g.XY[i], g.XY[i+1], g.XY[i+2])
		appendArc(g, i, i+1, first)
		appendArc(g, i+1, i+2, second)
		if len(g.XY)-count >= geo.MaxVertices {
			return mend.TooManyVertices()
		}
	}
	remove(g, start+1, end)
	return nil
}

// Join makes one line of two sections of a compound curve, by dropping the position at which the
// second starts if it repeats the one before. The path began at pathStart.
func Join(g *geo.Geometry, pathStart, sectionStart int) {
	if sectionStart > pathStart && sectionStart < len(g.XY) && g.XY[sectionStart] == g.XY[sectionStart-1] {
		remove(g, sectionStart, sectionStart+1)
	}
}

func remove(g *geo.Geometry, from, to int) {
	g.XY = slices.Delete(g.XY, from, to)
	if g.Z != nil {
		g.Z = slices.Delete(g.Z, from, to)
	}
}

// sweeps returns the angles, anticlockwise, through which an arc turns from a to b and from b to c.
// Each is twice the triangle's angle at the third corner. This needs no centre, which for a flat
// arc is far off and ill-defined.
func sweeps(a, b, c geo.Point) (first, second float64) {
	size := math.Hypot(b.X-a.X, b.Y-a.Y)
	gap := math.Hypot(c.X-a.X, c.Y-a.Y)
	if gap < noise*size && !math.IsInf(size, 0) {
		return math.Pi, math.Pi // A whole circle, with b opposite a.
	}
	return 2 * angleAt(c, a, b), 2 * angleAt(a, b, c)
}

// angleAt returns the angle at a corner from p to q, or 0 if the three are in line or not all finite.
func angleAt(corner, p, q geo.Point) float64 {
	px := p.X - corner.X
	py := p.Y - corner.Y
	qx := q.X - corner.X
	qy := q.Y - corner.Y
	// The conversions forbid fused multiplication, with which swapping p and q would change more than the sign.
	cross := float64(px*qy) - float64(py*qx)
	dot := float64(px*qx) + float64(py*qy)
	if math.Abs(cross) > noise*math.Abs(dot) {
		return math.Atan2(cross, dot)
	}
	return 0
}

// appendArc appends the positions after g's position from, up to and including its position to.
func appendArc(g *geo.Geometry, from, to int, sweep float64) {
	last := to
	a := g.XY[from]
	b := g.XY[to]
	backwards := b.X < a.X || (b.X == a.X && b.Y < a.Y)
	if backwards {
		a, b = b, a
		from, to = to, from
		sweep = -sweep
	}
	steps := int(math.Ceil(math.Abs(sweep) / MaxStep))
	rise := g.Height(to) - g.Height(from)
	for i := 1; i < steps; i++ {
		step := i
		if backwards {
			step = steps - i
		}
		share := float64(step) / float64(steps)
		g.Add(along(a, b, sweep, share), g.Height(from)+share*rise)
	}
	g.Add(g.XY[last], g.Height(last))
}

// along returns the point at a share of the way round an arc, by turning and shortening its chord.
func along(a, b geo.Point, sweep, share float64) geo.Point {
	scale := math.Sin(share*sweep/2) / math.Sin(sweep/2)
	sin, cos := math.Sincos((share - 1) * sweep / 2)
	dx := (b.X - a.X) * scale
	dy := (b.Y - a.Y) * scale
	return geo.Point{X: a.X + (dx*cos - dy*sin), Y: a.Y + (dx*sin + dy*cos)}
}
