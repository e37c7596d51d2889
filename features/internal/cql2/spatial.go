package cql2

import (
	"strings"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/relate"
	"plat/internal/geometry/shape"
	"plat/internal/geometry/wkt"
)

var spatialRelations = func() map[string]relate.Predicate {
	all := map[string]relate.Predicate{"S_DISJOINT": func(a, b *shape.Shape) bool { return !shape.Intersects(a, b) }}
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
	if (p.token.kind == wordToken || p.token.kind == nameToken) && isGeometryName(p.token.text) {
		p.advance()
		return ownGeometry
	}
	return p.expect(p.sum(), geometries)
}

func spatial(name string, first, second expression) expression {
	holds := spatialRelations[name]
	e := condition(func(r *Row) value {
		if a, b := first.eval(r), second.eval(r); a.kind&b.kind == geometries {
			return boolean(holds(a.shape, b.shape))
		}
		return value{}
	})
	for _, pair := range [...][2]expression{{first, second}, {second, first}} {
		if pair[0].geometry && pair[1].constant && pair[1].kinds == geometries && name != "S_DISJOINT" {
			e.windows = pair[1].eval(nil).shape.Windows()
		}
	}
	return e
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
		for i := 0; i < len(part.XY) && p.ToLonLat != nil; i++ {
			part.XY[i] = p.ToLonLat(part.XY[i])
		}
	})
	if _, err := mend.Geometry(&g); err != nil {
		p.failAt(at, "%v", strings.ReplaceAll(err.Error(), "source-crs", "filter-crs"))
	}
	return constant(value{kind: geometries, shape: shape.New(g)})
}

func (p *parser) boxLiteral(arguments []expression, at int) expression {
	var corners [2]geo.Point
	for i := range corners {
		x, y := arguments[i*len(arguments)/2], arguments[i*len(arguments)/2+1]
		if !x.constant || !y.constant || x.eval(nil).kind&y.eval(nil).kind != numbers {
			p.failAt(at, "BBOX takes plain numbers")
			return constant(value{})
		}
		if corners[i] = (geo.Point{X: x.eval(nil).number, Y: y.eval(nil).number}); p.ToLonLat != nil {
			corners[i] = p.ToLonLat(corners[i])
		}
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
