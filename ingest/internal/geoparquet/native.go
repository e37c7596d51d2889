package geoparquet

import (
	"math"

	"github.com/parquet-go/parquet-go/format"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

// listDepths is how many lists stand around the positions of each kind.
var listDepths = map[geo.Kind]int{
	geo.KindMultiPoint: 1, geo.KindLineString: 1,
	geo.KindMultiLineString: 2, geo.KindPolygon: 2,
	geo.KindMultiPolygon: 3,
}

// native is a column in GeoArrow's layout: nested lists of positions.
type native struct {
	kind geo.Kind
	// lists has the outermost first.
	lists []*node
	// position is a struct of x, y and perhaps z and m, or else a list of them.
	position   *node
	x, y, z, m *node
}

func newNative(field *node, kind geo.Kind) (_ *native, ok bool) {
	n := &native{kind: kind, position: field}
	for range listDepths[kind] {
		if !n.position.isPlainList() {
			return nil, false
		}
		n.lists = append(n.lists, n.position)
		n.position = n.position.element()
	}
	if n.position.isPlainList() {
		return n, n.position.element().isFloat()
	}
	n.x = n.position.child("x")
	n.y = n.position.child("y")
	n.z = n.position.child("z")
	n.m = n.position.child("m")
	for _, axis := range n.position.children {
		if !axis.isFloat() || axis != n.x && axis != n.y && axis != n.z && axis != n.m {
			return nil, false
		}
	}
	return n, n.x != nil && n.y != nil && !n.position.repeated
}

func (n *node) isPlainList() bool { return n.shape == listShape && !n.repeated && n.element() != nil }

func (n *node) isFloat() bool {
	return n.shape == leafShape && !n.repeated && (n.physical == format.Double || n.physical == format.Float)
}

// read takes a geometry that is not null.
func (n *native) read(r *row, g *geo.Geometry) {
	g.Reset(n.kind)
	r.measures = n.m != nil
	n.readPart(r, g, n.lists)
	r.warnOfLosses(false, r.measures)
}

// readPart reads the outermost of some lists, or with none a position. It leaves out parts that are empty.
func (n *native) readPart(r *row, g *geo.Geometry, lists []*node) {
	if len(lists) == 0 {
		n.readPosition(r, g)
		return
	}
	before := len(g.XY)
	items := lists[0].children[0]
	for more := !r.skipAbsent(items); more; more = r.goesOn(items) {
		if !r.skipAbsent(items.children[0]) {
			n.readPart(r, g, lists[1:])
		}
	}
	switch {
	case len(g.XY) == before || n.kind == geo.KindMultiPoint:
	case len(lists) == 1:
		g.EndPath()
	case len(lists) == 2 && n.kind != geo.KindMultiLineString:
		g.EndPolygon()
	}
}

func (n *native) readPosition(r *row, g *geo.Geometry) {
	var p geo.Point
	z := math.NaN()
	if n.x == nil {
		p, z = r.interleaved(n.position)
	} else {
		p = geo.Point{X: r.coordinate(n.x), Y: r.coordinate(n.y)}
		if n.z != nil {
			z = r.coordinate(n.z)
		}
		if n.m != nil {
			r.coordinate(n.m)
		}
	}
	if math.IsInf(z, 0) {
		z = math.NaN()
	}
	isEmptyPoint := math.IsNaN(p.X) && math.IsNaN(p.Y) && n.kind.Dimension() == 0
	if len(g.XY) == geo.MaxVertices {
		r.fail(fault.New(fault.ErrTooLarge, "the geometry has over %d positions", geo.MaxVertices))
	} else if !isEmptyPoint {
		g.Add(p, z)
	}
}

func (r *row) interleaved(list *node) (_ geo.Point, z float64) {
	items := list.children[0]
	axes := [4]float64{2: math.NaN()}
	count := 0
	for more := !r.skipAbsent(items); more; more = r.goesOn(items) {
		axes[min(count, 3)] = r.coordinate(items.children[0])
		count++
	}
	if count < 2 || count > 4 {
		r.fail(fault.Invalid("a position has %d numbers", count))
	}
	if count == 4 {
		r.measures = true
	} else if items.children[0].name == "xym" {
		r.measures = true
		axes[2] = math.NaN()
	}
	return geo.Point{X: axes[0], Y: axes[1]}, axes[2]
}

// coordinate returns NaN for null.
func (r *row) coordinate(axis *node) float64 {
	if r.skipAbsent(axis) {
		return math.NaN()
	}
	value, _ := r.take(axis)
	return floatOf(axis, value)
}
