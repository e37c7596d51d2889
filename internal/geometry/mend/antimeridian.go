package mend

import (
	"cmp"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// wrap brings a geometry that is not a collection within ±180. A path that
// crosses the antimeridian is cut into pieces there, each piece is moved by whole
// turns, and a polygon's pieces are joined up again along the map's two edges:
//
//	┌──┊──┐           ┊──┐       ┌──┊
//	│  ┊  │    ─▶     ┊  │  ...  │  ┊
//	└──┊──┘           ┊──┘       └──┊
//	  180           -180           180
func wrap(m *halt.Meter, g *geo.Geometry) {
	if g.Kind.Dimension() == 0 {
		for i, p := range g.XY {
			if math.Abs(p.X) > 180+Rounding {
				g.XY[i].X -= 360 * turn(p.X)
			}
		}
		return
	}
	out := geo.Geometry{Kind: g.Kind}
	if g.Kind.Dimension() == 1 {
		for i := range g.Ends {
			if !appendWhole(&out, g, i, i+1) {
				cutPath(&out, g, i, false)
			}
		}
		if len(out.Ends) > 1 {
			out.Kind = geo.KindMultiLineString
		}
	}
	for polygon := range g.Polygons {
		wrapPolygon(m, &out, g, polygon)
	}
	if len(out.Polygons) > 1 {
		out.Kind = geo.KindMultiPolygon
	}
	*g = out
}

// turn numbers the copies of the map, with 0 for -180..180.
func turn(lon float64) float64 { return math.Round(lon / 360) }

// appendWhole moves paths first..end together, if that puts them all on the map.
func appendWhole(out, g *geo.Geometry, first, end int) bool {
	start, _ := g.PathRange(first)
	box := geo.BoxOf(g.XY[start:g.Ends[end-1]])
	shift := 360 * turn(box.Centre().X)
	if onMap(box) {
		shift = 0
	}
	if box.MinX-shift < -180-Rounding || box.MaxX-shift > 180+Rounding {
		return false
	}
	if g.Kind.Dimension() == 2 && circlesAPole(g, first, end) {
		return false
	}
	for i := first; i < end; i++ {
		from, to := g.PathRange(i)
		for k := from; k < to; k++ {
			out.Add(geo.Point{X: g.XY[k].X - shift, Y: g.XY[k].Y}, g.Height(k))
		}
		out.EndPath()
	}
	return true
}

func onMap(box geo.Box) bool { return box.MinX >= -180-Rounding && box.MaxX <= 180+Rounding }

// circlesAPole reports whether one of the rings ends a turn from its start, as a reprojected one can.
func circlesAPole(g *geo.Geometry, first, end int) bool {
	for i := first; i < end; i++ {
		if ring := g.Path(i); ring[0].X != ring[len(ring)-1].X {
			return true
		}
	}
	return false
}

// cutPath appends the pieces of path i. For a ring, the edges that run along the
// antimeridian are left out; joining the pieces puts back those that belong.
func cutPath(out, g *geo.Geometry, i int, ring bool) {
	open := false
	var openTurn float64
	edge := func(a, b geo.Point, az, bz float64) {
		copyOfMap := turn((a.X + b.X) / 2)
		skipped := ring && a.X == b.X && math.Abs(a.X-360*copyOfMap) == 180
		if open && (skipped || copyOfMap != openTurn) {
			out.EndPath()
			open = false
		}
		if skipped {
			return
		}
		if !open {
			out.Add(geo.Point{X: a.X - 360*copyOfMap, Y: a.Y}, az)
			open = true
			openTurn = copyOfMap
		}
		out.Add(geo.Point{X: b.X - 360*copyOfMap, Y: b.Y}, bz)
	}
	start, end := g.PathRange(i)
	for k := start; k+1 < end; k++ {
		a, b := g.XY[k], g.XY[k+1]
		az, bz := g.Height(k), g.Height(k+1)
		step := math.Copysign(360, b.X-a.X)
		for seam := 360*turn(a.X) + step/2; (b.X-seam)*step > 0; seam += step {
			if t := (seam - a.X) / (b.X - a.X); t > 0 {
				crossing := geo.Point{X: seam, Y: a.Y + (b.Y-a.Y)*t}
				z := az + (bz-az)*t
				edge(a, crossing, az, z)
				a, az = crossing, z
			}
		}
		edge(a, b, az, bz)
	}
	if open {
		out.EndPath()
	}
}

func wrapPolygon(m *halt.Meter, out, g *geo.Geometry, polygon int) {
	first, end := g.Rings(polygon)
	if appendWhole(out, g, first, end) {
		out.EndPolygon()
		return
	}
	// The ends of piece i are numbered 2i and 2i+1. link pairs them up.
	var pieces geo.Geometry
	var link []int
	var sides [2][]int // The ends on the map's west edge, and on its east.
	at := func(tip int) geo.Point {
		path := pieces.Path(tip / 2)
		return path[tip%2*(len(path)-1)]
	}
	for ring := first; ring < end; ring++ {
		head := 2 * len(pieces.Ends)
		cutPath(&pieces, g, ring, true)
		for tip := head; tip < 2*len(pieces.Ends); tip++ {
			link = append(link, -1)
			if lon := at(tip).X; math.Abs(lon) == 180 {
				side := &sides[int(lon+180)/360]
				*side = append(*side, tip)
			} else if tip != head {
				link[tip], link[head] = head, tip // Where the ring began.
			}
		}
	}

	// Along an edge of the map, inside and outside alternate. One end left over on each edge means a pole.
	pole := math.Copysign(90, geo.BoxOf(g.Path(first)).Centre().Y)
	var leftOver []int
	for _, tips := range sides {
		slices.SortStableFunc(tips, func(a, b int) int {
			return cmp.Or(
				cmp.Compare(at(a).Y*pole, at(b).Y*pole),
				cmp.Compare(slope(&pieces, a)*pole, slope(&pieces, b)*pole),
			)
		})
		for ; len(tips) >= 2; tips = tips[2:] {
			link[tips[0]], link[tips[1]] = tips[1], tips[0]
		}
		leftOver = append(leftOver, tips...)
	}
	if len(leftOver) == 2 {
		pieces.Add(geo.Point{X: -180, Y: pole}, math.NaN())
		pieces.Add(geo.Point{X: 180, Y: pole}, math.NaN())
		pieces.EndPath()
		link[leftOver[0]], link[leftOver[1]] = len(link), len(link)+1
		link = append(link, leftOver...)
	}

	nested := shape.NestUntil(m, joinPieces(&pieces, link))
	for i := range nested.Polygons {
		shell, end := nested.Rings(i)
		appendWhole(out, &nested, shell, end)
		out.EndPolygon()
	}
}

// slope orders two pieces that end at one point: it is how steeply the piece leaves there.
func slope(pieces *geo.Geometry, tip int) float64 {
	path := pieces.Path(tip / 2)
	from, to := path[0], path[1]
	if tip%2 == 1 {
		from, to = path[len(path)-1], path[len(path)-2]
	}
	return (to.Y - from.Y) / math.Abs(to.X-from.X)
}

// joinPieces follows the links into rings: it enters a piece at one end, tip, and leaves at the other, tip^1.
func joinPieces(pieces *geo.Geometry, link []int) (rings geo.Geometry) {
	used := make([]bool, len(pieces.Ends))
	for first := range used {
		var ring []int
		for tip := 2 * first; tip >= 0 && !used[tip/2]; tip = link[tip^1] {
			used[tip/2] = true
			start, end := pieces.PathRange(tip / 2)
			for n := range end - start {
				k := start + n
				if tip%2 == 1 {
					k = end - 1 - n
				}
				if len(ring) == 0 || !samePlace(pieces.XY[k], pieces.XY[ring[len(ring)-1]]) {
					ring = append(ring, k)
				}
			}
		}
		if len(ring) > 1 && samePlace(pieces.XY[ring[0]], pieces.XY[ring[len(ring)-1]]) {
			ring = ring[:len(ring)-1]
		}
		if len(ring) >= 3 {
			for _, k := range append(ring, ring[0]) {
				rings.Add(pieces.XY[k], pieces.Height(k))
			}
			rings.EndPath()
		}
	}
	return rings
}

// samePlace allows for what adding and taking away 360 loses.
func samePlace(p, q geo.Point) bool { return p.Y == q.Y && math.Abs(p.X-q.X) < 1e-12 }
