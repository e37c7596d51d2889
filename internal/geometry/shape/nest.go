package shape

import (
	"cmp"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// NestUntil makes polygons of closed rings by containment alone, whatever their order
// or winding. A ring inside an odd number of others is a hole of the smallest of
// them. The result is a polygon if there is one shell; it may share rings' arrays.
// Rings that cross are all kept, but which is whose hole is not defined.
// If the meter stops, the result is an empty polygon.
func NestUntil(m *halt.Meter, rings geo.Geometry) geo.Geometry {
	rings.Kind = geo.KindPolygon
	rings.Polygons = nil
	if len(rings.Ends) <= 1 {
		if len(rings.Ends) == 1 {
			rings.EndPolygon()
		}
		return rings
	}
	n := newNesting(m, rings)
	if !n.search() {
		n.sweep()
	}
	if m.Stops(len(rings.Ends)) {
		return geo.Geometry{Kind: geo.KindPolygon}
	}
	order := make([]int, len(rings.Ends))
	for i := range order {
		order[i] = i
	}
	// Largest first, so that a ring's parent is settled before it.
	slices.SortFunc(order, func(a, b int) int { return n.compare(b, a) })
	holes := make([][]int, len(order))
	isHole := make([]bool, len(order))
	for _, ring := range order {
		if parent := n.parents[ring]; parent != noRing && !isHole[parent] {
			holes[parent] = append(holes[parent], ring)
			isHole[ring] = true
		}
	}

	out := geo.Geometry{Kind: geo.KindPolygon, XY: make([]geo.Point, 0, len(rings.XY))}
	for shell := range holes {
		if isHole[shell] {
			continue
		}
		out.AppendPath(&rings, shell)
		slices.Sort(holes[shell])
		for _, hole := range holes[shell] {
			out.AppendPath(&rings, hole)
		}
		out.EndPolygon()
	}
	if len(out.Polygons) > 1 {
		out.Kind = geo.KindMultiPolygon
	}
	return out
}

const noRing = -1

type nesting struct {
	Shape
	meter *halt.Meter
	// areas are signed.
	areas []float64
	boxes []geo.Box
	// parents has for each ring the smallest that encloses it, or noRing.
	parents []int
	// patience is how many more steps search may take.
	patience int
}

func newNesting(m *halt.Meter, rings geo.Geometry) *nesting {
	const leastPatience, patiencePerVertex = 1 << 18, 64
	n := &nesting{
		Shape:    Shape{Geometry: rings, Runs: buildRuns(&rings, rings.Bounds())},
		meter:    m,
		areas:    make([]float64, len(rings.Ends)),
		boxes:    make([]geo.Box, len(rings.Ends)),
		parents:  make([]int, len(rings.Ends)),
		patience: leastPatience + patiencePerVertex*len(rings.XY),
	}
	for i := range rings.Ends {
		n.areas[i] = geo.SignedArea(rings.Path(i))
		n.boxes[i] = geo.BoxOf(rings.Path(i))
	}
	return n
}

// compare orders rings by size.
func (n *nesting) compare(a, b int) int {
	return cmp.Compare(math.Abs(n.areas[a]), math.Abs(n.areas[b]))
}

// search sets each ring's parent by trying the rings whose boxes cover it. That is quick and forgives
// small crossings, but is quadratic if many boxes cover each other; it then gives up, and reports false.
func (n *nesting) search() bool {
	for ring := range n.parents {
		n.parents[ring] = n.parent(&n.Runs[0], ring, &n.boxes[ring], noRing)
		if n.patience < 0 {
			return false
		}
	}
	return true
}

// givesUp counts steps of the search.
func (n *nesting) givesUp(steps int) bool {
	n.patience -= steps
	return n.meter.Stops(steps) || n.patience < 0
}

// parent returns the smallest ring below run that encloses the given one, or best if that is smaller.
func (n *nesting) parent(run *Run, ring int, box *geo.Box, best int) int {
	if n.givesUp(1) || !run.Box.Covers(*box) {
		return best
	}
	if run.IsGroup() {
		children := n.Children(run)
		for i := range children {
			best = n.parent(&children[i], ring, box, best)
		}
		return best
	}
	other, _ := slices.BinarySearch(n.Ends, run.To+1)
	fits := n.compare(other, ring) > 0
	tighter := best == noRing || n.compare(other, best) < 0
	if fits && tighter && n.encloses(run, n.Path(ring)) {
		return other
	}
	return best
}

// encloses judges by the first vertex, or else the first middle of an edge, that is not on the outer ring.
func (n *nesting) encloses(outer *Run, inner []geo.Point) bool {
	steps := 4 + int(outer.To-outer.From)/256
	for _, share := range [...]float64{0, 0.5} {
		for i := range inner[1:] {
			r := ray{from: geo.Between(inner[i], inner[i+1], share)}
			r.crossRun(&n.Shape, outer)
			if n.givesUp(steps) || !r.onEdge {
				return r.odd
			}
		}
	}
	return true
}
