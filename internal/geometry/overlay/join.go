package overlay

import (
	"cmp"
	"slices"

	"plat/internal/geometry/geo"
)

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
		terminals = append(terminals, terminal{at: path[0], path: i, starts: true})
		terminals = append(terminals, terminal{at: path[len(path)-1], path: i})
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
