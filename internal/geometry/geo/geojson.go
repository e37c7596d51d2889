package geo

import (
	"math"
	"strconv"
)

// AppendGeoJSON appends the geometry's GeoJSON. Every number reads back as the same float64.
func (g *Geometry) AppendGeoJSON(dst []byte) []byte {
	if g.Kind == KindNone {
		return append(dst, "null"...)
	}
	dst = append(dst, `{"type":"`...)
	dst = append(dst, g.Kind.String()...)
	if g.Kind == KindCollection {
		dst = append(dst, `","geometries":[`...)
		for i := range g.Members {
			dst = appendComma(dst, i > 0)
			dst = g.Members[i].AppendGeoJSON(dst)
		}
		return append(dst, "]}"...)
	}
	dst = append(dst, `","coordinates":`...)
	switch {
	case len(g.XY) == 0:
		dst = append(dst, "[]"...)
	case g.Kind == KindPoint:
		dst = g.appendPosition(dst, 0)
	case g.Kind == KindMultiPoint || g.Kind == KindLineString:
		dst = g.appendPositions(dst, 0, len(g.XY))
	case g.Kind == KindMultiLineString || g.Kind == KindPolygon:
		dst = g.appendPaths(dst, 0, len(g.Ends))
	default:
		dst = append(dst, '[')
		for i := range g.Polygons {
			first, end := g.Rings(i)
			dst = appendComma(dst, i > 0)
			dst = g.appendPaths(dst, first, end)
		}
		dst = append(dst, ']')
	}
	return append(dst, '}')
}

func (g *Geometry) appendPaths(dst []byte, first, end int) []byte {
	dst = append(dst, '[')
	for i := first; i < end; i++ {
		from, to := g.PathRange(i)
		dst = appendComma(dst, i > first)
		dst = g.appendPositions(dst, from, to)
	}
	return append(dst, ']')
}

func (g *Geometry) appendPositions(dst []byte, from, to int) []byte {
	dst = append(dst, '[')
	for i := from; i < to; i++ {
		dst = appendComma(dst, i > from)
		dst = g.appendPosition(dst, i)
	}
	return append(dst, ']')
}

func (g *Geometry) appendPosition(dst []byte, i int) []byte {
	dst = append(dst, '[')
	dst = AppendNumber(dst, g.XY[i].X)
	dst = append(dst, ',')
	dst = AppendNumber(dst, g.XY[i].Y)
	if g.Z != nil && !math.IsNaN(g.Z[i]) {
		dst = append(dst, ',')
		dst = AppendNumber(dst, g.Z[i])
	}
	return append(dst, ']')
}

func appendComma(dst []byte, needed bool) []byte {
	if needed {
		return append(dst, ',')
	}
	return dst
}

// AppendNumber appends the shortest JSON number that reads back as the finite value v.
func AppendNumber(dst []byte, v float64) []byte {
	format := byte('f')
	if size := math.Abs(v); size != 0 && (size < 1e-7 || size >= 1e21) {
		format = 'e'
	}
	return strconv.AppendFloat(dst, v, format, -1, 64)
}
