package overlay

import (
	"cmp"
	"slices"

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
	kept := list[:0]
	for _, s := range list {
		j.spend(1)
		if len(kept) > 0 {
			last := &kept[len(kept)-1]
			if compare(s.a, last.b) < 0 && compareLines(&last.segment, &s.segment) == 0 {
				s.a = last.b
			}
		}
		if compare(s.a, s.b) < 0 {
			kept = append(kept, s)
		}
	}
	return kept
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
	earlier := func(p, q geo.Point) geo.Point {
		if compare(p, q) < 0 {
			return p
		}
		return q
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
				j.hold(len(points) - before)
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

// travel puts the strokes in their turns, and makes a path of each run in which one starts where the last ended.
func (j *job) travel(list []stroke) geo.Geometry {
	sortFunc(j, list, func(s, o stroke) int {
		switch {
		case s.turn != o.turn:
			return cmp.Compare(s.turn, o.turn)
		case s.backward:
			return compare(o.a, s.a)
		}
		return compare(s.a, o.a)
	})
	paths := geo.Geometry{Kind: geo.KindMultiLineString}
	paths.XY = slices.Grow(paths.XY, len(list)+1)
	for i := range list {
		from, to := list[i].ends()
		switch {
		case i == 0:
			paths.XY = append(paths.XY, from)
		case from != paths.XY[len(paths.XY)-1]:
			paths.EndPath()
			paths.XY = append(paths.XY, from)
		}
		paths.XY = append(paths.XY, to)
	}
	if len(list) > 0 {
		paths.EndPath()
	}
	return paths
}

// lines joins up lists of strokes, which keep their direction. A path also goes on into
// another if that alone starts at its end, and it alone ends there.
func (j *job) lines(lists ...[]stroke) geo.Geometry {
	var paths geo.Geometry
	for _, list := range lists {
		more := j.travel(list)
		for i := range more.Ends {
			paths.AppendPath(&more, i)
		}
	}
	if len(paths.Ends) <= 1 {
		paths.Kind = geo.KindLineString
		return paths
	}

	next, follows := j.successors(&paths)
	lines := geo.Geometry{Kind: geo.KindLineString, XY: make([]geo.Point, 0, len(paths.XY))}
	used := make([]bool, len(next))
	// First from the ends and junctions; what is left then is closed loops.
	for _, loops := range [...]bool{false, true} {
		for start := range next {
			if used[start] || (follows[start] && !loops) {
				continue
			}
			lines.XY = append(lines.XY, paths.Path(start)[0])
			for i := start; i >= 0 && !used[i]; i = next[i] {
				used[i] = true
				lines.XY = append(lines.XY, paths.Path(i)[1:]...)
			}
			lines.EndPath()
		}
	}
	if len(lines.Ends) > 1 {
		lines.Kind = geo.KindMultiLineString
	}
	return lines
}

// successors returns the path that each goes on into, or -1, and whether one goes on into it.
func (j *job) successors(paths *geo.Geometry) (next []int, follows []bool) {
	type terminal struct {
		at     geo.Point
		path   int
		starts bool
	}
	terminals := make([]terminal, 0, 2*len(paths.Ends))
	for i := range paths.Ends {
		path := paths.Path(i)
		terminals = append(terminals, terminal{at: path[0], path: i, starts: true}, terminal{at: path[len(path)-1], path: i})
	}
	sortFunc(j, terminals, func(t, o terminal) int { return compare(t.at, o.at) })
	next = slices.Repeat([]int{-1}, len(paths.Ends))
	follows = make([]bool, len(paths.Ends))
	for len(terminals) > 0 {
		count := 1
		for count < len(terminals) && terminals[count].at == terminals[0].at {
			count++
		}
		if count == 2 && terminals[0].starts != terminals[1].starts {
			arriving, leaving := terminals[0], terminals[1]
			if arriving.starts {
				arriving, leaving = leaving, arriving
			}
			next[arriving.path] = leaving.path
			follows[leaving.path] = true
		}
		terminals = terminals[count:]
	}
	return next, follows
}
