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
	if len(areas) == 1 {
		g.resolve(areas[0])
	} else {
		g.pile(g.solids(areas))
	}
	return g.polygons()
}

// resolve sweeps one area alone.
func (g *arrangement) resolve(area *shape.Shape) {
	g.edges = g.edges[:0]
	g.add(area, 0, area.Box)
	g.node(endless)
	g.sweep(evenOdd)
}

// solids returns the true boundary of each area.
func (g *arrangement) solids(areas []*shape.Shape) [][]edge {
	solids := make([][]edge, len(areas))
	for i, area := range areas {
		g.resolve(area)
		solids[i] = g.boundary()
		g.keep(len(solids[i]) - len(area.XY))
	}
	return solids
}

// addSolids takes in the areas as solids of one operand.
func (g *arrangement) addSolids(areas []*shape.Shape, side int) {
	scratch := g.newArrangement()
	defer scratch.release()
	for _, solid := range scratch.solids(areas) {
		for _, e := range solid {
			var step winding
			step[side] = e.step[0]
			g.edges = append(g.edges, edge{segment: e.segment, step: step})
		}
	}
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
	given := len(g.edges)
	limit := endless
	if len(solids) > 2 {
		limit = patience{pairs: 32 * given, cuts: given}
	}
	if g.node(limit) {
		g.sweep(anySolid)
		return
	}
	kept := g.kept
	halves := [][]edge{nil, nil}
	for i, half := range [...][][]edge{solids[:len(solids)/2], solids[len(solids)/2:]} {
		g.pile(half)
		halves[i] = g.boundary()
	}
	g.keep(len(halves[0]) + len(halves[1]) - given)
	g.pile(halves)
	g.kept = kept
}
