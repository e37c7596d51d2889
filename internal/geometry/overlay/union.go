package overlay

import (
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// unite returns the polygons that cover what the areas do.
func (j *job) unite(areas []*shape.Shape) geo.Geometry {
	if len(areas) == 0 {
		return geo.Geometry{}
	}
	g := j.newArrangement()
	defer g.release()
	solids := make([][]edge, len(areas))
	for i, area := range areas {
		g.edges = g.edges[:0]
		g.add(area, 0, area.Box)
		given := len(g.edges)
		g.node(endless)
		g.sweep(inFirst)
		if len(areas) == 1 {
			return g.polygons()
		}
		solids[i] = g.appendBorders(nil)
		j.keep(len(solids[i]) - given)
	}
	g.pile(solids)
	return g.polygons()
}

// pile sweeps solids, each the true boundary of an area, as one. Neighbours are best laid all at
// once, for their borders cancel out. But where many overlap, nearly all crossings are
// inside the union, and uniting each half first spares finding them.
func (g *arrangement) pile(solids [][]edge) {
	g.edges = g.edges[:0]
	for _, solid := range solids {
		g.spend(len(solid))
		g.edges = append(g.edges, solid...)
	}
	limit := endless
	if len(solids) > 2 {
		limit = patience{pairs: 32 * len(g.edges), cuts: len(g.edges)}
	}
	if g.node(limit) {
		g.sweep(inAny)
		return
	}
	halves := [][]edge{nil, nil}
	for i, half := range [...][][]edge{solids[:len(solids)/2], solids[len(solids)/2:]} {
		g.pile(half)
		halves[i] = g.appendBorders(nil)
	}
	g.pile(halves)
}
