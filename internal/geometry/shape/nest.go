package shape

import (
	"cmp"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// Nest makes polygons of closed rings by containment alone, whatever their order
// or winding. A ring inside an odd number of others is a hole of the smallest of
// them. The result is a polygon if there is one shell; it may share rings' arrays.
func Nest(rings geo.Geometry) geo.Geometry { return NestUntil(new(halt.Meter), rings) }

// NestUntil is Nest, but gives an empty polygon if the meter stops.
func NestUntil(m *halt.Meter, rings geo.Geometry) geo.Geometry {
	rings.Kind = geo.KindPolygon
	rings.Polygons = nil
	if len(rings.Ends) <= 1 {
		if len(rings.Ends) == 1 {
			rings.EndPolygon()
		}
		return rings
	}
	n := nesting{
		Shape: Shape{Geometry: rings, Runs: buildRuns(&rings, rings.Bounds())},
		meter: m,
		sizes: make([]float64, len(rings.Ends)),
	}
	order := make([]int, len(rings.Ends))
	for i := range order {
		order[i] = i
		n.sizes[i] = math.Abs(geo.SignedArea(rings.Path(i)))
	}
	// Largest first, so that a ring's parent is settled before it.
	slices.SortStableFunc(order, func(a, b int) int { return n.compare(b, a) })
	holes := make([][]int, len(order))
	isHole := make([]bool, len(order))
	for _, ring := range order {
		box := geo.BoxOf(rings.Path(ring))
		if parent := n.parent(&n.Runs[0], ring, &box, -1); parent >= 0 && !isHole[parent] {
			holes[parent] = append(holes[parent], ring)
			isHole[ring] = true
		}
		if m.Stops(1) {
			return geo.Geometry{Kind: geo.KindPolygon}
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

type nesting struct {
	Shape
	meter *halt.Meter
	sizes []float64
}

func (n *nesting) compare(a, b int) int { return cmp.Compare(n.sizes[a], n.sizes[b]) }

// parent returns the smallest ring below run that encloses the given one, or best if that is smaller.
func (n *nesting) parent(run *Run, ring int, box *geo.Box, best int) int {
	if n.meter.Stops(1) || !run.Box.Covers(*box) {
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
	tighter := best < 0 || n.compare(other, best) < 0
	if fits && tighter && n.encloses(run, n.Path(ring)) {
		return other
	}
	return best
}

// encloses judges by the first vertex, or else the first middle of an edge, that is not on the outer ring.
func (n *nesting) encloses(outer *Run, inner []geo.Point) bool {
	for _, share := range [...]float64{0, 0.5} {
		for i := range inner[1:] {
			r := ray{from: geo.Between(inner[i], inner[i+1], share)}
			r.crossRun(&n.Shape, outer)
			if n.meter.Stops(n.Steps()) || !r.onEdge {
				return r.odd
			}
		}
	}
	return true
}
