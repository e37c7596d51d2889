// Package clip cuts lines and rings to a box.
package clip

import "plat/internal/geometry/geo"

// side is one of a box's four half-planes.
type side struct {
	vertical bool
	// sign is +1 if the inside is above at, and -1 if below.
	at, sign float64
}

func sides(b geo.Box) [4]side {
	return [...]side{
		{vertical: true, at: b.MinX, sign: 1},
		{vertical: true, at: b.MaxX, sign: -1},
		{at: b.MinY, sign: 1},
		{at: b.MaxY, sign: -1},
	}
}

func (s side) holds(p geo.Point) bool {
	if s.vertical {
		return (p.X-s.at)*s.sign >= 0
	}
	return (p.Y-s.at)*s.sign >= 0
}

// stretch returns how many of the first points are inside, or how many are not.
func (s side) stretch(points []geo.Point, inside bool) int {
	for i, p := range points {
		if s.holds(p) != inside {
			return i
		}
	}
	return len(points)
}

// crossing works from the inner point, so that neighbours who run along an edge
// in opposite directions get the same answer.
func (s side) crossing(inner, outer geo.Point) geo.Point {
	if s.vertical {
		return geo.Point{X: s.at, Y: inner.Y + (outer.Y-inner.Y)*((s.at-inner.X)/(outer.X-inner.X))}
	}
	return geo.Point{X: inner.X + (outer.X-inner.X)*((s.at-inner.Y)/(outer.Y-inner.Y)), Y: s.at}
}

// Clipper holds buffers between calls. What it returns lasts until its next call.
type Clipper struct {
	buffers [2][]geo.Point
}

// Ring cuts a closed ring (Sutherland and Hodgman). The result is closed or
// empty. Where the ring leaves the box and returns, it runs along the box's
// edge, perhaps twice: right under the even-odd rule, but not yet valid.
func (c *Clipper) Ring(ring []geo.Point, box geo.Box) []geo.Point {
	bounds := geo.BoxOf(ring)
	low := geo.Point{X: bounds.MinX, Y: bounds.MinY}
	high := geo.Point{X: bounds.MaxX, Y: bounds.MaxY}
	spare := 0
	for _, s := range sides(box) {
		if len(ring) == 0 {
			break
		}
		if s.holds(low) && s.holds(high) {
			continue
		}
		out := c.buffers[spare][:0]
		// Each turn takes a stretch that is inside or passes over one that is not, and then crosses.
		for at := 1; at < len(ring); {
			if s.holds(ring[at-1]) {
				end := at + s.stretch(ring[at:], true)
				out = append(out, ring[at:end]...)
				if end < len(ring) {
					out = append(out, s.crossing(ring[end-1], ring[end]))
				}
				at = end + 1
				continue
			}
			at += s.stretch(ring[at:], false)
			if at < len(ring) {
				out = append(out, s.crossing(ring[at], ring[at-1]), ring[at])
			}
			at++
		}
		if len(out) > 0 {
			out = append(out, out[0])
		}
		c.buffers[spare] = out
		spare = 1 - spare
		ring = out
	}
	return ring
}

// Line calls piece for each stretch of the line within the box.
func (c *Clipper) Line(line []geo.Point, box geo.Box, piece func([]geo.Point)) {
	out := c.buffers[0][:0]
	for i := range line[1:] {
		from, to, inside := segment(line[i], line[i+1], box)
		if !inside {
			continue
		}
		if len(out) > 0 && out[len(out)-1] != from {
			piece(out)
			out = out[:0]
		}
		if len(out) == 0 {
			out = append(out, from)
		}
		out = append(out, to)
	}
	c.buffers[0] = out
	if len(out) > 0 {
		piece(out)
	}
}

func segment(a, b geo.Point, box geo.Box) (_, _ geo.Point, inside bool) {
	if box.Holds(a) && box.Holds(b) {
		return a, b, true
	}
	for _, s := range sides(box) {
		inA, inB := s.holds(a), s.holds(b)
		switch {
		case !inA && !inB:
			return a, b, false
		case !inA:
			a = s.crossing(b, a)
		case !inB:
			b = s.crossing(a, b)
		}
	}
	return a, b, true
}
