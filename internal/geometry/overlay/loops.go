package overlay

import (
	"context"
	"iter"
	"slices"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
)

// batchEdges is about how many edges of loops are united at a time, so that what they hide of each other is not held.
const batchEdges = 1 << 13

// Enclosed returns the polygons that cover the areas, and every place that one of the loops goes
// round counter-clockwise more often than clockwise. A loop's last position leads back to its
// first. It is quickest if neighbours come together. With nothing to cover, it returns the null geometry.
func Enclosed(ctx context.Context, areas []*shape.Shape, loops iter.Seq[[]geo.Point]) (_ geo.Geometry, err error) {
	j := newJob(ctx, areas...)
	defer j.finish(&err)
	j.poll()
	g := j.newArrangement()
	defer g.release()
	var united, batch [][]edge
	edges := 0
	for loop := range loops {
		solid := g.wound(loop)
		batch = append(batch, solid)
		edges += len(solid)
		if edges < batchEdges {
			continue
		}
		g.pile(batch)
		solid = g.boundary()
		g.keep(len(solid))
		united = append(united, solid)
		batch = batch[:0]
		edges = 0
	}
	// The loops of a buffer hide the areas' edges, so those come last.
	solids := slices.Concat(united, batch, g.solids(areas))
	if len(solids) != 1 { // One alone has just been swept.
		g.pile(solids)
	}
	return g.polygons(), nil
}

// wound sweeps a loop alone, and returns the true boundary of what it encloses.
func (g *arrangement) wound(loop []geo.Point) []edge {
	g.spend(len(loop))
	g.edges = g.edges[:0]
	from := flushed(loop[len(loop)-1])
	for _, p := range loop {
		to := flushed(p)
		if to != from {
			g.edges = append(g.edges, newEdge(from, to, winding{1}))
		}
		from = to
	}
	g.node(endless)
	g.sweep(anySolid)
	return g.boundary()
}
