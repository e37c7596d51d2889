package crs

import (
	"math"

	"plat/internal/fault"
)

// definition is a system's description, in degrees and metres. A parameter that was not given is NaN.
type definition struct {
	datum     *datum
	ellipsoid ellipsoid
	meridian  float64
	// unit converts a coordinate to metres or, in a geographic system, to degrees.
	unit   float64
	method string

	lat0, lon0, parallel1, parallel2, scale, easting, northing, azimuth float64
}

// parameters lists the projection's parameters in the order of systems.tsv.
func (d *definition) parameters() []*float64 {
	return []*float64{&d.lat0, &d.lon0, &d.parallel1, &d.parallel2, &d.scale, &d.easting, &d.northing, &d.azimuth}
}

func newDefinition() definition {
	d := definition{method: "lonlat", unit: 1}
	for _, p := range d.parameters() {
		*p = math.NaN()
	}
	return d
}

func (d *definition) azimuthal() bool {
	return d.method == "polar" || d.method == "laea" || d.method == "double" || d.method == "stere"
}

// given returns the first value that is not NaN; the last must not be.
func given(values ...float64) float64 {
	for len(values) > 1 && math.IsNaN(values[0]) {
		values = values[1:]
	}
	return values[0]
}

func (d definition) system() (*System, error) {
	d.lon0 = given(d.lon0, 0)
	d.easting = given(d.easting, 0)
	d.northing = given(d.northing, 0)
	d.scale = given(d.scale, 1)
	e := d.ellipsoid
	possible := d.unit > 0 && d.scale > 0 && e.a > 0 && e.e >= 0 && e.e < 0.2 // NaN is not.
	if !possible {
		return nil, fault.Invalid("the coordinate system's unit, scale factor or ellipsoid is impossible")
	}
	s := &System{definition: d}
	lat0 := given(d.lat0, 0) * radians
	parallel1 := given(d.parallel1, d.lat0, 0) * radians
	parallel2 := given(d.parallel2*radians, parallel1)
	switch d.method {
	case "lonlat":
		if math.Abs(d.unit-1) < 1e-9 {
			s.unit = 1 // WKT gives the degree in rounded radians.
		}
	case "tmerc":
		s.inverse = transverseMercator(e, lat0, d.scale)
	case "merc":
		s.inverse = mercator(e, d.scale*e.parallelRadius(parallel1))
	case "webmerc":
		s.inverse = mercator(ellipsoid{a: e.a}, e.a*math.Cos(parallel1))
	case "lcc":
		s.inverse = lambertConformal(e, lat0, parallel1, parallel2, d.scale)
	case "albers":
		s.inverse = albers(e, lat0, parallel1, parallel2)
	case "laea":
		s.inverse = lambertAzimuthal(e, lat0)
	case "polar":
		s.inverse = polarStereographic(e, parallel1, d.scale)
	case "stere", "double":
		switch {
		case atPole(lat0):
			s.inverse = polarStereographic(e, lat0, d.scale)
		case d.method == "stere":
			s.inverse = stereographic(e, lat0, d.scale)
		default:
			s.inverse = doubleStereographic(e, lat0, d.scale)
		}
	case "swiss":
		if math.Abs(given(d.azimuth, 90)-90) > 1e-9 {
			return nil, fault.Invalid("the Hotine oblique Mercator projection is supported only in its Swiss form, "+
				"with azimuth 90; %s", remedy)
		}
		s.inverse = swissMercator(e, lat0, d.scale)
	}
	return s, nil
}

func atPole(lat float64) bool { return math.Abs(math.Abs(lat)-math.Pi/2) < 1e-10 }
