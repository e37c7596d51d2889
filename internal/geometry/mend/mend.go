// Package mend turns a geometry as it was read into one that keeps the rules of
// geo.Geometry and RFC 7946, or says why it cannot.
package mend

import (
	"cmp"
	"context"
	"math"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/halt"
)

// Repairs is a set of things that had to be mended.
type Repairs uint8

// The repairs.
const (
	ClosedRing Repairs = 1 << iota
	PaddedPath
	Wrapped
	// ShortenedEdge and KeptLongEdge tell what became of edges of over 180°.
	ShortenedEdge
	KeptLongEdge
)

// Rounding is how far past ±180 or ±90 a coordinate is still kept as it is: about 100 m.
const Rounding = 1e-3

// Geometry mends g in place: first its structure, then its range and its winding.
func Geometry(g *geo.Geometry) (Repairs, error) { return GeometryUntil(context.Background(), g) }

// GeometryUntil is Geometry, but may fail with the context's error, and g then means nothing.
func GeometryUntil(ctx context.Context, g *geo.Geometry) (Repairs, error) {
	return Across(ctx, g, Keep)
}

// Across is GeometryUntil, with a rule for edges that may cross the antimeridian.
func Across(ctx context.Context, g *geo.Geometry, crossing Crossing) (Repairs, error) {
	if isPlainPoint(g) {
		g.Ends, g.Polygons = nil, nil
		return 0, nil
	}
	repairs, err := Structure(g)
	if err != nil {
		return 0, err
	}
	if isLocal(g) {
		g.Rewind()
		return repairs, nil
	}
	if err := checkLonLat(g); err != nil {
		return 0, err
	}
	if crossing == Keep || !isWide(g) {
		more, err := WrapAndWind(ctx, g)
		return repairs | more, err
	}
	wasOnMap := onMap(g.Bounds())
	originals, judged := unwrap(g, crossing)
	more, err := WrapAndWind(ctx, g)
	restore(g, originals)
	if wasOnMap {
		more &^= Wrapped
	}
	return repairs | judged | more, err
}

// isLocal reports whether g is on the map and too narrow for a long edge, as one pass shows of most. NaN fails.
func isLocal(g *geo.Geometry) bool {
	box := geo.BoxOf(g.XY)
	return g.Kind != geo.KindCollection && onMap(box) && box.MaxX-box.MinX <= 90 && box.MinY >= -90 && box.MaxY <= 90
}

// isWide reports whether g might have an edge of over 180°.
func isWide(g *geo.Geometry) bool {
	for _, p := range g.XY {
		if math.Abs(p.X-g.XY[0].X) > 90 {
			return true
		}
	}
	return g.Kind == geo.KindCollection
}

// isPlainPoint reports whether g is a point on the map, which has nothing to mend. Files have them by the million.
func isPlainPoint(g *geo.Geometry) bool {
	return g.Kind == geo.KindPoint && len(g.XY) == 1 && math.Abs(g.XY[0].X) <= 180 && math.Abs(g.XY[0].Y) <= 90
}

// checkLonLat checks that a well-formed geometry's coordinates can be lon/lat, perhaps from 0 to 360.
func checkLonLat(g *geo.Geometry) (err error) {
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

// WrapAndWind brings a geometry in lon/lat within ±180 and winds its rings as RFC 7946 has it.
// The geometry is well-formed, except that a ring around a pole may end a turn from its start.
func WrapAndWind(ctx context.Context, g *geo.Geometry) (repairs Repairs, err error) {
	g.Each(func(part *geo.Geometry) {
		box := geo.BoxOf(part.XY)
		switch {
		case box.IsEmpty():
		case box.MinX < -maxTurns*360 || box.MaxX > maxTurns*360:
			err = offGlobe("name the right coordinate system with %s",
				"the geometry reaches longitude %.0f; ", max(-box.MinX, box.MaxX))
		case !onMap(box), part.Kind.Dimension() == 2 && circlesAPole(part, 0, len(part.Ends)):
			meter := halt.On(ctx)
			wrap(&meter, part)
			err = cmp.Or(err, meter.Err())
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
		return offGlobe("If they are in another coordinate system, name it with %s",
			"the position %s has a latitude beyond ±90; "+
				"longitude and latitude are probably swapped (longitude comes first). ", position(p))
	}
	return offGlobe("name the coordinate system with %[1]s, such as %[1]s=EPSG:3857",
		"the position %s cannot be longitude and latitude; ", position(p))
}

func position(p geo.Point) []byte {
	text := geo.AppendNumber(nil, p.X)
	text = append(text, ", "...)
	return geo.AppendNumber(text, p.Y)
}
