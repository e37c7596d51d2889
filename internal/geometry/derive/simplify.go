package derive

import (
	"context"
	"math"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/overlay"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// Simplify returns a valid geometry with some of the shape's vertices, whose edges stay within so many metres
// of the shape's. It keeps every part and hole, and the places where they meet the antimeridian or a pole.
// Points and lines keep their heights. It fails as package overlay does.
func Simplify(ctx context.Context, s *shape.Shape, metres float64) (geo.Geometry, error) {
	m := halt.On(ctx)
	switch {
	case s.Box.IsEmpty() || s.Kind.Dimension() == 0:
		return s.Geometry, nil
	case s.Kind.Dimension() == 1:
		return simplifyLines(&m, &s.Geometry, metres), m.Err()
	case s.IsArea():
		return simplifyArea(&m, s, metres)
	}
	collection := geo.Geometry{Kind: geo.KindCollection}
	for i := range s.Parts {
		member, err := Simplify(ctx, &s.Parts[i], metres)
		if err != nil {
			return geo.Geometry{}, err
		}
		if member.Kind != geo.KindNone {
			collection.Members = append(collection.Members, member)
		}
	}
	return collection, nil
}

// simplifyLines leaves out a line that goes nowhere, which is not valid. If all are such, they become points.
func simplifyLines(m *halt.Meter, g *geo.Geometry, metres float64) geo.Geometry {
	t := newThinner(m, g, metres)
	t.keepContacts()
	for path := range g.Ends {
		start, end := g.PathRange(path)
		if end-start > 2 && g.XY[start] == g.XY[end-1] {
			t.kept[start+farthestFromStart(g.Path(path))] = true
		}
	}
	t.thin()
	thinned, _ := t.result()
	lines := geo.Geometry{Kind: g.Kind}
	points := geo.Geometry{Kind: geo.KindMultiPoint}
	for path := range thinned.Ends {
		if farthestFromStart(thinned.Path(path)) == 0 {
			start, _ := thinned.PathRange(path)
			points.Add(thinned.XY[start], thinned.Height(start))
			continue
		}
		start, end := thinned.PathRange(path)
		for i := start; i < end; i++ {
			lines.Add(thinned.XY[i], thinned.Height(i))
		}
		lines.EndPath()
	}
	if len(lines.XY) > 0 {
		return lines
	}
	if g.Kind == geo.KindLineString {
		points.Kind = geo.KindPoint
	}
	return points
}

func farthestFromStart(path []geo.Point) (farthest int) {
	most := 0.0
	for i, p := range path {
		if distance := math.Abs(p.X-path[0].X) + math.Abs(p.Y-path[0].Y); distance > most {
			farthest, most = i, distance
		}
	}
	return farthest
}

// keepContacts keeps the vertices at which a path comes to an edge of the map, or leaves it.
func (t *thinner) keepContacts() {
	xy := t.whole.XY
	for i := 1; i+1 < len(xy); i++ {
		edges := mapEdges(xy[i])
		if edges != 0 && edges&mapEdges(xy[i-1])&mapEdges(xy[i+1]) != edges {
			t.kept[i] = true
		}
	}
}

// mapEdges has a bit for each edge of the map that p is on.
func mapEdges(p geo.Point) (edges uint8) {
	for i, on := range [...]bool{p.X <= -seam, p.X >= seam, p.Y <= -atPole, p.Y >= atPole} {
		if on {
			edges |= 1 << i
		}
	}
	return edges
}

// simplifyArea makes the area valid, and then takes no shortcut that would undo that:
// none that passes another ring to the other side, and none that meets another edge.
func simplifyArea(m *halt.Meter, s *shape.Shape, metres float64) (geo.Geometry, error) {
	valid, err := polygonsOf(m.Context(), s)
	if err != nil || valid.Kind == geo.KindNone {
		return geo.Geometry{}, err
	}
	valid.Kind = max(valid.Kind, s.Kind)
	t := newThinner(m, &valid, metres)
	t.keepContacts()
	for ring := range valid.Ends {
		t.keepTriangle(ring)
	}
	if len(valid.Ends) > 1 {
		rings := shape.New(valid)
		t.forbids = func(from, to int) bool { return passesARing(m, rings, from, to) }
	}
	t.thin()
	for round := 0; m.Err() == nil; round++ {
		thinned, places := t.result()
		tangled := tangledShortcuts(m, shape.New(thinned), places)
		if len(tangled) == 0 {
			thinned.Rewind()
			return thinned, m.Err()
		}
		for _, edge := range tangled {
			from, to := int(places[edge]), int(places[edge+1])
			farthest, _ := t.farthest(from, to)
			t.split(from, farthest, to, 4*round)
		}
	}
	return geo.Geometry{}, m.Err()
}

// polygonsOf returns valid polygons that cover what a shape's do, or the null geometry.
func polygonsOf(ctx context.Context, s *shape.Shape) (geo.Geometry, error) {
	var areas []*shape.Shape
	s.EachPart(func(part *shape.Shape) {
		if part.IsArea() {
			areas = append(areas, part)
		}
	})
	united, err := overlay.Union(ctx, areas)
	return overlay.Only(2, united), err
}

// keepTriangle keeps two vertices of a valid ring that are not in line with its first.
func (t *thinner) keepTriangle(path int) {
	ring := t.whole.Path(path)
	second := farthestFromStart(ring)
	third, most := 0, -1.0
	a, b := ring[0], ring[second]
	for i, p := range ring {
		area := math.Abs((b.X-a.X)*(p.Y-a.Y) - (b.Y-a.Y)*(p.X-a.X))
		if area > most && geo.Orient(a, b, p) != 0 {
			third, most = i, area
		}
	}
	start, _ := t.whole.PathRange(path)
	t.kept[start+second] = true
	t.kept[start+third] = true
}

// passesARing reports whether the first vertex of a ring lies between a stretch and its chord, or on either.
// A ring that starts at an end of the chord meets it, which tangledShortcuts finds.
func passesARing(m *halt.Meter, rings *shape.Shape, from, to int) bool {
	stretch := rings.XY[from : to+1]
	a, b := rings.XY[from], rings.XY[to]
	var between *shape.Shape
	return rings.AnyStartPlace(geo.BoxOf(stretch), func(place int) bool {
		p := rings.XY[place]
		if p == a || p == b {
			return false
		}
		if between == nil {
			m.Count(len(stretch))
			loop := append(slices.Clip(stretch), a)
			between = shape.New(polygon(loop))
		}
		return m.Stops(between.Steps()) || between.Holds(p)
	})
}

func polygon(ring []geo.Point) geo.Geometry {
	return geo.Geometry{Kind: geo.KindPolygon, XY: ring, Ends: []int32{int32(len(ring))}, Polygons: []int32{1}}
}

// tangledShortcuts returns the edges of a thinned area that skip a vertex and meet an edge other than their neighbours.
func tangledShortcuts(m *halt.Meter, thinned *shape.Shape, places []int32) (edges []int) {
	xy := thinned.XY
	// settled marks the edges that cannot be split, or are listed.
	settled := make([]bool, len(xy))
	for i := range len(xy) - 1 {
		settled[i] = places[i+1] == places[i]+1
	}
	thinned.AnyOwnEdgePair(m, func(i, k int) bool {
		if (settled[i] && settled[k]) || !meet(xy[i], xy[i+1], xy[k], xy[k+1]) {
			return false
		}
		for _, edge := range [...]int{i, k} {
			if !settled[edge] {
				settled[edge] = true
				edges = append(edges, edge)
			}
		}
		return false
	})
	return edges
}

// meet reports whether two segments whose boxes intersect share a point.
func meet(a, b, c, d geo.Point) bool {
	return geo.Orient(a, b, c)*geo.Orient(a, b, d) <= 0 && geo.Orient(c, d, a)*geo.Orient(c, d, b) <= 0
}
