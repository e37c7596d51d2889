package crs

import (
	"math"
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

// definition is a system's description, in degrees and metres. A parameter that was not given is NaN.
type definition struct {
	datum     *datum
	ellipsoid ellipsoid
	meridian  float64
	// unit converts a coordinate to metres or, in a geographic system, to degrees.
	unit   float64
	axes   axes
	method *method

	lat0, lon0, parallel1, parallel2, scale, easting, northing, azimuth, skew, height float64
}

// parameters lists the projection's parameters in the order of systems.tsv.
func (d *definition) parameters() []*float64 {
	return []*float64{
		&d.lat0, &d.lon0, &d.parallel1, &d.parallel2, &d.scale, &d.easting, &d.northing, &d.azimuth, &d.skew, &d.height,
	}
}

func newDefinition() definition {
	d := definition{method: methodFor("lonlat"), unit: 1, axes: eastNorth}
	for _, p := range d.parameters() {
		*p = math.NaN()
	}
	return d
}

// given returns the first value that is not NaN, or else the last.
func given(values ...float64) float64 {
	for len(values) > 1 && math.IsNaN(values[0]) {
		values = values[1:]
	}
	return values[0]
}

func (d *definition) terms() *terms {
	t := &terms{
		e:         d.ellipsoid,
		lat0:      given(d.lat0, 0) * radians,
		parallel1: given(d.parallel1, d.lat0, 0) * radians,
		parallel2: given(d.parallel2, d.parallel1, d.lat0, 0) * radians,
		scale:     given(d.scale, 1),
		azimuth:   given(d.azimuth, 90) * radians,
		skew:      given(d.skew, d.azimuth, 90) * radians,
		height:    given(d.height, 0),
	}
	switch d.method.key {
	case "eqc", "cea":
		t.parallel1 = given(d.parallel1, 0) * radians
	case "krovak":
		t.parallel1 = given(d.parallel1, 78.5) * radians
		t.azimuth = given(d.azimuth, 30.28813975277778) * radians
	}
	return t
}

func (d definition) system() (*System, error) {
	// Esri writes the south-orientated form with a negative scale.
	if d.method.key == "tmerc" && d.scale < 0 {
		d.method = methodFor("tmercsouth")
		d.axes = d.method.axes
		d.scale = -d.scale
	}
	t := d.terms()
	possible := d.unit > 0 && t.scale > 0 && t.e.a > 0 && t.e.e >= 0 && t.e.e < 0.2 // NaN is not.
	if !possible {
		return nil, fault.Invalid("the coordinate system's unit, scale factor or ellipsoid is impossible")
	}
	d.lon0 = given(d.lon0, 0)
	d.easting = given(d.easting, 0)
	d.northing = given(d.northing, 0)
	if strings.Contains(string(d.method.axes), "w") {
		d.easting = -d.easting
	}
	if strings.Contains(string(d.method.axes), "s") {
		d.northing = -d.northing
	}
	s := &System{definition: d, projection: d.method.make(t), projected: d.method.key != "lonlat"}
	if s.axes == northEast {
		s.axes = eastNorth
		s.NorthFirst = true
	}
	if !s.projected && math.Abs(d.unit-1) < 1e-9 {
		s.unit = 1 // WKT gives the degree in rounded radians.
	}
	return s, nil
}

// axes has the initials of the directions in which x and y grow.
type axes string

const (
	eastNorth axes = "en"
	northEast axes = "ne"
)

func (a axes) valid() bool {
	return len(a) == 2 && strings.ContainsAny(string(a), "ew") && strings.ContainsAny(string(a), "ns")
}

func (a axes) toEastNorth(p geo.Point) geo.Point {
	if a == eastNorth {
		return p
	}
	p = a.signed(p)
	if a[0] == 'n' || a[0] == 's' {
		p.X, p.Y = p.Y, p.X
	}
	return p
}

func (a axes) fromEastNorth(p geo.Point) geo.Point {
	if a[0] == 'n' || a[0] == 's' {
		p.X, p.Y = p.Y, p.X
	}
	return a.signed(p)
}

func (a axes) signed(p geo.Point) geo.Point {
	if a[0] == 'w' || a[0] == 's' {
		p.X = -p.X
	}
	if a[1] == 'w' || a[1] == 's' {
		p.Y = -p.Y
	}
	return p
}
