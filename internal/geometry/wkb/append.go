package wkb

import (
	"encoding/binary"
	"math"

	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
)

// Append appends a geometry as little-endian ISO WKB, or nothing for the null geometry. WKB cannot
// mix 2D and 3D, so where only some positions have a height the rest get NaN, which Read takes for none.
func Append(dst []byte, g *geo.Geometry) []byte {
	w := writer{out: dst, z: HasHeights(g)}
	w.geometry(g)
	return w.out
}

// HasHeights reports whether Append writes a geometry with Z.
func HasHeights(g *geo.Geometry) bool {
	for i := range g.Members {
		if HasHeights(&g.Members[i]) {
			return true
		}
	}
	return len(g.Z) > 0
}

type writer struct {
	out []byte
	z   bool
}

func (w *writer) geometry(g *geo.Geometry) {
	if g.Kind == geo.KindNone {
		return
	}
	w.header(curve.TypeOf(g.Kind))
	switch g.Kind {
	case geo.KindPoint:
		w.point(g)
	case geo.KindMultiPoint:
		w.uint32(len(g.XY))
		for i := range g.XY {
			w.header(curve.Point)
			w.positions(g, i, i+1)
		}
	case geo.KindLineString:
		w.uint32(len(g.XY))
		w.positions(g, 0, len(g.XY))
	case geo.KindMultiLineString:
		w.uint32(len(g.Ends))
		for i := range g.Ends {
			w.header(curve.LineString)
			w.path(g, i)
		}
	case geo.KindPolygon:
		w.rings(g, 0, len(g.Ends))
	case geo.KindMultiPolygon:
		w.uint32(len(g.Polygons))
		for i := range g.Polygons {
			first, end := g.Rings(i)
			w.header(curve.Polygon)
			w.rings(g, first, end)
		}
	default:
		w.uint32(len(g.Members))
		for i := range g.Members {
			w.geometry(&g.Members[i])
		}
	}
}

func (w *writer) header(t curve.Type) {
	code := int(t)
	if w.z {
		code += isoZ
	}
	w.out = append(w.out, littleEndian)
	w.uint32(code)
}

func (w *writer) uint32(n int) { w.out = binary.LittleEndian.AppendUint32(w.out, uint32(n)) }

// quietNaN is the NaN that GeoPackage prescribes for an empty point. Go's own has another bit set.
const quietNaN = 0x7ff8 << 48

func (w *writer) float(v float64) {
	bits := math.Float64bits(v)
	if math.IsNaN(v) {
		bits = quietNaN
	}
	w.out = binary.LittleEndian.AppendUint64(w.out, bits)
}

func (w *writer) point(g *geo.Geometry) {
	if len(g.XY) == 0 {
		g = &geo.Geometry{XY: []geo.Point{{X: math.NaN(), Y: math.NaN()}}}
	}
	w.positions(g, 0, 1)
}

func (w *writer) rings(g *geo.Geometry, first, end int) {
	w.uint32(end - first)
	for i := first; i < end; i++ {
		w.path(g, i)
	}
}

func (w *writer) path(g *geo.Geometry, i int) {
	start, end := g.PathRange(i)
	w.uint32(end - start)
	w.positions(g, start, end)
}

func (w *writer) positions(g *geo.Geometry, start, end int) {
	for i := start; i < end; i++ {
		w.float(g.XY[i].X)
		w.float(g.XY[i].Y)
		if w.z {
			w.float(g.Height(i))
		}
	}
}
