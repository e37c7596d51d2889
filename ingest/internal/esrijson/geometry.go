package esrijson

import (
	"errors"
	"math"
	"slices"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// members are those of a geometry object.
type members struct {
	// kind is told by the names alone. An envelope is a polygon with no array.
	kind geo.Kind
	// array is the offset of the points, paths or rings, or 0, and readAs the dimensions that they were read with.
	array  int
	readAs dimensions
	// The numbers are NaN unless given.
	point geo.Point
	z, m  float64
	box   geo.Box
	// unknown is set by a member that no geometry has.
	unknown bool
}

// readGeometry reads a geometry object, or null. An empty one has no positions.
func (p *parser) readGeometry() {
	p.geometry.Reset(geo.KindNone)
	if p.Literal("null") {
		return
	}
	start := p.At
	nan := math.NaN()
	o := members{point: geo.Point{X: nan, Y: nan}, z: nan, m: nan, box: geo.Box{MinX: nan, MinY: nan, MaxX: nan, MaxY: nan}}
	p.dimensions = p.set.dimensions
	for more := p.Enter('{'); more; more = p.More('{') {
		p.readMember(&o)
	}
	switch {
	case p.Err != nil:
	case o.array > 0 && o.readAs != p.dimensions:
		end := p.At
		p.At = o.array
		p.readArray(&o, o.kind)
		p.At = end
	case o.array > 0:
	case o.kind == geo.KindPoint:
		p.geometry.Kind = geo.KindPoint
		p.geometry.Add(p.set.transform.Apply(o.point), o.z)
		p.noteMeasure(o.m)
	case o.kind == geo.KindPolygon:
		p.setEnvelope(o.box)
	case o.unknown:
		p.At = start
		p.Fail(`the geometry has none of "x", "points", "paths", "rings" and "xmin"`)
	}
}

func (p *parser) readMember(o *members) {
	number := func(into *float64, kind geo.Kind) {
		*into = p.Coordinate()
		if o.array == 0 {
			o.kind = kind
		}
	}
	switch string(props.Value(p.Name()).Text()) {
	case "x":
		number(&o.point.X, geo.KindPoint)
	case "y":
		number(&o.point.Y, geo.KindPoint)
	case "z":
		o.z = p.Coordinate()
	case "m":
		o.m = p.Coordinate()
	case "xmin":
		number(&o.box.MinX, geo.KindPolygon)
	case "ymin":
		number(&o.box.MinY, geo.KindPolygon)
	case "xmax":
		number(&o.box.MaxX, geo.KindPolygon)
	case "ymax":
		number(&o.box.MaxY, geo.KindPolygon)
	case "points":
		p.readArray(o, geo.KindMultiPoint)
	case "paths", "curvePaths":
		p.readArray(o, geo.KindMultiLineString)
	case "rings", "curveRings":
		p.readArray(o, geo.KindPolygon)
	case "hasZ":
		p.hasZ = string(p.Skip()) == "true"
	case "hasM":
		p.hasM = string(p.Skip()) == "true"
	case "spatialReference":
		p.readReference()
	default:
		o.unknown = true
		p.Skip()
	}
}

func (p *parser) readReference() {
	p.Peek()
	start := p.At
	reference := p.Skip()
	if p.Err != nil || p.batch.SourceCRS != nil {
		return
	}
	if string(reference) != p.lastReference {
		system, err := ParseReference(reference, &p.batch.Warnings)
		if err != nil {
			kind := fault.ErrInvalid
			if errors.Is(err, crs.ErrWrongSystem) {
				kind = crs.ErrWrongSystem
			}
			p.At = start
			p.FailAs(kind, err)
			return
		}
		p.lastReference = string(reference)
		p.lastCRS = system
	}
	p.ownCRS = p.lastCRS
}

// readArray reads points, paths or rings in place of any that came before, unless there are none.
func (p *parser) readArray(o *members, kind geo.Kind) {
	if p.Literal("null") {
		return
	}
	start := p.At
	if !p.Enter('[') {
		return
	}
	o.kind = kind
	o.array = start
	o.readAs = p.dimensions
	g := &p.geometry
	g.Reset(kind)
	p.Measures = false
	p.padded = false
	var sum geo.Point
	for more := true; more; more = p.More('[') {
		if kind == geo.KindMultiPoint {
			p.readVertex(&sum)
		} else {
			p.readPath()
		}
	}
	if kind == geo.KindMultiLineString && len(g.Ends) == 1 {
		g.Kind = geo.KindLineString
	}
}

// readPath skips an empty path, and pads a short one: editors leave both behind.
func (p *parser) readPath() {
	g := &p.geometry
	start := len(g.XY)
	var sum geo.Point
	for more := p.Enter('['); more; more = p.More('[') {
		if p.Peek() == '{' && len(g.XY) > start {
			p.readCurve()
		} else {
			p.readVertex(&sum)
		}
	}
	if jsonfile.Pad(g, start, g.Kind.Dimension()+1) {
		p.padded = true
	}
	if len(g.XY) > start {
		g.EndPath()
	}
}

// readVertex adds a position. If it is quantised, it is a step from the last, and sum has those before it.
func (p *parser) readVertex(sum *geo.Point) {
	xy, z := p.readPosition()
	if p.set.transform != nil {
		sum.X += xy.X
		sum.Y += xy.Y
		xy = p.set.transform.Apply(*sum)
	}
	p.geometry.Add(xy, z)
	p.CountVertices(len(p.geometry.XY))
}

// readPosition takes a third number for a height unless it is said to be a measure.
func (p *parser) readPosition() (xy geo.Point, z float64) {
	xy, z, m := p.Position()
	if p.hasM && !p.hasZ && math.IsNaN(m) {
		z, m = m, z
	}
	p.noteMeasure(m)
	return xy, z
}

func (p *parser) noteMeasure(m float64) {
	if m != 0 && !math.IsNaN(m) {
		p.Measures = true
	}
}

func (p *parser) setEnvelope(box geo.Box) {
	if math.IsNaN(box.MinX + box.MinY + box.MaxX + box.MaxY) {
		return
	}
	g := &p.geometry
	g.Kind = geo.KindPolygon
	for _, corner := range [...]geo.Point{
		{X: box.MinX, Y: box.MinY}, {X: box.MaxX, Y: box.MinY}, {X: box.MaxX, Y: box.MaxY}, {X: box.MinX, Y: box.MaxY},
		{X: box.MinX, Y: box.MinY},
	} {
		g.Add(p.set.transform.Apply(corner), math.NaN())
	}
	g.EndPath()
	p.batch.BoxCrosses = box.MinX > box.MaxX
}

// nestRings makes polygons of the geometry's rings by containment, whatever their order or winding.
func (p *parser) nestRings() error {
	g := &p.geometry
	if p.padded {
		p.batch.Warn(chunk.Padded)
	}
	if g.Kind != geo.KindPolygon {
		return nil
	}
	g.EndPolygon()
	if !isFinite(g.XY) {
		return nil
	}
	return p.batch.Nest(g)
}

func isFinite(points []geo.Point) bool {
	for _, point := range points {
		if sum := point.X + point.Y; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return false
		}
	}
	return true
}

// lacksSome reports whether some positions are missing, but not all.
func lacksSome(points []geo.Point) bool {
	isThere := func(point geo.Point) bool { return !math.IsNaN(point.X + point.Y) }
	return !isFinite(points) && slices.ContainsFunc(points, isThere)
}
