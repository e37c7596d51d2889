// Package wkt reads and writes geometries as Well-Known Text.
package wkt

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"plat/internal/fault"
	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

// Parser reads one geometry from Text at At. The result is as written: pass it through mend.
// Arcs become lines, and triangles and surfaces become polygons.
type Parser struct {
	Text string
	At   int
	// Context, unless nil, ends the reading of a long geometry early.
	Context context.Context
	// Measures is set once an M value has been left out.
	Measures bool
	// Curves is set once an arc has become a line.
	Curves bool

	err      error
	vertices int
	// noZ is set where a third number is a measure.
	noZ bool
}

// Parse reads a text that is exactly one geometry.
func Parse(text string) (geo.Geometry, error) { return (&Parser{Text: text}).Whole() }

// Whole reads a geometry that must end the text.
func (p *Parser) Whole() (geo.Geometry, error) {
	g := p.geometry(0)
	p.skipSpace()
	if p.At < len(p.Text) {
		p.fail("nothing more")
	}
	return g, p.err
}

// Prefix reads a geometry and leaves At just past it.
func (p *Parser) Prefix() (geo.Geometry, error) {
	g := p.geometry(0)
	return g, p.err
}

// KindAt returns the kind of geometry that a text starts with, or KindNone.
func KindAt(text string) geo.Kind {
	p := Parser{Text: text}
	kind := p.typeName().Kind()
	if !p.take('(') && !strings.EqualFold(p.word(), "EMPTY") {
		return geo.KindNone
	}
	return kind
}

// fail stops with what was wanted and what is there.
func (p *Parser) fail(wanted string) {
	if p.err != nil {
		return
	}
	found := "the end"
	if p.At < len(p.Text) {
		found = fmt.Sprintf("%.16q", p.Text[p.At:])
	}
	character := utf8.RuneCountInString(p.Text[:p.At]) + 1
	p.stop(fault.Invalid("the WKT needs %s at character %d, but has %s", wanted, character, found))
}

// stop keeps the first error, and moves to the end so that every loop stops.
func (p *Parser) stop(err error) {
	if p.err == nil {
		p.err = err
	}
	p.At = len(p.Text)
}

func (p *Parser) skipSpace() {
	for p.At < len(p.Text) && p.Text[p.At] <= ' ' {
		p.At++
	}
}

func (p *Parser) take(c byte) bool {
	p.skipSpace()
	found := p.At < len(p.Text) && p.Text[p.At] == c
	if found {
		p.At++
	}
	return found
}

func (p *Parser) word() string {
	p.skipSpace()
	start := p.At
	for p.At < len(p.Text) && isLetter(p.Text[p.At]) {
		p.At++
	}
	return p.Text[start:p.At]
}

// isLetter folds the case of an ASCII letter; a byte below 'a' wraps round to a large one.
func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }

// typeName reads a type with any Z, M or ZM, whether or not a space comes between.
// It stays at a word that is no type, and returns 0.
func (p *Parser) typeName() curve.Type {
	p.skipSpace()
	start := p.At
	name := strings.ToUpper(p.word())
	base := strings.TrimRight(name, "ZM")
	t := curve.ParseType(base)
	if t == 0 {
		p.At = start
		return t
	}
	tag := name[len(base):]
	if tag == "" {
		before := p.At
		tag = strings.ToUpper(p.word())
		if tag != "Z" && tag != "M" && tag != "ZM" {
			p.At = before
		}
	}
	p.noZ = tag == "M"
	return t
}

// partType reads the type of a part of a curved geometry, which may be left out if it is the plain one.
func (p *Parser) partType(whole, plain curve.Type) curve.Type {
	p.skipSpace()
	start := p.At
	noZ := p.noZ
	t := p.typeName()
	p.noZ = p.noZ || noZ
	if t == 0 {
		return plain
	}
	if !whole.Holds(t) {
		p.At = start
		p.fail("a part of a " + whole.String())
		return plain
	}
	return t
}

