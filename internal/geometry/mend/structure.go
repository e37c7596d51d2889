package mend

import (
	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

const (
	// MaxNesting is how many collections may lie one within another. With
	// more, a feature would pass the nesting that is read as GeoJSON.
	MaxNesting = 125
	// VerticesPerCheck is how many vertices are read, converted or written between two looks at a context.
	VerticesPerCheck = 1 << 12
)

// Structure drops empty paths, closes rings and pads those that have collapsed.
// It works in any coordinate system.
func Structure(g *geo.Geometry) (repairs Repairs, err error) {
	if nestsDeeper(g, MaxNesting) {
		return 0, TooDeep()
	}
	if g.Vertices() > geo.MaxVertices {
		return 0, TooManyVertices()
	}
	g.Each(func(part *geo.Geometry) {
		if err == nil && !wellFormed(part) {
			var more Repairs
			more, err = rebuild(part)
			repairs |= more
		}
		if len(part.Ends) == 0 {
			part.Ends, part.Polygons = nil, nil
		} else if len(part.Polygons) == 0 {
			part.Polygons = nil
		}
	})
	return repairs, err
}

// TooManyVertices is the error for a feature past geo.MaxVertices.
func TooManyVertices() error {
	return fault.New(fault.ErrTooLarge,
		"the geometry has more than %d vertices; split it into several features", geo.MaxVertices)
}

// TooDeep is the error for a geometry past MaxNesting.
func TooDeep() error {
	return fault.Invalid("the geometry's collections are nested deeper than %d levels", MaxNesting)
}

func nestsDeeper(g *geo.Geometry, levels int) bool {
	if g.Kind == geo.KindCollection && levels == 0 {
		return true
	}
	for i := range g.Members {
		if nestsDeeper(&g.Members[i], levels-1) {
			return true
		}
	}
	return false
}

func wellFormed(g *geo.Geometry) bool {
	for i := range g.Polygons {
		if first, end := g.Rings(i); first == end {
			return false
		}
	}
	rings := g.Kind.Dimension() == 2
	for i := range g.Ends {
		path := g.Path(i)
		if len(path) < 2 {
			return false
		}
		if rings && (len(path) < 4 || path[0] != path[len(path)-1]) {
			return false
		}
	}
	return true
}

func rebuild(g *geo.Geometry) (repairs Repairs, err error) {
	out := geo.Geometry{Kind: g.Kind}
	if g.Kind.Dimension() == 1 {
		for i := range g.Ends {
			size := len(g.Path(i))
			if size == 1 {
				return 0, fault.Invalid("a line has one position; it needs at least two")
			}
			if size > 1 {
				out.AppendPath(g, i)
			}
		}
	}
	for polygon := range g.Polygons {
		first, end := g.Rings(polygon)
		before := len(out.Ends)
		for i := first; i < end; i++ {
			switch size := len(g.Path(i)); {
			case size == 0:
			case size < 3:
				return 0, fault.Invalid("a ring has %d positions; it needs at least three corners", size)
			case len(g.Path(first)) == 0:
				return 0, fault.Invalid("a polygon has holes but an empty outer ring")
			default:
				repairs |= appendRing(&out, g, i)
			}
		}
		if len(out.Ends) > before {
			out.EndPolygon()
		}
	}
	*g = out
	return repairs, nil
}

func appendRing(out, g *geo.Geometry, i int) (repairs Repairs) {
	start, end := g.PathRange(i)
	for k := start; k < end; k++ {
		out.Add(g.XY[k], g.Height(k))
	}
	switch {
	case g.XY[start] != g.XY[end-1]:
		repairs = ClosedRing
	case end-start < 4:
		repairs = PaddedPath
	}
	if repairs != 0 {
		out.Add(g.XY[start], g.Height(start))
	}
	out.EndPath()
	return repairs
}
