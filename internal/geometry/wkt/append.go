package wkt

import (
	"math"
	"strings"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
)

// Append appends a geometry's WKT, or nothing for the null geometry. WKT cannot
// mix 2D and 3D, so where only some positions have a height the rest get 0.
func Append(dst []byte, g *geo.Geometry) []byte {
	w := writer{out: dst}
	w.geometry(g)
	return w.out
}

// AppendPausing is Append for a huge geometry. Now and then it hands the text so far to
// pause, and goes on with the buffer that comes back, or stops with the error.
func AppendPausing(dst []byte, g *geo.Geometry, pause func([]byte) ([]byte, error)) ([]byte, error) {
	w := writer{out: dst, pause: pause}
	w.geometry(g)
	return w.out, w.err
}

func (w *writer) geometry(g *geo.Geometry) {
	if g.Kind == geo.KindNone {
		return
	}
	w.g = g
	w.out = append(w.out, strings.ToUpper(g.Kind.String())...)
	if g.Z != nil {
		w.out = append(w.out, " Z"...)
	}
	w.out = append(w.out, ' ')
	if len(g.XY)+len(g.Members) == 0 {
		w.out = append(w.out, "EMPTY"...)
		return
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
		w.list(0, len(g.Members), func(i int) { w.geometry(&g.Members[i]) })
	}
}

type writer struct {
	out []byte
	// g is the member that is being written.
	g *geo.Geometry

	pause   func([]byte) ([]byte, error)
	written int
	err     error
}

func (w *writer) list(from, to int, element func(int)) {
	w.out = append(w.out, '(')
	for i := from; i < to && w.err == nil; i++ {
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
	w.written++
	if w.pause != nil && w.written%mend.VerticesPerCheck == 0 {
		w.out, w.err = w.pause(w.out)
	}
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