func (p *Parser) geometry(depth int) (g geo.Geometry) {
	t := p.typeName()
	g.Kind = t.Kind()
	switch g.Kind {
	case geo.KindNone:
		p.fail("POINT, LINESTRING, POLYGON, one of their MULTI or curved forms or GEOMETRYCOLLECTION")
	case geo.KindCollection:
		if depth == mend.MaxNesting {
			p.stop(mend.TooDeep())
		}
		p.list(func() { g.Members = append(g.Members, p.geometry(depth+1)) })
	default:
		p.body(&g, t)
	}
	return g
}

// body appends what follows the name of any type but a collection.
func (p *Parser) body(g *geo.Geometry, t curve.Type) {
	switch t {
	case curve.Point:
		p.point(g)
	case curve.MultiPoint:
		p.list(func() {
			if p.startsNumber() {
				p.position(g)
			} else {
				p.point(g)
			}
		})
	case curve.LineString, curve.CircularString:
		p.section(g, t)
		g.EndPath()
	case curve.CompoundCurve:
		p.compound(g)
		g.EndPath()
	case curve.MultiLineString:
		p.list(func() { p.body(g, curve.LineString) })
	case curve.MultiCurve:
		p.list(func() { p.body(g, p.partType(t, curve.LineString)) })
	case curve.Polygon, curve.Triangle:
		p.list(func() { p.body(g, curve.LineString) })
		g.EndPolygon()
	case curve.CurvePolygon:
		p.list(func() { p.body(g, p.partType(t, curve.LineString)) })
		g.EndPolygon()
	case curve.MultiSurface:
		p.list(func() { p.body(g, p.partType(t, curve.Polygon)) })
	default:
		p.list(func() { p.body(g, curve.Polygon) })
	}
}

func (p *Parser) compound(g *geo.Geometry) {
	pathStart := len(g.XY)
	p.list(func() {
		sectionStart := len(g.XY)
		p.section(g, p.partType(curve.CompoundCurve, curve.LineString))
		curve.Join(g, pathStart, sectionStart)
	})
}

// section appends the positions of a line or a circular string.
func (p *Parser) section(g *geo.Geometry, t curve.Type) {
	start := len(g.XY)
	p.list(func() { p.position(g) })
	given := len(g.XY)
	if t != curve.CircularString || given == start || p.err != nil {
		return
	}
	p.Curves = true
	if err := curve.Flatten(g, start); err != nil {
		p.stop(err)
	}
	p.vertices += len(g.XY) - given
	if p.vertices > geo.MaxVertices {
		p.stop(mend.TooManyVertices())
	}
}

// open reads "(" and reports true, or reads EMPTY.
func (p *Parser) open() bool {
	if p.take('(') {
		return true
	}
	start := p.At
	if !strings.EqualFold(p.word(), "EMPTY") {
		p.At = start
		p.fail("'(' or EMPTY")
	}
	return false
}

func (p *Parser) list(element func()) {
	if !p.open() {
		return
	}
	element()
	for p.take(',') {
		element()
	}
	if !p.take(')') {
		p.fail("',' or ')'")
	}
}

func (p *Parser) point(g *geo.Geometry) {
	if !p.open() {
		return
	}
	p.position(g)
	if !p.take(')') {
		p.fail("')'")
	}
}

func (p *Parser) startsNumber() bool {
	p.skipSpace()
	return p.At < len(p.Text) && strings.IndexByte("0123456789-+.", p.Text[p.At]) >= 0
}

func (p *Parser) position(g *geo.Geometry) {
	x := p.number()
	y := p.number()
	z := math.NaN()
	if !p.noZ && p.startsNumber() {
		z = p.number()
	}
	if p.startsNumber() {
		p.number()
		p.Measures = true
	}
	g.Add(geo.Point{X: x, Y: y}, z)
	p.vertices++
	if p.vertices > geo.MaxVertices {
		p.stop(mend.TooManyVertices())
	}
	if p.vertices%mend.VerticesPerCheck == 0 && p.Context != nil && p.Context.Err() != nil {
		p.stop(p.Context.Err())
	}
}

func (p *Parser) number() float64 {
	p.skipSpace()
	end := p.At
	for end < len(p.Text) && strings.IndexByte("0123456789-+.eE", p.Text[end]) >= 0 {
		end++
	}
	v, err := strconv.ParseFloat(p.Text[p.At:end], 64)
	if err != nil {
		p.fail("a number")
		return 0
	}
	p.At = end
	return v
}
