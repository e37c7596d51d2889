package geoparquet

import (
	"math"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

const (
	// arcTolerance is how far a straight edge may lie from its great circle, in degrees: about 10 metres.
	arcTolerance = 1e-4
	// maxHalvings ends the work on an edge that passes a pole, where no piece is short enough.
	maxHalvings = 16
	radian      = math.Pi / 180
)

var sphericalEdges = chunk.Kind{
	Name:    "spherical-edges",
	Message: "The file's edges follow great circles, so positions were added along the long ones.",
}

// arcTracer adds positions to a geometry in degrees, so that its straight edges follow great circles.
type arcTracer struct {
	added int
}

func (t *arcTracer) trace(g *geo.Geometry) error {
	for i := range g.Members {
		if err := t.trace(&g.Members[i]); err != nil {
			return err
		}
	}
	if len(g.Ends) == 0 {
		return nil
	}
	traced := geo.Geometry{Kind: g.Kind, XY: make([]geo.Point, 0, len(g.XY)), Polygons: g.Polygons}
	for path := range g.Ends {
		start, end := g.PathRange(path)
		for i := start; i < end; i++ {
			if i > start {
				t.addBetween(&traced, g.XY[i-1], g.XY[i], g.Height(i-1), g.Height(i), maxHalvings)
			}
			if len(g.XY)+t.added > geo.MaxVertices {
				return fault.New(fault.ErrTooLarge, "its great circles need over %d positions", geo.MaxVertices)
			}
			traced.Add(g.XY[i], g.Height(i))
		}
		traced.EndPath()
	}
	*g = traced
	return nil
}

func (t *arcTracer) addBetween(g *geo.Geometry, a, b geo.Point, heightA, heightB float64, halvings int) {
	if halvings == 0 {
		return
	}
	middle, strays := arcMiddle(a, b)
	if !strays {
		return
	}
	height := heightA/2 + heightB/2
	t.addBetween(g, a, middle, heightA, height, halvings-1)
	g.Add(middle, height)
	t.added++
	t.addBetween(g, middle, b, height, heightB, halvings-1)
}

// arcMiddle returns the point half way along a great circle, if that strays from the straight edge.
func arcMiddle(a, b geo.Point) (_ geo.Point, strays bool) {
	// An edge of this span is within the tolerance, and is so short that no trigonometry is needed to tell.
	const shortSpan = 0.02
	span := math.Remainder(b.X-a.X, 360)
	offPoles := math.Abs(a.Y) < 90 && math.Abs(b.Y) < 90
	isShort := math.Abs(span) < shortSpan && math.Abs(b.Y-a.Y) < shortSpan
	if !offPoles || isShort || span == 0 || math.IsNaN(span) {
		return geo.Point{}, false
	}
	// This is the sum of the two directions, with a's meridian for the first axis.
	sinA, cosA := math.Sincos(a.Y * radian)
	sinB, cosB := math.Sincos(b.Y * radian)
	sinSpan, cosSpan := math.Sincos(span * radian)
	x := cosA + cosB*cosSpan
	y := cosB * sinSpan
	z := sinA + sinB
	if x*x+y*y+z*z < 1e-18 {
		return geo.Point{}, false // Any circle joins opposite points.
	}
	east := math.Atan2(y, x) / radian
	latitude := math.Atan2(z, math.Hypot(x, y)) / radian
	distance := math.Hypot((east-span/2)*math.Cos(latitude*radian), latitude-(a.Y+b.Y)/2)
	// Across the equator an arc is an S, which the edge may meet in the middle.
	winds := a.Y*b.Y < 0 && math.Abs(span) > 1
	return geo.Point{X: math.Remainder(a.X+east, 360), Y: latitude}, distance > arcTolerance || winds
}
