package cql2

import (
	"context"
	"errors"
	"strings"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/relate"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/wkt"
)

var spatialRelations = func() map[string]relate.Predicate {
	all := map[string]relate.Predicate{
		"S_DISJOINT": func(ctx context.Context, a, b *shape.Shape) bool {
			return !relate.Named["intersects"](ctx, a, b)
		},
	}
	for name, predicate := range relate.Named {
		all["S_"+strings.ToUpper(strings.ReplaceAll(name, "-", ""))] = predicate
	}
	return all
}()

var ownGeometry = expression{kinds: geometries, geometry: true, eval: func(r *Row) value {
	if s := r.Shape(); s.Kind != geo.KindNone {
		return value{kind: geometries, shape: s}
	}
	return value{}
}}

func isGeometryName(name string) bool {
	return strings.EqualFold(name, "geometry") || strings.EqualFold(name, "geom")
}

// geometryArgument takes the geometry's names for the geometry, even where a property has one.
func (p *parser) geometryArgument() expression {
	named := p.token.kind == wordToken || p.token.kind == nameToken
	if named && isGeometryName(p.token.text) {
		p.advance()
		return ownGeometry
	}
	return p.expect(p.sum(), geometries)
}

// predicateSteps allows for the work that a predicate does before it first looks at its context.
const predicateSteps = 128

func spatial(name string, first, second expression) expression {
	holds := spatialRelations[name]
	e := condition(func(r *Row) value {
		a, b := first.eval(r), second.eval(r)
		if a.kind != geometries || b.kind != geometries {
			return value{}
		}
		if r.Meter.Stops(predicateSteps + a.shape.Steps() + b.shape.Steps()) {
			return value{}
		}
		return boolean(holds(r.Meter.Context(), a.shape, b.shape))
	})
	switch {
	case name == "S_DISJOINT":
		// A match may lie anywhere.
	case first.geometry:
		e.windows = windowsOf(second)
	case second.geometry:
		e.windows = windowsOf(first)
	}
	return e
}

// windowsOf returns the boxes around a geometry literal, and nil for anything else.
func windowsOf(e expression) []geo.Box {
	if !e.constant || e.kinds != geometries {
		return nil
	}
	return e.eval(nil).shape.Windows()
}

func (p *parser) geometryLiteral() expression {
	at := p.token.at
	reader := wkt.Parser{Text: p.text, At: at}
	g, err := reader.Prefix()
	if err != nil {
		p.failAt(at, "%v", err)
		return constant(value{})
	}
	p.next = reader.At
	p.advance()
	g.Each(func(part *geo.Geometry) {
		for i, position := range part.XY {
			part.XY[i] = p.lonLat(position)
		}
	})
	_, err = mend.Geometry(&g)
	if offGlobe, ok := errors.AsType[*mend.OffGlobeError](err); ok {
		p.failAt(at, "%s", offGlobe.Advise("filter-crs"))
	} else if err != nil {
		p.failAt(at, "%v", err)
	}
	return constant(value{kind: geometries, shape: shape.New(g)})
}

func (p *parser) lonLat(position geo.Point) geo.Point {
	if p.ToLonLat == nil {
		return position
	}
	return p.ToLonLat(position)
}

func isPlainNumber(e expression) bool { return e.constant && e.eval(nil).kind == numbers }

// boxLiteral takes two corners of two or three numbers each, and ignores their heights.
func (p *parser) boxLiteral(arguments []expression, at int) expression {
	var corners [2]geo.Point
	for i := range corners {
		corner := arguments[i*len(arguments)/2:]
		x, y := corner[0], corner[1]
		if !isPlainNumber(x) || !isPlainNumber(y) {
			p.failAt(at, "BBOX takes plain numbers")
			return constant(value{})
		}
		corners[i] = p.lonLat(geo.Point{X: x.eval(nil).number, Y: y.eval(nil).number})
	}
	box := geo.Box{MinX: corners[0].X, MinY: corners[0].Y, MaxX: corners[1].X, MaxY: corners[1].Y}
	if box.MinY > box.MaxY {
		p.failAt(at, "BBOX takes west, south, east, north, with south at most north")
	}
	windows := mend.Windows(box)
	g := windows[0].Geometry()
	if len(windows) > 1 {
		g = geo.Geometry{Kind: geo.KindCollection, Members: []geo.Geometry{g, windows[1].Geometry()}}
	}
	return constant(value{kind: geometries, shape: shape.New(g)})
}
