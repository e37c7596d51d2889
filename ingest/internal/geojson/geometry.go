package geojson

import (
	"bytes"
	"cmp"
	"math"

	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/props"
)

// readGeometry reads a geometry object, or null, into g.
func (p *parser) readGeometry(g *geo.Geometry) {
	g.Reset(geo.KindNone)
	if p.Literal("null") {
		return
	}
	start := p.At
	var read, hasMembers, esri bool
	// coordinates is their offset, or 0. Those that come before the type are skipped, and read last.
	var coordinates, coordinatesEnd int
	for more := p.Enter('{'); more; more = p.More('{') {
		switch string(props.Value(p.Name()).Text()) {
		case "type":
			p.readKind(g)
		case "coordinates":
			p.Peek()
			coordinates = p.At
			if g.Kind.Dimension() >= 0 && !read {
				p.readCoordinates(g)
				read = true
			} else {
				p.skipCoordinates()
				coordinatesEnd = p.At
			}
		case "geometries":
			hasMembers = true
			p.readMembers(g)
		case "crs":
			p.own.crs = cmp.Or(p.own.crs, p.readCRS()) // Its members' comes first.
		case "bbox":
			p.own.box = max(p.own.box, p.readBox()) // A collection crosses if any member does.
		case "x", "rings", "paths", "points":
			esri = true
			p.Skip()
		default:
			p.Skip()
		}
	}
	end := p.At
	p.At = start
	switch {
	case p.Err != nil:
	case g.Kind == geo.KindNone && esri:
		p.Fail(esriJSON)
	case g.Kind == geo.KindNone:
		p.Fail(`the geometry has no "type"`)
	case g.Kind == geo.KindCollection && !hasMembers:
		p.Fail(`the GeometryCollection has no "geometries"`)
	case g.Kind != geo.KindCollection && (coordinates == 0 || hasMembers):
		p.Fail(`a %s needs "coordinates", and no "geometries"`, g.Kind)
	case g.Kind != geo.KindCollection && !read:
		p.At = coordinates
		p.readCoordinates(g)
		if p.At < coordinatesEnd {
			p.Unexpected("the end of the coordinates")
		}
	}
	p.At = end
	if p.Err != nil {
		p.At = len(p.Text)
	}
}

func (p *parser) readKind(g *geo.Geometry) {
	p.Peek()
	start := p.At
	name := props.Value(p.Quoted()).Text()
	kind := geo.ParseKind(string(name))
	contradicts := g.Kind != geo.KindNone && g.Kind != kind
	if p.Err == nil && (kind == geo.KindNone || contradicts) {
		p.At = start
		p.Fail("%.40q cannot be this geometry's type; "+
			"GeoJSON has Point, LineString, Polygon, their Multi forms and GeometryCollection", name)
	}
	g.Kind = kind
}

func (p *parser) readMembers(g *geo.Geometry) {
	outer := p.own.crs
	var shared *crs.System
	for more := p.Enter('['); more; more = p.More('[') {
		var member geo.Geometry
		p.own.crs = nil
		p.readGeometry(&member)
		if member.Kind == geo.KindNone {
			continue
		}
		if len(g.Members) > 0 && p.own.crs != shared && p.Err == nil {
			p.Fail(`the members of a GeometryCollection differ in their "crs"; ` +
				`give the collection one, or make each a feature`)
		}
		g.Members = append(g.Members, member)
		shared = p.own.crs
	}
	p.own.crs = cmp.Or(shared, outer)
}

// skipCoordinates passes coordinates that come before their type, as they do
// when keys are sorted. They are read later, so counting brackets will do.
func (p *parser) skipCoordinates() {
	text := p.Text[p.At:]
	if end := bytes.IndexByte(text, '"'); end > 0 && text[0] == '[' {
		text = text[:bytes.LastIndexByte(text[:end], ']')+1]
		balanced := bytes.Count(text, []byte("[")) == bytes.Count(text, []byte("]"))
		if len(text) > 0 && balanced && bytes.IndexByte(text, '}') < 0 {
			p.At += len(text)
			return
		}
	}
	p.Skip()
}

func (p *parser) readCoordinates(g *geo.Geometry) {
	switch g.Kind {
	case geo.KindPoint:
		start := p.At
		empty := p.Literal("[") && p.Literal("]")
		if !empty {
			p.At = start
			p.readPosition(g)
		}
	case geo.KindMultiPoint:
		p.readPositions(g)
	case geo.KindLineString:
		p.readPositions(g)
		g.EndPath()
	case geo.KindMultiLineString:
		p.readPaths(g)
	case geo.KindPolygon:
		p.readPaths(g)
		g.EndPolygon()
	default:
		for more := p.enterArray(g); more; more = p.More('[') {
			p.readPaths(g)
			g.EndPolygon()
		}
	}
}

func (p *parser) enterArray(g *geo.Geometry) bool {
	switch p.Peek() {
	case '[', 0:
	case 'n':
		p.Fail("the %s has null in place of a position or a list of positions", g.Kind)
	default:
		p.Unexpected("'[', as the coordinates of a " + g.Kind.String() + " nest deeper")
	}
	return p.Enter('[')
}

func (p *parser) readPaths(g *geo.Geometry) {
	for more := p.enterArray(g); more; more = p.More('[') {
		p.readPositions(g)
		g.EndPath()
	}
}

func (p *parser) readPositions(g *geo.Geometry) {
	for more := p.enterArray(g); more; more = p.More('[') {
		p.readPosition(g)
		p.vertices++
		if p.vertices > geo.MaxVertices {
			p.FailAs(fault.ErrTooLarge, mend.TooManyVertices())
		}
		p.Watch()
	}
}

func (p *parser) readPosition(g *geo.Geometry) {
	if !p.enterArray(g) {
		p.Fail("a position is empty; it needs a longitude and a latitude")
		return
	}
	x := p.Float()
	if !p.More('[') {
		p.Fail("a position has one number; it needs a longitude and a latitude")
		return
	}
	y := p.Float()
	z := math.NaN()
	for extra := 0; p.More('['); extra++ {
		switch {
		case p.Literal("null") || p.Literal("NaN"):
		case extra == 0:
			z = p.Float()
		default:
			p.Float()
			p.Measures = true
		}
	}
	g.Add(geo.Point{X: x, Y: y}, z)
}
