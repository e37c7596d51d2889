package encode

import (
	"context"
	"math"

	"plat/internal/geometry/geo"
	"plat/internal/geometry/mend"
	"plat/internal/geometry/wkt"
	"plat/internal/store/page"
)

// A geometry of hugeVertices takes a good part of a second to print, so from there on it is printed with pauses.
const (
	hugeVertices = 1 << 21
	hugeBytes    = 16 * hugeVertices
)

// pauser is handed the text so far. It returns the buffer to go on with, or why to stop.
type pauser interface {
	Pause(text []byte) ([]byte, error)
}

// holder is a pauser for text that cannot be sent yet.
type holder struct{ ctx context.Context }

func (h holder) Pause(text []byte) ([]byte, error) { return text, h.ctx.Err() }

func appendWKT(dst []byte, g *geo.Geometry, p pauser) ([]byte, error) {
	if g.Vertices() < hugeVertices {
		return wkt.Append(dst, g), nil
	}
	return wkt.AppendPausing(dst, g, p.Pause)
}

func appendFeature(dst []byte, item *page.Item, p pauser) ([]byte, error) {
	if item.Geometry.Vertices() < hugeVertices {
		return item.AppendGeoJSON(dst), nil
	}
	return appendPausing(dst, *item, p)
}

// appendPausing writes what [page.Item.AppendGeoJSON] does, which stays free of checks for speed.
func appendPausing(dst []byte, item page.Item, p pauser) ([]byte, error) {
	w := pausingWriter{out: dst, pauser: p}
	w.text(`{"type":"Feature","id":`)
	w.out = append(w.out, item.ID...)
	w.text(`,"geometry":`)
	w.geometry(&item.Geometry)
	w.text(`,"properties":`)
	w.out = append(w.out, item.Properties...)
	w.text("}")
	return w.out, w.err
}

type pausingWriter struct {
	out     []byte
	pauser  pauser
	written int
	err     error
}

func (w *pausingWriter) text(s string) { w.out = append(w.out, s...) }

func (w *pausingWriter) geometry(g *geo.Geometry) {
	if len(g.XY)+len(g.Members) == 0 {
		w.out = g.AppendGeoJSON(w.out)
		return
	}
	w.text(`{"type":"` + g.Kind.String())
	if g.Kind == geo.KindCollection {
		w.text(`","geometries":`)
		w.array(0, len(g.Members), func(i int) { w.geometry(&g.Members[i]) })
	} else {
		w.text(`","coordinates":`)
		w.coordinates(g)
	}
	w.text("}")
}

func (w *pausingWriter) coordinates(g *geo.Geometry) {
	position := func(i int) { w.position(g.XY[i], g.Height(i)) }
	path := func(i int) {
		start, end := g.PathRange(i)
		w.array(start, end, position)
	}
	switch g.Kind {
	case geo.KindPoint:
		position(0)
	case geo.KindMultiPoint, geo.KindLineString:
		w.array(0, len(g.XY), position)
	case geo.KindMultiLineString, geo.KindPolygon:
		w.array(0, len(g.Ends), path)
	default:
		w.array(0, len(g.Polygons), func(i int) {
			first, end := g.Rings(i)
			w.array(first, end, path)
		})
	}
}

func (w *pausingWriter) array(from, to int, element func(int)) {
	w.text("[")
	for i := from; i < to && w.err == nil; i++ {
		if i > from {
			w.text(",")
		}
		element(i)
	}
	w.text("]")
}

func (w *pausingWriter) position(p geo.Point, z float64) {
	w.written++
	if w.written%mend.VerticesPerCheck == 0 {
		w.out, w.err = w.pauser.Pause(w.out)
	}
	w.text("[")
	w.out = geo.AppendNumber(w.out, p.X)
	w.text(",")
	w.out = geo.AppendNumber(w.out, p.Y)
	if !math.IsNaN(z) {
		w.text(",")
		w.out = geo.AppendNumber(w.out, z)
	}
	w.text("]")
}
