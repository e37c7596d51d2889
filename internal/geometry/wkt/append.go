package wkt

import (
	"math"
	"strings"

	"plat/internal/geometry/geo"
)

// Append appends a geometry's WKT, or nothing for the null geometry. WKT cannot
// mix 2D and 3D, so where only some positions have a height the rest get 0.
func Append(dst []byte, g *geo.Geometry) []byte {
	if g.Kind == geo.KindNone {
		return dst
	}
	w := writer{out: dst, g: g}
	w.out = append(w.out, strings.ToUpper(g.Kind.String())...)
	if g.Z != nil {
		w.out = append(w.out, " Z"...)
	}
	w.out = append(w.out, ' ')
	if len(g.XY)+len(g.Members) == 0 {
		return append(w.out, "EMPTY"...)
	}
	switch g.Kind {
	case geo.KindPoint, geo.KindLineString:
		w.list(0, len(g.XY), w.position)
	case geo.KindMultiPoint:
		w.list(0, len(g.XY), func(i int) { w.list(i, i+1, w.position) })
	case geo.KindMultiLineString, geo.KindPolygon:
		w.list(0, len(g.Ends), w.path)
	case geo.KindMultiPolygon:
		w.list(0, len(g.Polygons), func(i int) {
			first, end := g.Rings(i)
			w.list(first, end, w.path)
		})
	default:
		w.list(0, len(g.Members), func(i int) { w.out = Append(w.out, &g.Members[i]) })
	}
	return w.out
}

type writer struct {
	out []byte
	g   *geo.Geometry
}

func (w *writer) list(from, to int, element func(int)) {
	w.out = append(w.out, '(')
	for i := from; i < to; i++ {
		if i > from {
			w.out = append(w.out, ',')
		}
		element(i)
	}
	w.out = append(w.out, ')')
}

func (w *writer) path(i int) {
	start, end := w.g.PathRange(i)
	w.list(start, end, w.position)
}

func (w *writer) position(i int) {
	p := w.g.XY[i]
	w.out = geo.AppendNumber(w.out, p.X)
	w.out = append(w.out, ' ')
	w.out = geo.AppendNumber(w.out, p.Y)
	if z := w.g.Height(i); !math.IsNaN(z) {
		w.out = append(w.out, ' ')
		w.out = geo.AppendNumber(w.out, z)
	} else if w.g.Z != nil {
		w.out = append(w.out, " 0"...)
	}
}
