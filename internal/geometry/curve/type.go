package curve

import (
	"strings"

	"plat/internal/geometry/geo"
)

// Type is a geometry type of SQL/MM, straight or curved, numbered as in WKB and FlatGeobuf.
type Type uint32

// The types. Numbers 13 and 14 are abstract, and no geometry has them.
const (
	Point              Type = 1
	LineString         Type = 2
	Polygon            Type = 3
	MultiPoint         Type = 4
	MultiLineString    Type = 5
	MultiPolygon       Type = 6
	GeometryCollection Type = 7
	CircularString     Type = 8
	CompoundCurve      Type = 9
	CurvePolygon       Type = 10
	MultiCurve         Type = 11
	MultiSurface       Type = 12
	PolyhedralSurface  Type = 15
	TIN                Type = 16
	Triangle           Type = 17
)

var types = [...]struct {
	name string
	kind geo.Kind
}{
	Point:              {"POINT", geo.KindPoint},
	LineString:         {"LINESTRING", geo.KindLineString},
	Polygon:            {"POLYGON", geo.KindPolygon},
	MultiPoint:         {"MULTIPOINT", geo.KindMultiPoint},
	MultiLineString:    {"MULTILINESTRING", geo.KindMultiLineString},
	MultiPolygon:       {"MULTIPOLYGON", geo.KindMultiPolygon},
	GeometryCollection: {"GEOMETRYCOLLECTION", geo.KindCollection},
	CircularString:     {"CIRCULARSTRING", geo.KindLineString},
	CompoundCurve:      {"COMPOUNDCURVE", geo.KindLineString},
	CurvePolygon:       {"CURVEPOLYGON", geo.KindPolygon},
	MultiCurve:         {"MULTICURVE", geo.KindMultiLineString},
	MultiSurface:       {"MULTISURFACE", geo.KindMultiPolygon},
	PolyhedralSurface:  {"POLYHEDRALSURFACE", geo.KindMultiPolygon},
	TIN:                {"TIN", geo.KindMultiPolygon},
	Triangle:           {"TRIANGLE", geo.KindPolygon},
}

// ParseType looks up a type's name, in any letter case. It returns 0 for any other word.
func ParseType(name string) Type {
	for t := Point; t <= Triangle; t++ {
		if name != "" && len(name) == len(types[t].name) && strings.EqualFold(name, types[t].name) {
			return t
		}
	}
	return 0
}

// TypeOf returns the straight type of a kind, or 0 for geo.KindNone.
func TypeOf(kind geo.Kind) Type {
	for t := Point; t <= GeometryCollection; t++ {
		if types[t].kind == kind {
			return t
		}
	}
	return 0
}

// Kind returns what the type becomes once its arcs are lines, or geo.KindNone if there is no such type.
func (t Type) Kind() geo.Kind {
	if t > Triangle {
		return geo.KindNone
	}
	return types[t].kind
}

// String returns the type's name in WKT, or "" if there is no such type.
func (t Type) String() string {
	if t > Triangle {
		return ""
	}
	return types[t].name
}

// Holds reports whether a geometry of type t may have a part of the given type. A curved type
// may stand in a straight one, as some programs write it so and the meaning is plain.
func (t Type) Holds(part Type) bool {
	switch t {
	case GeometryCollection:
		return part.Kind() != geo.KindNone
	case MultiPoint:
		return part == Point
	case CompoundCurve:
		return part == LineString || part == CircularString
	case MultiLineString, MultiCurve, CurvePolygon:
		return part.Kind() == geo.KindLineString
	case MultiPolygon, MultiSurface, PolyhedralSurface, TIN:
		return part.Kind() == geo.KindPolygon
	default:
		return false
	}
}
