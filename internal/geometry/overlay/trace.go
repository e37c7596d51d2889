package overlay

import "plat/internal/geometry/geo"

// tracing sorts the borders of a swept arrangement into rings. It measures nothing, so slivers cannot mislead it.
type tracing struct {
	*arrangement
	rings []ring
	// borders lists each ring's in turn.
	borders []int32
	// ringOf gives each border's ring, from 1.
	ringOf []int32
}

type ring struct {
	borders []int32
	// shell is the ring's own number or, for a hole, its shell's. It is 0 until known.
	shell int32
	holes []int32
}

// polygons returns the result of the sweep: shells counter-clockwise, and holes clockwise.
func (g *arrangement) polygons() geo.Geometry {
	count := g.countBorders()
	if count == 0 {
		return geo.Geometry{}
	}
	t := tracing{
		arrangement: g,
		rings:       make([]ring, 1, 4),
		borders:     make([]int32, 0, count),
		ringOf:      make([]int32, len(g.edges)),
	}
	t.walk()

	out := geo.Geometry{Kind: geo.KindPolygon, XY: make([]geo.Point, 0, count+len(t.rings))}
	for _, shell := range t.nest() {
		t.appendRing(&out, shell)
		for _, hole := range t.rings[shell].holes {
			t.appendRing(&out, hole)
		}
		out.EndPolygon()
	}
	if len(out.Polygons) > 1 {
		out.Kind = geo.KindMultiPolygon
	}
	return out
}

func (g *arrangement) countBorders() (count int) {
	for i := range g.links {
		if g.links[i].facing != 0 {
			count++
		}
	}
	return count
}

// walk follows the borders around each face. A ring may not touch itself, so a
// walk that comes back to a vertex cuts off the loop made since.
func (t *tracing) walk() {
	var path []int32
	// depth is the place in path, from 1, of the border that leaves a vertex.
	depth := make([]int32, t.vertices)
	for start := range t.links {
		if t.links[start].facing == 0 {
			continue
		}
		for border := int32(start); t.ringOf[border] == 0; {
			t.spend(1)
			path = append(path, border)
			depth[t.links[border].from] = int32(len(path))
			border = t.links[border].next
			if back := depth[t.links[border].from]; back > 0 {
				loop := path[back-1:]
				for _, each := range loop {
					depth[t.links[each].from] = 0
					t.ringOf[each] = int32(len(t.rings))
				}
				t.borders = append(t.borders, loop...)
				t.rings = append(t.rings, ring{borders: t.borders[len(t.borders)-len(loop):]})
				path = path[:back-1]
			}
		}
	}
}

// nest gives the holes to their shells, and returns those. The first edge of a ring is the lower one at its
// western end. A shell has the result above that edge; a hole has it below, down to another ring of its polygon.
func (t *tracing) nest() (shells []int32) {
	for border, number := range t.ringOf {
		r := &t.rings[number]
		if number == 0 || r.shell != 0 {
			continue
		}
		if t.links[border].facing > 0 {
			r.shell = number
			shells = append(shells, number)
			continue
		}
		r.shell = t.rings[t.ringOf[t.links[border].under]].shell
		t.rings[r.shell].holes = append(t.rings[r.shell].holes, number)
	}
	return shells
}

func (t *tracing) appendRing(out *geo.Geometry, number int32) {
	first := len(out.XY)
	for _, border := range t.rings[number].borders {
		t.spend(1)
		if t.links[border].facing > 0 {
			out.XY = append(out.XY, t.edges[border].a)
		} else {
			out.XY = append(out.XY, t.edges[border].b)
		}
	}
	out.XY = append(out.XY, out.XY[first])
	out.EndPath()
}

// boundary returns the borders of the sweep's result, as a solid.
func (g *arrangement) boundary() []edge {
	list := make([]edge, 0, g.countBorders())
	for i := range g.links {
		if facing := g.links[i].facing; facing != 0 {
			list = append(list, edge{segment: g.edges[i].segment, step: winding{int32(facing)}})
		}
	}
	return list
}

// contacts returns the edges that have one operand on one side, and the other on the other.
func (g *arrangement) contacts(r rule) []stroke {
	var list []stroke
	for i := range g.links {
		l := &g.links[i]
		if l.reach[0] && l.reach[1] && l.facing == 0 && !r.holds(l.above) {
			// They run as the first operand's shell does, so that they join up.
			list = append(list, stroke{segment: g.edges[i].segment, backward: !r.has(0, l.above)})
		}
	}
	return list
}
