package overlay

import (
	"cmp"
	"slices"
	"sync"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// weaver intersects two areas whose rings meet only where an edge of one passes through an edge of the other.
//
// By the even-odd rule, the result is bounded by the stretches of each area's rings that lie inside the other, and
// at each crossing one such stretch leads into another. That holds for invalid areas too, so the operands need no
// check. The rings that come out are checked instead, after rounding: if they are simple and lie apart, they are a
// valid result. Anything else is left to an arrangement.
//
// All but job, meter and areas is room to work in, kept from one use to the next.
type weaver struct {
	*job
	// meter stops the searches of package shape. The weaver then fails, and the arrangement gives up.
	meter halt.Meter
	areas [2]*shape.Shape

	knots []knot
	// passes has, for each area, the knots in the order of its rings.
	passes [2][]pass
	// xy holds the positions of the rings, each without its closing one.
	xy    []geo.Point
	rings []loop
}

// knot is a crossing of the two areas' edges.
type knot struct {
	at geo.Point
	// leads has the stretch of each area that ends here.
	leads [2]lead
	used  bool
}

// lead is a stretch of one area's ring that is inside the other area, as seen from the knot at one end.
type lead struct {
	// edge is the one that the knot is on, by the place in XY where it starts, and path is its ring.
	edge, path int32
	// to is the knot at the other end.
	to int32
	// backward is set if the way there is against the ring's, and wraps if it passes the ring's start.
	backward, wraps bool
}

// pass is a knot on an edge.
type pass struct {
	edge, knot int32
}

// loop is a ring of the result, as a part of the weaver's xy.
type loop struct {
	start, end int
	// least is the place of the position that comes first by x and then y.
	least int
}

var weavers = sync.Pool{New: func() any { return new(weaver) }}

// weave sets the result's area, if each operand has one area and a weaver can intersect them. It reports whether.
func (j *job) weave(r *result, first, second []*shape.Shape) bool {
	if len(first) != 1 || len(second) != 1 {
		return false
	}
	w := weavers.Get().(*weaver)
	defer w.release()
	w.job = j
	w.meter = halt.On(j.ctx)
	w.areas = [2]*shape.Shape{first[0], second[0]}
	w.knots = w.knots[:0]
	w.xy = w.xy[:0]
	w.rings = w.rings[:0]

	woven := w.findKnots() && w.link(0) && w.link(1) && w.addWholeRings(0) && w.addWholeRings(1) && w.follow()
	if !woven {
		return false
	}
	area := w.shells()
	if !w.isValid(area) {
		return false
	}
	r.area = area
	return true
}

// release offers the weaver for another use, unless it has grown too large to keep.
func (w *weaver) release() {
	const mostKept = 1 << 16
	w.job = nil
	w.meter = halt.Meter{}
	w.areas = [2]*shape.Shape{}
	if max(cap(w.knots), cap(w.xy)) <= mostKept {
		weavers.Put(w)
	}
}

// findKnots reports false if the rings touch, or cross so often that memory would have to be claimed.
func (w *weaver) findKnots() bool {
	a, b := w.areas[0].XY, w.areas[1].XY
	return !shape.AnyEdgePair(&w.meter, w.areas[0], w.areas[1], func(i, k int) bool {
		s, o := segment{a[i], a[i+1]}, segment{b[k], b[k+1]}
		if isTiny(s.a) || isTiny(s.b) || isTiny(o.a) || isTiny(o.b) {
			return true
		}
		if s.a == s.b || o.a == o.b {
			return false
		}
		endsOfOther := s.side(o.a) * s.side(o.b)
		if endsOfOther > 0 {
			return false
		}
		ownEnds := o.side(s.a) * o.side(s.b)
		if ownEnds > 0 {
			return false
		}
		if endsOfOther == 0 || ownEnds == 0 {
			return true
		}
		w.knots = append(w.knots, knot{at: crossing(&s, &o), leads: [2]lead{{edge: int32(i)}, {edge: int32(k)}}})
		return len(w.knots) > len(a)+len(b)
	})
}

// link sets the leads along one area's rings, which go in and out of the other area by turns.
func (w *weaver) link(side int) bool {
	area := w.areas[side]
	passes := w.sortPasses(side)
	for len(passes) > 0 {
		path := area.PathAt(int(passes[0].edge))
		count, _ := slices.BinarySearchFunc(passes, area.Ends[path], comparePassTo)
		startsInside, isClear := w.locate(1-side, area.Path(path)[0])
		if !isClear || count%2 != 0 {
			return false
		}
		first := 0
		if startsInside {
			first = 1
		}
		for i := first; i < count; i += 2 {
			wraps := i+1 == count
			in, out := passes[i], passes[0]
			if !wraps {
				out = passes[i+1]
			}
			ahead := lead{edge: in.edge, path: int32(path), to: out.knot, wraps: wraps}
			back := lead{edge: out.edge, path: int32(path), to: in.knot, wraps: wraps, backward: true}
			w.knots[in.knot].leads[side] = ahead
			w.knots[out.knot].leads[side] = back
		}
		passes = passes[count:]
	}
	return true
}

func comparePassTo(p pass, edge int32) int { return cmp.Compare(p.edge, edge) }

// sortPasses sets an area's passes, and returns them.
func (w *weaver) sortPasses(side int) []pass {
	xy := w.areas[side].XY
	passes := resized(w.passes[side], len(w.knots))
	for i := range w.knots {
		passes[i] = pass{edge: w.knots[i].leads[side].edge, knot: int32(i)}
	}
	sortFunc(w.job, passes, func(p, q pass) int {
		if p.edge != q.edge {
			return int(p.edge - q.edge)
		}
		from, to := xy[p.edge], xy[p.edge+1]
		if compare(from, to) > 0 {
			return (&segment{to, from}).along(w.knots[q.knot].at, w.knots[p.knot].at)
		}
		return (&segment{from, to}).along(w.knots[p.knot].at, w.knots[q.knot].at)
	})
	w.passes[side] = passes
	return passes
}

// locate reports whether p is inside one of the areas, and whether it is clear of its edges.
func (w *weaver) locate(side int, p geo.Point) (inside, isClear bool) {
	area := w.areas[side]
	if !area.Box.Holds(p) {
		return false, true
	}
	w.spend(area.Steps())
	inside, onEdge := area.Locate(p)
	return inside, !onEdge
}

// addWholeRings adds the rings of one area that lie inside the other, and have no knot.
func (w *weaver) addWholeRings(side int) bool {
	area, passes := w.areas[side], w.passes[side]
	return !area.AnyStartPlace(w.areas[1-side].Box, func(start int) bool {
		w.spend(1)
		path := area.PathAt(start)
		next, _ := slices.BinarySearchFunc(passes, int32(start), comparePassTo)
		if next < len(passes) && passes[next].edge < area.Ends[path] {
			return false
		}
		inside, isClear := w.locate(1-side, area.XY[start])
		if !isClear || !inside {
			return !isClear
		}
		first := len(w.xy)
		w.xy = append(w.xy, area.Path(path)...)
		return !w.endRing(first)
	})
}

// follow adds the rings that have knots, going along each area in turn.
func (w *weaver) follow() bool {
	for start := range w.knots {
		if w.knots[start].used {
			continue
		}
		first := len(w.xy)
		for at, side := &w.knots[start], 0; !at.used; side = 1 - side {
			at.used = true
			w.xy = append(w.xy, at.at)
			at = w.addStretch(side, at.leads[side])
		}
		if !w.endRing(first) {
			return false
		}
	}
	return true
}

// addStretch adds the vertices between two knots, and returns the farther knot.
func (w *weaver) addStretch(side int, l lead) *knot {
	area, far := w.areas[side], &w.knots[l.to]
	from, to := l.edge+1, far.leads[side].edge+1
	if l.backward {
		from, to = to, from
	}
	first := len(w.xy)
	if l.wraps {
		start, end := area.PathRange(int(l.path))
		w.xy = append(w.xy, area.XY[from:end]...)
		from = int32(start + 1)
	}
	w.xy = append(w.xy, area.XY[from:to]...)
	if l.backward {
		slices.Reverse(w.xy[first:])
	}
	w.spend(1)
	return far
}

// endRing makes a ring of the positions from that place on, without repeats. It reports false if it cannot.
func (w *weaver) endRing(start int) bool {
	points := slices.Compact(w.xy[start:])
	w.spend(len(points))
	if points[0] == points[len(points)-1] {
		points = points[:len(points)-1]
	}
	least := 0
	for i, p := range points {
		if isTiny(p) {
			return false
		}
		if compare(p, points[least]) < 0 {
			least = i
		}
	}
	w.xy = w.xy[:start+len(points)]
	w.rings = append(w.rings, loop{start: start, end: len(w.xy), least: start + least})
	return len(points) >= 3
}

// shells makes a polygon of each ring, as an arrangement would: from west to east, and each from its western end.
func (w *weaver) shells() geo.Geometry {
	if len(w.rings) == 0 {
		return geo.Geometry{}
	}
	sortFunc(w.job, w.rings, func(l, o loop) int { return compare(w.xy[l.least], w.xy[o.least]) })
	out := geo.Geometry{
		Kind:     geo.KindPolygon,
		XY:       make([]geo.Point, 0, len(w.xy)+len(w.rings)),
		Ends:     make([]int32, 0, len(w.rings)),
		Polygons: make([]int32, 0, len(w.rings)),
	}
	if len(w.rings) > 1 {
		out.Kind = geo.KindMultiPolygon
	}
	for _, l := range w.rings {
		first := len(out.XY)
		out.XY = append(out.XY, w.xy[l.least:l.end]...)
		out.XY = append(out.XY, w.xy[l.start:l.least+1]...)
		// A simple ring turns, at its western end, the way that it winds.
		if ring := out.XY[first:]; geo.Orient(ring[len(ring)-2], ring[0], ring[1]) < 0 {
			slices.Reverse(ring)
		}
		out.EndPath()
		out.EndPolygon()
	}
	return out
}
