package flatgeobuf

import (
	"cmp"
	"math"
	"slices"

	"plat/internal/fault"
	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

const (
	floatBytes    = 8
	positionBytes = 2 * floatBytes
	endBytes      = 4
)

// geometryParser reads one feature's geometry. A simple one has flat arrays, and the others have parts.
type geometryParser struct {
	curves, measures bool
	// vertices counts those of the members that have been read.
	vertices int
}

// typeOf returns a geometry's own type or, if it has none, the one implied.
func typeOf(from table, implied curve.Type) curve.Type {
	return cmp.Or(curve.Type(from.scalar(geometryType, 1)), implied)
}

// parse reads a geometry that is within depth collections.
func (p *geometryParser) parse(from table, t curve.Type, g *geo.Geometry, depth int) error {
	g.Reset(t.Kind())
	switch {
	case t == 0 && !from.has(geometryXY) && !from.has(geometryParts) && depth == 0:
		return nil // Some writers spell null so.
	case g.Kind == geo.KindNone:
		return fault.Invalid("the geometry has the unknown type %d", t)
	case g.Kind != geo.KindCollection:
		return p.add(from, t, g)
	case depth == mend.MaxNesting:
		return mend.TooDeep()
	case len(from.vector(geometryXY, floatBytes)) > 0:
		return fault.Invalid("a %s has coordinates outside its parts", t)
	}
	parts := from.children(geometryParts)
	for i := range parts.count {
		part := parts.get(i)
		var member geo.Geometry
		if err := p.parse(part, typeOf(part, 0), &member, depth+1); err != nil {
			return err
		}
		g.Members = append(g.Members, member)
		p.vertices += len(member.XY)
		if max(p.vertices, len(g.Members)) > geo.MaxVertices {
			return mend.TooManyVertices()
		}
	}
	return nil
}

// add appends the points, paths or polygons of anything but a collection.
func (p *geometryParser) add(from table, t curve.Type, g *geo.Geometry) error {
	if parts := from.children(geometryParts); parts.count > 0 {
		return p.addParts(parts, t, g)
	}
	start := len(g.XY)
	if err := p.addPositions(from, g); err != nil {
		return err
	}
	switch t {
	case curve.Point:
		return checkPoint(g, start)
	case curve.MultiPoint:
		return nil
	case curve.CircularString:
		p.curves = true
		if err := curve.Flatten(g, start); err != nil {
			return err
		}
		g.EndPath()
		return nil
	default:
		return addEnds(from.vector(geometryEnds, endBytes), t, g, start)
	}
}

func (p *geometryParser) addParts(parts tables, t curve.Type, g *geo.Geometry) error {
	implied := [...]curve.Type{curve.Point, curve.LineString, curve.Polygon}[t.Kind().Dimension()]
	if t == curve.CurvePolygon {
		implied = curve.LineString
	}
	start := len(g.XY)
	paths := len(g.Ends)
	for i := range parts.count {
		part := parts.get(i)
		partType := typeOf(part, implied)
		// A multiple within a multiple could nest without end.
		if !t.Holds(partType) {
			return fault.Invalid("a %s has a part of type %d", t, partType)
		}
		section := len(g.XY)
		if err := cmp.Or(p.add(part, partType, g), parts.err); err != nil {
			return err
		}
		if t == curve.CompoundCurve {
			g.Ends = g.Ends[:paths]
			curve.Join(g, start, section)
		}
	}
	switch t {
	case curve.CompoundCurve:
		g.EndPath()
	case curve.CurvePolygon:
		g.EndPolygon()
	default:
	}
	return nil
}

func (p *geometryParser) addPositions(from table, g *geo.Geometry) error {
	xy := from.vector(geometryXY, floatBytes)
	z := from.vector(geometryZ, floatBytes)
	count := len(xy) / positionBytes
	start := len(g.XY)
	switch {
	case len(xy)%positionBytes != 0:
		return fault.Invalid("the geometry has an odd number of coordinates")
	case len(z) > 0 && len(z) != count*floatBytes:
		return fault.Invalid("the geometry has %d positions but %d heights", count, len(z)/floatBytes)
	case start+count > geo.MaxVertices:
		return mend.TooManyVertices()
	}
	for _, field := range [...]int{geometryM, geometryT, geometryTM} {
		p.measures = p.measures || len(from.vector(field, floatBytes)) > 0
	}
	g.XY = slices.Grow(g.XY, count)
	if len(z) == 0 && g.Z == nil {
		g.XY = g.XY[:start+count]
		added := g.XY[start:]
		for i := range added {
			added[i] = position(xy, i)
		}
		return nil
	}
	for i := range count {
		height := math.NaN()
		if len(z) > 0 {
			height = float(z[i*floatBytes:])
		}
		g.Add(position(xy, i), height)
	}
	return nil
}

func position(xy []byte, i int) geo.Point {
	pair := xy[i*positionBytes:][:positionBytes]
	return geo.Point{X: float(pair), Y: float(pair[floatBytes:])}
}

// checkPoint takes two NaNs for an empty point, as WKB does.
func checkPoint(g *geo.Geometry, start int) error {
	added := g.XY[start:]
	if len(added) > 1 {
		return fault.Invalid("a point has %d positions", len(added))
	}
	if len(added) == 1 && math.IsNaN(added[0].X) && math.IsNaN(added[0].Y) {
		g.XY = g.XY[:start]
		if len(g.Z) > start {
			g.Z = g.Z[:start]
		}
		if start == 0 {
			g.Z = nil
		}
	}
	return nil
}

// addEnds divides the positions from start on into paths. With no ends, they are one.
func addEnds(ends []byte, t curve.Type, g *geo.Geometry, start int) error {
	count := int64(len(g.XY) - start)
	if count == 0 {
		return nil
	}
	isOnePath := t == curve.LineString || t == curve.CompoundCurve
	if isOnePath && len(ends) > endBytes {
		return fault.Invalid("a %s is divided into %d lines", t, len(ends)/endBytes)
	}
	// Each ring of a TIN is a triangle of its own.
	endPath := func(end int64) {
		g.Ends = append(g.Ends, int32(start)+int32(end))
		if t == curve.TIN {
			g.EndPolygon()
		}
	}
	var last int64
	for ; len(ends) > endBytes; ends = ends[endBytes:] {
		end := int64(le.Uint32(ends))
		if end < last || end > count {
			return fault.Invalid("a path runs from position %d to %d, of %d", last, end, count)
		}
		endPath(end)
		last = end
	}
	if len(ends) > 0 && int64(le.Uint32(ends)) != count {
		return fault.Invalid("the last path ends at position %d, of %d", le.Uint32(ends), count)
	}
	endPath(count)
	if t != curve.TIN && t.Kind().Dimension() == 2 {
		g.EndPolygon()
	}
	return nil
}
