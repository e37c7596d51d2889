// Package mend turns a geometry as it was read into one that keeps the rules of
// geo.Geometry and RFC 7946, or says why it cannot.
package mend

import (
	"math"

	"plat/internal/fault"
	"plat/internal/geo"
)

// Repairs is a set of things that had to be mended.
type Repairs uint8

// The repairs.
const (
	ClosedRing Repairs = 1 << iota
	PaddedPath
	Wrapped
)

// Rounding is how far past ±180 or ±90 a coordinate is still kept as it is: about 100 m.
const Rounding = 1e-3

// Geometry mends g in place: first its structure, then its range and its winding.
func Geometry(g *geo.Geometry) (Repairs, error) {
	repairs, err := Structure(g)
	if err == nil {
		err = lonLat(g)
	}
	if err != nil {
		return 0, err
	}
	more, err := Reprojected(g)
	return repairs | more, err
}

// Structure drops empty paths, closes rings and pads those that have collapsed.
// It works in any coordinate system.
func Structure(g *geo.Geometry) (repairs Repairs, err error) {
	if g.Vertices() > geo.MaxVertices {
		return 0, TooManyVertices()
	}
	g.Each(func(part *geo.Geometry) {
		if err == nil && !wellFormed(part) {
			var more Repairs
			more, err = rebuild(part)
			repairs |= more
		}
		if len(part.Ends) == 0 {
			part.Ends, part.Polygons = nil, nil
		} else if len(part.Polygons) == 0 {
			part.Polygons = nil
		}
	})
	return repairs, err
}

// TooManyVertices is the error for a feature past geo.MaxVertices.
func TooManyVertices() error {
	return fault.New(fault.ErrTooLarge, "the geometry has more than %d vertices; split it into several features", geo.MaxVertices)
}

func wellFormed(g *geo.Geometry) bool {
	for i := range g.Polygons {
		if first, end := g.Rings(i); first == end {
			return false
		}
	}
	rings := g.Kind.Dimension() == 2
	for i := range g.Ends {
		if path := g.Path(i); len(path) < 2 || rings && (len(path) < 4 || path[0] != path[len(path)-1]) {
			return false
		}
	}
	return true
}

func rebuild(g *geo.Geometry) (repairs Repairs, err error) {
	out := geo.Geometry{Kind: g.Kind}
	if g.Kind.Dimension() == 1 {
		for i := range g.Ends {
			if size := len(g.Path(i)); size == 1 {
				return 0, fault.Invalid("a line has one position; it needs at least two")
			} else if size > 1 {
				out.AppendPath(g, i)
			}
		}
	}
	for polygon := range g.Polygons {
		first, end := g.Rings(polygon)
		before := len(out.Ends)
		for i := first; i < end; i++ {
			switch size := len(g.Path(i)); {
			case size == 0:
			case size < 3:
				return 0, fault.Invalid("a ring has %d positions; it needs at least three corners", size)
			case len(g.Path(first)) == 0:
				return 0, fault.Invalid("a polygon has holes but an empty outer ring")
			default:
				repairs |= appendRing(&out, g, i)
			}
		}
		if len(out.Ends) > before {
			out.EndPolygon()
		}
	}
	*g = out
	return repairs, nil
}

func appendRing(out, g *geo.Geometry, i int) (repairs Repairs) {
	start, end := g.PathRange(i)
	for k := start; k < end; k++ {
		out.Add(g.XY[k], g.Height(k))
	}
	switch {
	case g.XY[start] != g.XY[end-1]:
		repairs = ClosedRing
	case end-start < 4:
		repairs = PaddedPath
	}
	if repairs != 0 {
		out.Add(g.XY[start], g.Height(start))
	}
	out.EndPath()
	return repairs
}

// lonLat checks that a well-formed geometry's coordinates can be lon/lat, perhaps from 0 to 360.
func lonLat(g *geo.Geometry) (err error) {
	g.Each(func(part *geo.Geometry) {
		for _, p := range part.XY {
			// Written so that NaN fails.
			if !(math.Abs(p.Y) <= 90+Rounding && math.Abs(p.X) <= 360+Rounding) {
				err = outOfRange(p)
				return
			}
		}
	})
	return err
}

// Reprojected wraps and winds a geometry that was well-formed before crs converted it.
func Reprojected(g *geo.Geometry) (repairs Repairs, err error) {
	g.Each(func(part *geo.Geometry) {
		switch box := geo.BoxOf(part.XY); {
		case box.IsEmpty():
		case box.MinX < -maxTurns*360 || box.MaxX > maxTurns*360:
			err = fault.Invalid("the geometry reaches longitude %.0f; name the right coordinate system with source-crs", max(-box.MinX, box.MaxX))
		case !onMap(box) || part.Kind.Dimension() == 2 && circlesAPole(part, 0, len(part.Ends)):
			wrap(part)
			repairs = Wrapped
		}
	})
	g.Rewind()
	return repairs, err
}

// maxTurns allows for a track that winds around a pole.
const maxTurns = 20

func outOfRange(p geo.Point) error {
	switch {
	case math.IsNaN(p.X+p.Y) || math.IsInf(p.X+p.Y, 0):
		return fault.Invalid("the position %v, %v is not a pair of finite numbers", p.X, p.Y)
	case math.Abs(p.X) <= 90 && math.Abs(p.Y) <= 360:
		return fault.Invalid("the position %s has a latitude beyond ±90; longitude and latitude are probably swapped "+
			"(longitude comes first). If they are in another coordinate system, name it with source-crs", position(p))
	}
	return fault.Invalid("the position %s cannot be longitude and latitude; "+
		"name the coordinate system with source-crs, such as source-crs=EPSG:3857", position(p))
}

func position(p geo.Point) []byte {
	return geo.AppendNumber(append(geo.AppendNumber(nil, p.X), ", "...), p.Y)
}
