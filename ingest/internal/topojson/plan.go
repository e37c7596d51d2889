package topojson

import (
	"bytes"
	"math"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/internal/geometry/geo"
	"plat/internal/jsonscan"
	"plat/internal/props"
)

// plan is a feature whose arcs have been found, but not read.
type plan struct {
	place chunk.Place
	id    features.ID
	notes jsonfile.Notes
	shape shape
	err   error
}

// shape is a geometry that has arcs where lines and rings have positions: Ends counts those.
type shape struct {
	geo.Geometry
	arcs    []arcUse
	members []shape
}

type arcUse struct {
	span
	reversed bool
}

// planner reads geometry objects.
type planner struct {
	jsonfile.Parser
	topology *topology
	// arcBytes is the size of the arcs that the present feature uses, and parts counts its arcs and points.
	arcBytes int64
	parts    int
	// readErr is a failure that is no fault of the file.
	readErr error
}

func (p *planner) plan(element jsonfile.Element) plan {
	p.Reset(element.Text)
	p.Forget()
	p.arcBytes = 0
	p.parts = 0
	made := plan{place: element.Place}
	p.readObject(&made.shape, &made.id)
	if p.Err != nil {
		return plan{place: element.Place, err: p.Failure(element.Place.Offset)}
	}
	made.notes = p.Notes()
	made.notes.Properties = bytes.Clone(made.notes.Properties)
	return made
}

// readObject reads a geometry object. id is nil within a collection that is one feature.
func (p *planner) readObject(s *shape, id *features.ID) {
	// These are offsets, or 0. The type may come after them, so they are read last.
	var arcs, coordinates int
	start := p.At
	for more := p.Enter('{'); more; more = p.More('{') {
		switch name := string(props.Value(p.Name()).Text()); {
		case name == "type":
			s.Kind = p.readKind()
		case name == "arcs":
			arcs = p.At
			p.Skip()
		case name == "coordinates":
			coordinates = p.At
			p.Skip()
		case name == "geometries":
			p.readMembers(s)
		case name == "id" && id != nil:
			*id = p.ReadID()
		case name == "properties" && id != nil:
			p.ReadProperties()
		default:
			p.Skip()
		}
	}
	if p.Err != nil {
		return
	}
	end := p.At
	switch dimension := s.Kind.Dimension(); {
	case dimension >= 0 && p.isNullAt(max(arcs, coordinates)):
		s.Reset(geo.KindPoint)
		s.Add(geo.Point{X: math.NaN(), Y: math.NaN()}, math.NaN())
	case dimension == 0 && coordinates > 0:
		p.At = coordinates
		p.readPoints(s)
	case dimension > 0 && arcs > 0:
		p.At = arcs
		p.readPaths(s)
	case dimension == 0:
		p.At = start
		p.Fail(`a %s needs "coordinates"`, s.Kind)
	case dimension > 0:
		p.At = start
		p.Fail(`a %s needs "arcs"`, s.Kind)
	case s.Kind == geo.KindNone && arcs+coordinates+len(s.members) > 0:
		p.At = start
		p.Fail(`the geometry has no "type"`)
	}
	if p.Err == nil {
		p.At = end
	}
}

// isNullAt takes the offset of a value, or 0.
func (p *planner) isNullAt(offset int) bool {
	s := jsonscan.Scanner{Text: p.Text, At: offset}
	return s.Literal("null")
}

func (p *planner) readKind() geo.Kind {
	if p.Literal("null") {
		return geo.KindNone
	}
	start := p.At
	name := props.Value(p.Quoted()).Text()
	kind := geo.ParseKind(string(name))
	if p.Err == nil && kind == geo.KindNone {
		p.At = start
		p.Fail("the type %.40q is not a TopoJSON geometry's", name)
	}
	return kind
}

func (p *planner) readMembers(s *shape) {
	for more := p.Enter('['); more; more = p.More('[') {
		var member shape
		p.readObject(&member, nil)
		if member.Kind != geo.KindNone {
			s.members = append(s.members, member)
		}
		p.Watch()
	}
}

func (p *planner) readPoints(s *shape) {
	if s.Kind == geo.KindPoint {
		p.readPoint(s)
		return
	}
	for more := p.Enter('['); more; more = p.More('[') {
		p.readPoint(s)
	}
}

func (p *planner) readPoint(s *shape) {
	xy, z, m := p.Position()
	s.Add(p.topology.transform.Apply(xy), z)
	p.Measures = p.Measures || !math.IsNaN(m)
	p.parts++
	p.CountVertices(p.parts)
}

func (p *planner) readPaths(s *shape) {
	switch s.Kind {
	case geo.KindLineString:
		p.readPath(s)
	case geo.KindMultiLineString:
		p.readPathList(s)
	case geo.KindPolygon:
		p.readPathList(s)
		s.EndPolygon()
	default:
		for more := p.Enter('['); more; more = p.More('[') {
			p.readPathList(s)
			s.EndPolygon()
		}
	}
}

func (p *planner) readPathList(s *shape) {
	for more := p.Enter('['); more; more = p.More('[') {
		p.readPath(s)
	}
}

func (p *planner) readPath(s *shape) {
	for more := p.Enter('['); more; more = p.More('[') {
		s.arcs = append(s.arcs, p.readArcNumber())
		p.parts++
		p.CountVertices(p.parts)
	}
	s.Ends = append(s.Ends, int32(len(s.arcs)))
}

func (p *planner) readArcNumber() arcUse {
	p.Peek()
	start := p.At
	written := p.Coordinate()
	number := written
	if written < 0 {
		number = -written - 1
	}
	index := p.topology.arcs
	if number != math.Trunc(number) || number >= float64(index.count()) {
		p.At = start
		p.Fail("there is no arc %v; the topology has %d", written, index.count())
		return arcUse{}
	}
	arc, err := index.find(int64(number))
	if err != nil {
		p.readErr = err
		p.Fail("%v", err)
	}
	p.arcBytes += arc.end - arc.start
	return arcUse{span: arc, reversed: written < 0}
}
