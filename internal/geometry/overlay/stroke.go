package overlay

import (
	"cmp"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// stroke is a straight piece of a line.
type stroke struct {
	segment
	// turn is the place of the piece in its operand, in the order of travel.
	turn int32
	// backward is set if the line runs from b to a.
	backward bool
}

// ends returns them in the order of travel.
func (s *stroke) ends() (from, to geo.Point) {
	if s.backward {
		return s.b, s.a
	}
	return s.a, s.b
}

// part returns the stroke between two of its points, given in the order from a to b.
// If rounding has made the part upright, its b may lie below its a.
func (s stroke) part(from, to geo.Point) stroke {
	s.segment = segment{from, to}
	return s
}

// strokes returns what the lines have in the window, each stretch once, in the order of compareStrokes.
func (j *job) strokes(lines []*shape.Shape, window geo.Box) []stroke {
	var list []stroke
	for _, line := range lines {
		line.AnySegment(window, func(p, q geo.Point) bool {
			j.spend(1)
			s := stroke{segment: segment{flushed(p), flushed(q)}, turn: int32(len(list))}
			if compare(s.a, s.b) > 0 {
				s.a, s.b = s.b, s.a
				s.backward = true
			}
			if s.a != s.b {
				list = append(list, s)
			}
			return false
		})
	}
	sortFunc(j, list, compareStrokes)
	kept := make([]stroke, 0, len(list))
	for len(list) > 0 {
		// Strokes overlap, in a row, while each starts before the farthest end so far.
		count, reach := 1, list[0].b
		for count < len(list) && list[count].overlaps(&list[0], reach) {
			j.spend(1)
			if compare(list[count].b, reach) > 0 {
				reach = list[count].b
			}
			count++
		}
		kept = j.appendEarliest(kept, list[:count])
		list = list[count:]
	}
	return kept
}

// overlaps reports whether the stroke is in line with another, and starts before a point of that line.
func (s *stroke) overlaps(o *stroke, reach geo.Point) bool {
	return compare(s.a, reach) < 0 && compareLines(&s.segment, &o.segment) == 0
}

// appendEarliest appends each stretch of a row of overlapping strokes once, as it was first travelled.
func (j *job) appendEarliest(list, row []stroke) []stroke {
	j.spend(1)
	if len(row) == 1 {
		return append(list, row[0])
	}
	open := heap[stroke]{before: func(s, o stroke) bool { return s.turn < o.turn }}
	for at := row[0].a; ; {
		for len(row) > 0 && row[0].a == at {
			j.spend(1)
			open.push(row[0])
			row = row[1:]
		}
		for len(open.items) > 0 && compare(open.items[0].b, at) <= 0 {
			j.spend(1)
			open.pop()
		}
		if len(open.items) == 0 {
			return list
		}
		earliest := open.items[0]
		end := earliest.b
		if len(row) > 0 {
			end = earlier(end, row[0].a)
		}
		if len(list) > 0 && list[len(list)-1].turn == earliest.turn {
			list[len(list)-1].b = end
		} else {
			list = append(list, earliest.part(at, end))
		}
		at = end
	}
}

func earlier(p, q geo.Point) geo.Point {
	if compare(p, q) < 0 {
		return p
	}
	return q
}

// compareLines orders the endless lines through two segments: by slope, and then from the lowest.
func compareLines(s, o *segment) int {
	if *s == *o {
		return 0
	}
	if order := compareSlopes(s, o); order != 0 {
		return order
	}
	return o.side(s.a)
}

// compareStrokes brings together the strokes of one straight line, however often others cross them.
func compareStrokes(s, o stroke) int {
	if order := compareLines(&s.segment, &o.segment); order != 0 {
		return order
	}
	return cmp.Or(compare(s.a, o.a), cmp.Compare(s.turn, o.turn))
}

// share divides two results of strokes, which it spoils, into the stretches that
// both have, as the first travels them, and those that each has alone.
func (j *job) share(first, second []stroke) (both []stroke, alone [2][]stroke) {
	rest := [2][]stroke{first, second}
	// advance passes over a side's next stroke as far as p.
	advance := func(side int, p geo.Point) stroke {
		s := &rest[side][0]
		passed := s.part(s.a, p)
		s.a = p
		if s.a == s.b {
			rest[side] = rest[side][1:]
		}
		return passed
	}
	for len(rest[0]) > 0 && len(rest[1]) > 0 {
		j.spend(1)
		lines := compareLines(&rest[0][0].segment, &rest[1][0].segment)
		order := cmp.Or(lines, compare(rest[0][0].a, rest[1][0].a))
		if order == 0 {
			end := earlier(rest[0][0].b, rest[1][0].b)
			both = append(both, advance(0, end))
			advance(1, end)
			continue
		}
		side := max(order, 0)
		end := rest[side][0].b
		if lines == 0 {
			end = earlier(end, rest[1-side][0].a)
		}
		alone[side] = append(alone[side], advance(side, end))
	}
	for side := range alone {
		if alone[side] == nil {
			alone[side] = rest[side]
		} else {
			alone[side] = append(alone[side], rest[side]...)
		}
	}
	return both, alone
}

// appendMeetings appends the points at which a stroke of one list meets one of the other. They share no stretch.
func (j *job) appendMeetings(points []geo.Point, first, second []stroke) []geo.Point {
	if len(first) == 0 || len(second) == 0 {
		return points
	}
	before := len(points)
	others := shape.New(j.travel(second))
	for i := range first {
		j.poll()
		s := &first[i].segment
		others.AnySegment(s.box(), func(from, to geo.Point) bool {
			j.spend(1)
			if p, found := meeting(s, &segment{from, to}); found {
				points = append(points, p)
				j.hold((len(points) - before) / pointsPerCut)
			}
			return false
		})
	}
	return points
}

// meeting returns a point that two segments share, whichever way they run.
func meeting(s, o *segment) (geo.Point, bool) {
	straddle := true
	for _, pair := range [...][2]*segment{{s, o}, {o, s}} {
		line, other := pair[0], pair[1]
		sideA, sideB := line.side(other.a), line.side(other.b)
		switch {
		case sideA*sideB > 0:
			return geo.Point{}, false
		case sideA == 0 && line.box().Holds(other.a):
			return other.a, true
		case sideB == 0 && line.box().Holds(other.b):
			return other.b, true
		}
		straddle = straddle && sideA*sideB < 0
	}
	if !straddle {
		return geo.Point{}, false
	}
	return crossing(s, o), true
}
