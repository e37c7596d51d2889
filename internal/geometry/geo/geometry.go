// Package geo is the geometry model that every other package shares: flat
// arrays that a stored page can lend out without copying.
package geo

import (
	"math"
	"strings"
)

// MaxVertices is the most positions in one feature.
const MaxVertices = 10_000_000

// Point is a position: longitude and latitude in degrees, once ingested.
type Point struct {
	X, Y float64
}

// Kind is a GeoJSON geometry type. Its values are part of the stored format.
type Kind uint8

// The kinds. KindNone is a feature's null geometry.
const (
	KindNone Kind = iota
	KindPoint
	KindMultiPoint
	KindLineString
	KindMultiLineString
	KindPolygon
	KindMultiPolygon
	KindCollection
)

var kindNames = [...]string{
	"None", "Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection",
}

// String returns the kind's name in GeoJSON.
func (k Kind) String() string { return kindNames[k] }

// ParseKind looks up a GeoJSON or WKT type name, in any letter case. It returns KindNone for any other.
func ParseKind(name string) Kind {
	for kind := KindPoint; kind <= KindCollection; kind++ {
		if len(name) == len(kindNames[kind]) && strings.EqualFold(name, kindNames[kind]) {
			return kind
		}
	}
	return KindNone
}

// Dimension is 0 for points, 1 for lines, 2 for polygons and -1 for the rest.
func (k Kind) Dimension() int {
	if k == KindNone || k == KindCollection {
		return -1
	}
	return int(k-1) / 2
}

// Geometry is any geometry. The zero value is the null geometry.
//
// A path is a line or a ring. A line has at least 2 positions; a ring has at
// least 4 and its last repeats its first; no path or polygon is empty. An empty
// geometry has a Kind and no positions. X and Y are finite.
//
// A Geometry that has been handed on is read-only: its arrays may be shared.
type Geometry struct {
	Kind Kind
	// XY holds every position, path after path.
	XY []Point
	// Z is nil, or parallel to XY with NaN where a position has no height.
	Z []float64
	// Ends holds the end of each path in XY. Points have none.
	Ends []int32
	// Polygons holds the end of each polygon in Ends; its first ring is the shell.
	Polygons []int32
	// Members is set for KindCollection alone, which uses no other array.
	Members []Geometry
}

// PathRange returns where path i starts and ends in XY.
func (g *Geometry) PathRange(i int) (start, end int) { return span(g.Ends, i) }

// Path returns the positions of line or ring i.
func (g *Geometry) Path(i int) []Point {
	start, end := g.PathRange(i)
	return g.XY[start:end]
}

// Rings returns the paths of polygon i: the shell is path first, and the holes follow up to end.
func (g *Geometry) Rings(i int) (first, end int) { return span(g.Polygons, i) }

func span(ends []int32, i int) (start, end int) {
	if i > 0 {
		start = int(ends[i-1])
	}
	return start, int(ends[i])
}

// EndPath makes a path of the positions appended since the last one.
func (g *Geometry) EndPath() { g.Ends = append(g.Ends, int32(len(g.XY))) }

// EndPolygon makes a polygon of the rings ended since the last one.
func (g *Geometry) EndPolygon() { g.Polygons = append(g.Polygons, int32(len(g.Ends))) }

// AppendPath adds path i of another geometry, which must have heights if and only if g does.
func (g *Geometry) AppendPath(from *Geometry, i int) {
	start, end := from.PathRange(i)
	g.XY = append(g.XY, from.XY[start:end]...)
	if from.Z != nil {
		g.Z = append(g.Z, from.Z[start:end]...)
	}
	g.EndPath()
}

// Add appends a position; z is NaN if it has no height.
func (g *Geometry) Add(p Point, z float64) {
	if g.Z != nil || !math.IsNaN(z) {
		for len(g.Z) < len(g.XY) {
			g.Z = append(g.Z, math.NaN())
		}
		g.Z = append(g.Z, z)
	}
	g.XY = append(g.XY, p)
}

// Height returns the height of position i, or NaN.
func (g *Geometry) Height(i int) float64 {
	if g.Z == nil {
		return math.NaN()
	}
	return g.Z[i]
}

// Reset empties the geometry and keeps its arrays for the next.
func (g *Geometry) Reset(kind Kind) {
	*g = Geometry{Kind: kind, XY: g.XY[:0], Ends: g.Ends[:0], Polygons: g.Polygons[:0]}
}

// Vertices counts the positions, those of members included.
func (g *Geometry) Vertices() int {
	n := len(g.XY)
	for i := range g.Members {
		n += g.Members[i].Vertices()
	}
	return n
}

// Bounds returns the smallest box around the geometry, which is empty if it has no positions.
func (g *Geometry) Bounds() Box {
	b := BoxOf(g.XY)
	for i := range g.Members {
		b = b.Union(g.Members[i].Bounds())
	}
	return b
}

// Each calls visit on g or, for a collection, on every member at any depth
// that is not itself a collection.
func (g *Geometry) Each(visit func(*Geometry)) {
	if g.Kind != KindCollection {
		visit(g)
	}
	for i := range g.Members {
		g.Members[i].Each(visit)
	}
}
