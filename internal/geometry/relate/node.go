package relate

import (
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

type location int

const (
	exterior location = iota
	boundary
	interior
)

// spoke is an edge that leaves a node.
type spoke struct {
	to              geo.Point
	side, dimension int
}

// fewSpokes is as many as are sorted too soon to need stopping.
const fewSpokes = 1024

// tally counts one geometry's spokes by dimension.
type tally [3]int

// node examines a vertex, the spokes that leave it and the sectors between those:
//
//	\ sector /
//	 \      /  spoke
//	  node ─ ─ ─ ▶ the walk starts just north of east, where Locate looks
func (x *examination) node(p geo.Point) {
	if slices.Contains(x.recent[:min(x.nodes, len(x.recent))], p) {
		return
	}
	x.recent[x.nodes%len(x.recent)] = p
	x.nodes++

	inside, on := x.gather(p)
	direction := func(a, b spoke) int {
		southern := func(q geo.Point) bool { return q.Y < p.Y || (q.Y == p.Y && q.X > p.X) }
		if southern(a.to) == southern(b.to) {
			return -geo.Orient(p, a.to, b.to)
		}
		if southern(a.to) {
			return 1
		}
		return -1
	}
	x.meter.Count(x.searchSteps + len(x.spokes))
	if len(x.spokes) <= fewSpokes {
		slices.SortFunc(x.spokes, direction)
	} else if halt.Sort(&x.meter, x.spokes, 1, direction) != nil {
		return
	}

	var all [2]tally
	surrounded := inside
	x.noteSector(inside)
	for rest := x.spokes; len(rest) > 0; {
		// Spokes that run the same way are passed together.
		var here [2]tally
		first := rest[0]
		for len(rest) > 0 && direction(first, rest[0]) == 0 {
			s := &rest[0]
			here[s.side][s.dimension]++
			all[s.side][s.dimension]++
			rest = rest[1:]
		}
		var along [2]location
		for side, before := range inside {
			inside[side] = before != (here[side][area]%2 == 1)
			along[side] = locate(before && inside[side], here[side][area] > 0, here[side][lines] > 0, false)
			surrounded[side] = surrounded[side] && inside[side]
		}
		x.note(lines, along)
		x.noteSector(inside)
	}
	var at [2]location
	for side := range at {
		// An odd number of spokes means an odd number of ends: a line's boundary by the mod-2 rule.
		atLineEnd := all[side][lines]%2 == 1
		onLineOrPoint := on[side][lines] || on[side][points]
		at[side] = locate(surrounded[side], on[side][area], onLineOrPoint, atLineEnd)
	}
	x.note(points, at)
}

// gather finds the spokes at p, whether each geometry has the first sector, and which of its dimensions p is on.
func (x *examination) gather(p geo.Point) (inside [2]bool, on [2][3]bool) {
	x.spokes = x.spokes[:0]
	for side := range x.operands {
		for dimension, part := range x.operands[side] {
			if part == nil || !part.Box.Holds(p) {
				continue
			}
			if dimension == area {
				inside[side], on[side][area] = part.Locate(p)
				if !on[side][area] {
					continue
				}
			}
			part.AnySegment(geo.SegmentBox(p, p), func(a, b geo.Point) bool {
				if geo.Orient(a, b, p) != 0 {
					return false
				}
				on[side][dimension] = true
				for _, end := range [...]geo.Point{a, b} {
					if end != p {
						x.spokes = append(x.spokes, spoke{to: end, side: side, dimension: dimension})
					}
				}
				return false
			})
		}
	}
	return inside, on
}

// locate lets the highest dimension decide.
func locate(withinArea, onRing, onLineOrPoint, atLineEnd bool) location {
	switch {
	case withinArea:
		return interior
	case onRing || atLineEnd:
		return boundary
	case onLineOrPoint:
		return interior
	}
	return exterior
}

func (x *examination) noteSector(inside [2]bool) {
	var in [2]location
	if inside[0] {
		in[0] = interior
	}
	if inside[1] {
		in[1] = interior
	}
	x.note(area, in)
}

// note records that something of the dimension has these locations in the two geometries.
func (f *facts) note(dimension int, in [2]location) {
	if in[0] == interior && in[1] == interior {
		f.interiors = max(f.interiors, dimension+1)
	}
	if in[0] != exterior && in[1] != exterior {
		f.meet = true
	}
	for side := range in {
		if in[side] != exterior && in[1-side] == exterior {
			f.sticksOut[side] = true
		}
	}
}
