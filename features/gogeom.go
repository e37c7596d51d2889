package features

import (
	"math"

	"github.com/twpayne/go-geom"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

// FromGeom copies a go-geom geometry, and mends it as an upload would. M is dropped, and nil is the null geometry.
func FromGeom(t geom.T) (Geometry, error) {
	g, err := flatten(t)
	if err != nil {
		return Geometry{}, err
	}
	return checked(g)
}

func flatten(t geom.T) (geo.Geometry, error) {
	switch t := t.(type) {
	case nil:
		return geo.Geometry{}, nil
	case *geom.GeometryCollection:
		return flattenCollection(t)
	case *geom.Point:
		return flattenParts(geo.KindPoint, t), nil
	case *geom.MultiPoint:
		return flattenParts(geo.KindMultiPoint, t), nil
	case *geom.LineString:
		return flattenParts(geo.KindLineString, t, []int{len(t.FlatCoords())}), nil
	case *geom.MultiLineString:
		return flattenParts(geo.KindMultiLineString, t, t.Ends()), nil
	case *geom.Polygon:
		return flattenParts(geo.KindPolygon, t, t.Ends()), nil
	case *geom.MultiPolygon:
		return flattenParts(geo.KindMultiPolygon, t, t.Endss()...), nil
	}
	return geo.Geometry{}, fault.Invalid("a %T is not a GeoJSON geometry", t)
}

func flattenCollection(t *geom.GeometryCollection) (geo.Geometry, error) {
	g := geo.Geometry{Kind: geo.KindCollection, Members: make([]geo.Geometry, t.NumGeoms())}
	for i := range g.Members {
		member, err := flatten(t.Geom(i))
		if err != nil {
			return geo.Geometry{}, err
		}
		g.Members[i] = member
	}
	return g, nil
}

// flattenParts copies t's positions. Each part lists where its paths end, as go-geom counts.
func flattenParts(kind geo.Kind, t geom.T, parts ...[]int) geo.Geometry {
	g := geo.Geometry{Kind: kind}
	height := t.Layout().ZIndex()
	for rest := t.FlatCoords(); len(rest) > 0; rest = rest[t.Stride():] {
		z := math.NaN()
		if height >= 0 && !math.IsInf(rest[height], 0) {
			z = rest[height]
		}
		g.Add(geo.Point{X: rest[0], Y: rest[1]}, z)
	}
	for _, ends := range parts {
		for _, end := range ends {
			g.Ends = append(g.Ends, int32(end/max(t.Stride(), 1)))
		}
		if kind.Dimension() == 2 {
			g.EndPolygon()
		}
	}
	return g
}

// Geom returns a copy as a go-geom geometry, or nil for the null geometry. Where
// only some positions have a height, the rest have NaN.
func (g Geometry) Geom() geom.T { return toGeom(g.flat()) }

func toGeom(g *geo.Geometry) geom.T {
	layout := geom.XY
	if g.Z != nil {
		layout = geom.XYZ
	}
	var flat []float64
	for i, p := range g.XY {
		flat = append(flat, p.X, p.Y)
		if g.Z != nil {
			flat = append(flat, g.Z[i])
		}
	}
	var ends []int
	for _, end := range g.Ends {
		ends = append(ends, int(end)*layout.Stride())
	}
	switch g.Kind {
	case geo.KindPoint:
		return geom.NewPointFlat(layout, flat)
	case geo.KindMultiPoint:
		return geom.NewMultiPointFlat(layout, flat)
	case geo.KindLineString:
		return geom.NewLineStringFlat(layout, flat)
	case geo.KindMultiLineString:
		return geom.NewMultiLineStringFlat(layout, flat, ends)
	case geo.KindPolygon:
		return geom.NewPolygonFlat(layout, flat, ends)
	case geo.KindMultiPolygon:
		endss := make([][]int, len(g.Polygons))
		for i := range endss {
			first, end := g.Rings(i)
			endss[i] = ends[first:end:end]
		}
		return geom.NewMultiPolygonFlat(layout, flat, endss)
	case geo.KindCollection:
		collection := geom.NewGeometryCollection()
		for i := range g.Members {
			collection.MustPush(toGeom(&g.Members[i]))
		}
		return collection
	}
	return nil
}
