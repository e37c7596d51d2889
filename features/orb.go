package features

import (
	"github.com/paulmach/orb"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

// FromOrb copies an orb geometry, and mends it as an upload would.
//
// A Ring becomes a polygon. So does a Bound, unless it has collapsed to a line or a point.
// Nil is the null geometry, and is left out of a Collection.
func FromOrb(o orb.Geometry) (Geometry, error) {
	g, err := flattenOrb(o)
	if err != nil {
		return Geometry{}, err
	}
	return checked(g)
}

func flattenOrb(o orb.Geometry) (geo.Geometry, error) {
	var g geo.Geometry
	switch o := o.(type) {
	case nil:
		g.Kind = geo.KindNone
	case orb.Point:
		g.Kind = geo.KindPoint
		addOrbPoints(&g, []orb.Point{o})
	case orb.MultiPoint:
		g.Kind = geo.KindMultiPoint
		addOrbPoints(&g, o)
	case orb.LineString:
		g.Kind = geo.KindLineString
		addOrbPath(&g, o)
	case orb.MultiLineString:
		g.Kind = geo.KindMultiLineString
		for _, line := range o {
			addOrbPath(&g, line)
		}
	case orb.Ring:
		g.Kind = geo.KindPolygon
		addOrbPolygon(&g, orb.Polygon{o})
	case orb.Polygon:
		g.Kind = geo.KindPolygon
		addOrbPolygon(&g, o)
	case orb.MultiPolygon:
		g.Kind = geo.KindMultiPolygon
		for _, polygon := range o {
			addOrbPolygon(&g, polygon)
		}
	case orb.Bound:
		g.Kind = geo.KindPolygon
		if !o.IsEmpty() {
			g = geo.Box{MinX: o.Left(), MinY: o.Bottom(), MaxX: o.Right(), MaxY: o.Top()}.Geometry()
		}
	case orb.Collection:
		return flattenOrbCollection(o)
	default:
		return g, fault.Invalid("a %T is not one of orb's geometries; pass the value, such as an orb.Point", o)
	}
	return g, nil
}

func flattenOrbCollection(collection orb.Collection) (geo.Geometry, error) {
	g := geo.Geometry{Kind: geo.KindCollection}
	for _, o := range collection {
		if o == nil {
			continue
		}
		member, err := flattenOrb(o)
		if err != nil {
			return geo.Geometry{}, err
		}
		g.Members = append(g.Members, member)
	}
	return g, nil
}

func addOrbPoints(g *geo.Geometry, points []orb.Point) {
	for _, p := range points {
		g.XY = append(g.XY, geo.Point{X: p.X(), Y: p.Y()})
	}
}

func addOrbPath(g *geo.Geometry, path []orb.Point) {
	addOrbPoints(g, path)
	g.EndPath()
}

func addOrbPolygon(g *geo.Geometry, polygon orb.Polygon) {
	for _, ring := range polygon {
		addOrbPath(g, ring)
	}
	g.EndPolygon()
}

// Orb returns a copy as an orb geometry, or nil for the null geometry. Since orb has
// neither, heights are dropped and an empty point becomes an empty MultiPoint.
func (g Geometry) Orb() orb.Geometry { return toOrb(g.flat()) }

func toOrb(g *geo.Geometry) orb.Geometry {
	switch g.Kind {
	case geo.KindPoint:
		if len(g.XY) == 0 {
			return orb.MultiPoint{}
		}
		return orb.Point{g.XY[0].X, g.XY[0].Y}
	case geo.KindMultiPoint:
		return orb.MultiPoint(orbPoints(g.XY))
	case geo.KindLineString:
		return orb.LineString(orbPoints(g.XY))
	case geo.KindMultiLineString:
		lines := make(orb.MultiLineString, len(g.Ends))
		for i := range lines {
			lines[i] = orbPoints(g.Path(i))
		}
		return lines
	case geo.KindPolygon:
		return orbPolygon(g, 0, len(g.Ends))
	case geo.KindMultiPolygon:
		polygons := make(orb.MultiPolygon, len(g.Polygons))
		for i := range polygons {
			first, end := g.Rings(i)
			polygons[i] = orbPolygon(g, first, end)
		}
		return polygons
	case geo.KindCollection:
		members := make(orb.Collection, len(g.Members))
		for i := range members {
			members[i] = toOrb(&g.Members[i])
		}
		return members
	}
	return nil
}

func orbPoints(points []geo.Point) []orb.Point {
	copied := make([]orb.Point, len(points))
	for i, p := range points {
		copied[i] = orb.Point{p.X, p.Y}
	}
	return copied
}

// orbPolygon returns the polygon whose rings are the paths from first up to end.
func orbPolygon(g *geo.Geometry, first, end int) orb.Polygon {
	polygon := make(orb.Polygon, end-first)
	for i := range polygon {
		polygon[i] = orbPoints(g.Path(first + i))
	}
	return polygon
}
