package repair

import (
	"cmp"
	"slices"

	"plat/tiles/internal/grid"
)

// Most invalid rings are so only because clipping has left them running back over themselves
// along one side of their box. Joining the points on that side afresh is far less work than noding.
//
//	 ┌─┐ ┌─┐        ┌─┐ ┌─┐
//	 │ │ │ │   ─▶   │ │ │ │
//	 └─╘═╛─┘        └─┘ └─┘

// side is one of the four of a ring's box.
type side struct {
	vertical bool
	at       int32
	// outward is +1 or -1.
	outward int32
}

// split returns a point's coordinates across the side and along it.
func (s side) split(p grid.Point) (across, along int32) {
	if s.vertical {
		return p.X, p.Y
	}
	return p.Y, p.X
}

// apex returns a point beyond the middle of an edge on the side. The longer the edge, the farther out it is.
func (s side) apex(from, to int32) grid.Point {
	across := s.at + s.outward*(max(to-from, from-to)/2+1)
	along := (from + to) >> 1
	if s.vertical {
		return grid.Point{X: across, Y: along}
	}
	return grid.Point{X: along, Y: across}
}

// port is a ring's point on a side. The ring either arrives there, to run along the side, or leaves.
type port struct {
	point   int
	along   int32
	arrives bool
}

type unfolder struct {
	ports []port
	ring  []grid.Point
	// exit holds, for each point of arrival, the point to leave from; and -1 once that has been done.
	exit [smallRing]int
}

// unfold turns one small ring into simple rings that lie apart, if all that is wrong with it is on one side.
// Otherwise it changes nothing, and reports false.
func (r *Repairer) unfold(p *grid.Paths) bool {
	const farthest = 8000 // So that an apex is in range.
	low, high := grid.Bounds(p.Points)
	if max(-low.X, -low.Y, high.X, high.Y) >= farthest {
		return false
	}
	sides := [...]side{
		{vertical: true, at: low.X, outward: -1},
		{vertical: true, at: high.X, outward: 1},
		{at: low.Y, outward: -1},
		{at: high.Y, outward: 1},
	}
	u := &r.unfolder
	for _, s := range sides {
		if !u.findPorts(p.Points, s) || !u.pairPorts() {
			continue
		}
		if lifted := u.lift(p.Points, s); len(lifted) <= smallRing && r.isSimple(lifted) {
			u.rejoin(p, s)
			return true
		}
	}
	return false
}

// findPorts reports whether the ring has several edges on the side, and touches it nowhere else.
func (u *unfolder) findPorts(ring []grid.Point, s side) bool {
	u.ports = u.ports[:0]
	for i, point := range ring {
		across, along := s.split(point)
		if across != s.at {
			continue
		}
		before, _ := s.split(ring[(i+len(ring)-1)%len(ring)])
		after, _ := s.split(ring[(i+1)%len(ring)])
		if before != s.at && after != s.at {
			return false
		}
		u.ports = append(u.ports, port{point: i, along: along, arrives: after == s.at})
	}
	return len(u.ports) >= 4
}

// pairPorts joins the first port along the side to the second, the third to the fourth, and so on,
// as the even-odd rule has it. It reports false if two ports coincide, or a pair does not lead on.
func (u *unfolder) pairPorts() bool {
	slices.SortFunc(u.ports, func(a, b port) int { return cmp.Compare(a.along, b.along) })
	for i := 1; i < len(u.ports); i++ {
		a, b := u.ports[i-1], u.ports[i]
		switch {
		case a.along == b.along:
			return false
		case i%2 == 0:
		case a.arrives == b.arrives:
			return false
		case a.arrives:
			u.exit[a.point] = b.point
		default:
			u.exit[b.point] = a.point
		}
	}
	return true
}

// lift returns the ring with each edge on the side bent outward. If that is simple, the other edges are apart.
func (u *unfolder) lift(ring []grid.Point, s side) []grid.Point {
	u.ring = u.ring[:0]
	wasAcross, wasAlong := s.split(ring[len(ring)-1])
	for _, point := range ring {
		across, along := s.split(point)
		if across == s.at && wasAcross == s.at {
			u.ring = append(u.ring, s.apex(wasAlong, along))
		}
		u.ring = append(u.ring, point)
		wasAcross, wasAlong = across, along
	}
	return u.ring
}

// rejoin replaces the ring with those that the paired ports make.
func (u *unfolder) rejoin(p *grid.Paths, s side) {
	u.ring = append(u.ring[:0], p.Points...)
	p.Reset()
	for _, start := range u.ports {
		for at := start.point; start.arrives && u.exit[at] >= 0; {
			leaving := u.exit[at]
			u.exit[at] = -1
			at = u.follow(leaving, s, p)
		}
		p.EndLine(3)
	}
}

// follow adds the points from where the ring leaves the side to where it next arrives, and returns the last.
func (u *unfolder) follow(at int, s side, p *grid.Paths) int {
	p.Points = append(p.Points, u.ring[at])
	for {
		at++
		if at == len(u.ring) {
			at = 0
		}
		p.Points = append(p.Points, u.ring[at])
		if across, _ := s.split(u.ring[at]); across == s.at {
			return at
		}
	}
}
