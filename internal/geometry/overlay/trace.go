package overlay

import (
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// arrow is a directed edge of a result.
type arrow struct {
	from, to geo.Point
	used     bool
}

// arrows is ordered by from.
type arrows []arrow

func (list arrows) sorted() arrows {
	slices.SortStableFunc(list, func(a, b arrow) int { return compare(a.from, b.from) })
	return list
}

// leaving returns the range of the arrows that start at p.
func (list arrows) leaving(p geo.Point) (first, end int) {
	first, _ = slices.BinarySearchFunc(list, p, func(a arrow, p geo.Point) int { return compare(a.from, p) })
	end = first
	for end < len(list) && list[end].from == p {
		end++
	}
	return first, end
}

// area returns the polygons around the places whose winding is inside.
func (g *arrangement) area(inside func(winding) bool) geo.Geometry {
	var list arrows
	for i := range g.edges {
		e := &g.edges[i]
		above, below := inside(e.above()), inside(e.below)
		if above && !below {
			list = append(list, arrow{from: e.a, to: e.b})
		} else if below && !above {
			list = append(list, arrow{from: e.b, to: e.a})
		}
	}
	list = list.sorted()

	// A ring may not touch itself, so a walk that comes back to a vertex cuts off
	// the loop made since. A vertex is known by its first arrow; depth is its place in path, from 1.
	var rings geo.Geometry
	var path []int
	depth := make([]int, len(list))
	visit := func(p geo.Point) (first, end int) {
		first, end = list.leaving(p)
		if start := depth[first] - 1; start >= 0 {
			for _, v := range path[start:] {
				rings.XY = append(rings.XY, list[v].from)
				depth[v] = 0
			}
			rings.XY = append(rings.XY, p)
			rings.EndPath()
			path = path[:start]
		}
		path = append(path, first)
		depth[first] = len(path)
		return first, end
	}
	for next := range list {
		if list[next].used {
			continue
		}
		visit(list[next].from)
		for !list[next].used {
			list[next].used = true
			first, end := visit(list[next].to)
			next = first + sharpestLeft(&list[next], list[first:end])
		}
		depth[path[0]] = 0
		path = path[:0]
	}
	polygons := shape.Nest(rings)
	polygons.Rewind()
	return polygons
}

// sharpestLeft keeps a walk to one face, so that parts which touch at a point become separate polygons.
func sharpestLeft(arriving *arrow, choices arrows) (best int) {
	left := func(i int) bool { return geo.Orient(arriving.from, arriving.to, choices[i].to) > 0 }
	for i := 1; i < len(choices); i++ {
		further := left(i)
		if further == left(best) {
			// Both turn the same way, so they can be compared with each other.
			further = geo.Orient(arriving.to, choices[best].to, choices[i].to) > 0
		}
		if further {
			best = i
		}
	}
	return best
}

// lines joins up the wanted edges that touch no inside. They keep their direction.
func (g *arrangement) lines(inside func(winding) bool, wanted func(*edge) bool) geo.Geometry {
	var list arrows
	arriving := map[geo.Point]int{}
	for i := range g.edges {
		e := &g.edges[i]
		if wanted(e) && !inside(e.below) && !inside(e.above()) {
			a := arrow{from: e.a, to: e.b}
			if e.backward {
				a.from, a.to = a.to, a.from
			}
			list = append(list, a)
			arriving[a.to]++
		}
	}
	list = list.sorted()
	through := func(p geo.Point) (next int, ok bool) {
		first, end := list.leaving(p)
		return first, end-first == 1 && arriving[p] == 1
	}
	lines := geo.Geometry{Kind: geo.KindLineString}
	// First from the ends and junctions; what is left then is closed loops.
	for _, loops := range [...]bool{false, true} {
		for next := range list {
			_, middle := through(list[next].from)
			if list[next].used || (middle && !loops) {
				continue
			}
			lines.XY = append(lines.XY, list[next].from)
			for more := true; more && !list[next].used; {
				list[next].used = true
				lines.XY = append(lines.XY, list[next].to)
				next, more = through(list[next].to)
			}
			lines.EndPath()
		}
	}
	if len(lines.Ends) > 1 {
		lines.Kind = geo.KindMultiLineString
	}
	return lines
}
