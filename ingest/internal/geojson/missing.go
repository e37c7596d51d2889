package geojson

import (
	"bytes"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/internal/geometry/geo"
	"plat/internal/jsonscan"
	"plat/internal/props"
)

var quotedCoordinates = chunk.Kind{
	Name:    "quoted-coordinates",
	Message: "Coordinates that were written as strings were read as numbers.",
}

// readFeatureGeometry reads a feature's geometry. Only one that fails is looked at again,
// for coordinates that are missing or in quotes, so sound ones pay nothing for that.
// An empty array of coordinates is sound: it is how GeoJSON writes an empty geometry.
func (p *parser) readFeatureGeometry() {
	before := p.Scanner
	p.readGeometry(&p.geometry)
	// The position that failed is among the vertices. If a sound one came before it, the error stands.
	if p.Err == nil || p.strict || p.geometry.Vertices() > 1 {
		return
	}
	failed := p.Scanner
	p.Scanner = before
	value := p.Skip()
	if p.Err == nil {
		p.missing = isMissing(value)
		p.quoted = !p.missing && p.readUnquoted(value)
	}
	if p.Err != nil || !p.missing && !p.quoted {
		p.Scanner = failed
	}
}

// isMissing reports whether a geometry has no position, and nothing that may have been meant for one.
func isMissing(geometry props.Value) bool {
	if geometry.Type() != props.Object {
		return lacksPosition(&jsonscan.Scanner{Text: geometry}, true)
	}
	var hasCoordinates, hasOthers bool
	for name, value := range props.All(geometry) {
		switch string(name.Text()) {
		case "type":
			if geo.ParseKind(string(value.Text())) == geo.KindNone && !jsonfile.IsNothing(value) {
				return false
			}
		case "geometries":
			hasCoordinates = true
			if !allAreMissing(value) {
				return false
			}
		case "coordinates":
			hasCoordinates = true
			if !lacksPosition(&jsonscan.Scanner{Text: value}, true) {
				return false
			}
		case "bbox", "crs":
		default:
			hasOthers = true
		}
	}
	return hasCoordinates || !hasOthers
}

// allAreMissing is isMissing for the members of a GeometryCollection.
func allAreMissing(members props.Value) bool {
	if members.Type() != props.Array {
		return jsonfile.IsNothing(members)
	}
	s := jsonscan.Scanner{Text: members}
	for more := s.Enter('['); more; more = s.More('[') {
		member := props.Value(s.AppendValue(nil))
		// A collection within is not searched, which would copy the text once for each level.
		if props.Get(member, "geometries") != nil || !isMissing(member) {
			return false
		}
	}
	return true
}

// lacksPosition reads valid JSON, and reports whether every position in it lacks one of its coordinates or both.
func lacksPosition(s *jsonscan.Scanner, outermost bool) bool {
	if s.Peek() != '[' {
		return jsonfile.IsNothing(s.AppendValue(nil))
	}
	var count, numbers int
	for more := s.Enter('['); more; more = s.More('[') {
		count++
		if s.Peek() == '[' {
			if !lacksPosition(s, false) {
				return false
			}
			continue
		}
		switch value := props.Value(s.AppendValue(nil)); {
		case jsonfile.IsNothing(value):
		case !isNumber(value.Text()):
			return false
		case count <= 2:
			numbers++
		}
	}
	// [[1],[2]] is a whole position, wrongly nested.
	return numbers == 0 || numbers == 1 && (count > 1 || outermost)
}

func isNumber(text []byte) bool {
	s := jsonscan.Scanner{Text: text}
	s.Float()
	s.End()
	return s.Err == nil
}

// readUnquoted reads a geometry whose numbers are strings, and reports whether it could. It leaves the scanner be.
func (p *parser) readUnquoted(geometry props.Value) bool {
	var numbers []byte
	inString := false
	for piece := range bytes.SplitSeq(props.Get(geometry, "coordinates"), []byte(`"`)) {
		if inString && !isNumber(piece) {
			return false
		}
		numbers = append(numbers, piece...)
		inString = !inString
	}
	if len(numbers) == 0 {
		return false
	}
	outer := p.Scanner
	p.Reset(props.With(geometry, "coordinates", numbers))
	p.readGeometry(&p.geometry)
	read := p.Err == nil
	p.Scanner = outer
	return read
}
