// Package derive makes one geometry from another: a label point, a centroid, a box, a hull,
// a buffer or a simpler outline. Edges are straight in longitude and latitude, polygons are
// read by the even-odd rule, and heights are dropped unless a function says otherwise.
//
// A function that takes a meter returns a result that means nothing if the meter stops.
package derive

import (
	"slices"
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/shape"
	"plat/internal/halt"
)

// Form names what stands in for a feature's geometry.
type Form uint8

// The forms. AsStored is the geometry itself.
const (
	AsStored Form = iota
	AsLabel
	AsCentroid
	AsBox
	AsHull
	AsNone
)

var formNames = []string{"", "label", "centroid", "bbox", "hull", "none"}

// ParseForm reads a value of the parameter "geometry". The empty one is AsStored.
func ParseForm(name string) (Form, error) {
	form := slices.Index(formNames, name)
	if form < 0 {
		return AsStored, fault.Invalid("geometry must be one of %s, not %.40q", strings.Join(formNames[1:], ", "), name)
	}
	return Form(form), nil
}

// String is the reverse of ParseForm.
func (f Form) String() string { return formNames[f] }

// Of returns the form of a shape. Every form of an empty shape, but AsStored, is the null geometry.
func (f Form) Of(m *halt.Meter, s *shape.Shape) geo.Geometry {
	switch f {
	case AsStored:
		return s.Geometry
	case AsLabel:
		return pointIf(Label(m, s))
	case AsCentroid:
		return pointIf(Centroid(m, s))
	case AsBox:
		return Box(m, s)
	case AsHull:
		return Hull(m, s)
	}
	return geo.Geometry{}
}

// Reach returns a box that holds the form of every shape with these bounds. It is larger
// than they are only for a shape that may lie across the antimeridian or around a pole.
func (f Form) Reach(bounds geo.Box) geo.Box {
	if f == AsStored || f == AsLabel || f == AsNone || !isWide(bounds) {
		return bounds
	}
	bounds.MinX = min(bounds.MinX, -180)
	bounds.MaxX = max(bounds.MaxX, 180)
	if pole := poleOf(bounds); f == AsCentroid && pole != 0 {
		bounds.MinY = min(bounds.MinY, 90*pole)
		bounds.MaxY = max(bounds.MaxY, 90*pole)
	}
	return bounds
}

func pointIf(p geo.Point, found bool) geo.Geometry {
	if !found {
		return geo.Geometry{}
	}
	return geo.Geometry{Kind: geo.KindPoint, XY: []geo.Point{p}}
}
