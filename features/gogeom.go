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

func flatten(t geom.T) (g geo.Geometry, err error) {
	var polygons [][]int
	switch t := t.(type) {
	case nil:
		return g, nil
	case *geom.GeometryCollection:
		g = geo.Geometry{Kind: geo.KindCollection, Members: make([]geo.Geometry, t.NumGeoms())}
		for i := 0; i < len(g.Members) && err == nil; i++ {
			g.Members[i], err = flatten(t.Geom(i))
		}
		return g, err
	case *geom.Point:
		g.Kind = geo.KindPoint
	case *geom.MultiPoint:
		g.Kind = geo.KindMultiPoint
	case *geom.LineString:
		g.Kind, polygons = geo.KindLineString, [][]int{{len(t.FlatCoords())}}
	case *geom.MultiLineString:
		g.Kind, polygons = geo.KindMultiLineString, [][]int{t.Ends()}
	case *geom.Polygon:
		g.Kind, polygons = geo.KindPolygon, [][]int{t.Ends()}
	case *geom.MultiPolygon:
		g.Kind, polygons = geo.KindMultiPolygon, t.Endss()
	default:
		return g, fault.Invalid("a %T is not a GeoJSON geometry", t)
	}
	for rest, height := t.FlatCoords(), t.Layout().ZIndex(); len(rest) > 0; rest = rest[t.Stride():] {
		z := math.NaN()
		if height >= 0 && !math.IsInf(rest[height], 0) {
			z = rest[height]
		}
		g.Add(geo.Point{X: rest[0], Y: rest[1]}, z)
	}
	for _, ends := range polygons {
		for _, end := range ends {
			g.Ends = append(g.Ends, int32(end/max(t.Stride(), 1)))
		}
		if g.Kind.Dimension() == 2 {
			g.EndPolygon()
		}
	}
	return g, nil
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
		flat = append(flat, []float64{p.X, p.Y, g.Height(i)}[:layout.Stride()]...)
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
