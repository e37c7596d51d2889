package crs

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"plat/internal/fault"
)

var (
	projectedKeywords  = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS"}
	geographicKeywords = []string{
		"GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS",
	}
	unitKeywords = []string{"UNIT", "ANGLEUNIT", "LENGTHUNIT", "SCALEUNIT"}
	// wrapperKeywords name the elements that hold a system together with something else.
	wrapperKeywords = []string{"COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"}
)

// parameterNames is in the order of definition.parameters.
var parameterNames = [...]string{
	"latitudeoforigin latitudeofcenter latitudeofnaturalorigin latitudeoffalseorigin " +
		"latitudeofprojectioncentre centralparallel",
	"centralmeridian longitudeofcenter longitudeoforigin longitudeofnaturalorigin longitudeoffalseorigin " +
		"longitudeofprojectioncentre",
	"standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel " +
		"pseudostandardparallel1 latitudeofpseudostandardparallel",
	"standardparallel2 latitudeof2ndstandardparallel",
	"scalefactor scalefactoratnaturalorigin scalefactoroninitialline scalefactoratprojectioncentre " +
		"scalefactoronpseudostandardparallel ellipsoidscalingfactor",
	"falseeasting eastingatfalseorigin eastingatprojectioncentre",
	"falsenorthing northingatfalseorigin northingatprojectioncentre",
	"azimuth azimuthofinitialline azimuthatprojectioncentre colatitudeofconeaxis",
	"rectifiedgridangle anglefromrectifiedtoskewgrid xyplanerotation",
	"height projectionplaneoriginheight",
}

func listed(names, name string) bool { return slices.Contains(strings.Fields(names), simplify(name)) }

// fromTree reads a system from its WKT elements. One that has nothing but a code goes by that.
func fromTree(root *element) (*System, error) {
	var binding *element
	inner := slices.Concat(projectedKeywords, geographicKeywords, wrapperKeywords)
	for root.is(wrapperKeywords) {
		if root.keyword == "BOUNDCRS" {
			binding = root
		}
		root = root.find(inner...)
	}
	s, err := described(root, binding)
	if err == nil {
		return s, nil
	}
	if coded, _ := ForCode(codeOf(root)); coded != nil && len(root.children) == 1 {
		return coded, nil
	}
	return nil, err
}

// codeOf returns an element's EPSG or Esri code, or 0.
func codeOf(e *element) int {
	id := e.find("AUTHORITY", "ID")
	switch strings.ToUpper(id.name()) {
	case "EPSG", "ESRI":
		code, _ := strconv.Atoi(id.value(1))
		return code
	case "OGC":
		if namesLonLat(id.value(1)) {
			return lonLatCode
		}
	}
	return 0
}

// described reads a horizontal system. binding is the BOUNDCRS around it, or nil.
func described(root, binding *element) (*System, error) {
	base := root
	if root.is(projectedKeywords) {
		base = root.find(geographicKeywords...)
	}
	if !base.is(geographicKeywords) || strings.EqualFold(base.find("CS").name(), "Cartesian") {
		return nil, notOnEarth(root)
	}
	d := newDefinition()
	assumed := d.readDatum(base, binding)
	if d.ellipsoid.a > 0 && !d.ellipsoid.isEarth() {
		return nil, notOnEarth(root)
	}
	degrees := given(unitOf(base), radians) / radians
	d.unit = degrees
	if root != base {
		if err := d.readProjection(root, degrees); err != nil {
			return nil, err
		}
	}
	s, err := d.system()
	if err != nil {
		return nil, err
	}
	s.Name = root.name()
	s.AssumedDatum = assumed
	if !s.IsLonLat() {
		s.areas = areasOf(&d)
	}
	return s, nil
}

func notOnEarth(system *element) error {
	return fault.New(ErrWrongSystem, "the coordinate system %.80q is not tied to a place on the Earth's surface; "+
		"name the right one with source-crs", system.name())
}

// unitOf returns a system's unit in metres or radians, or NaN.
func unitOf(system *element) float64 {
	return given(system.find(unitKeywords...).number(1), system.find("AXIS").find(unitKeywords...).number(1))
}

// hintsAtWebMercator is for OGC WKT 1, which writes Web Mercator as the ellipsoidal kind.
func hintsAtWebMercator(root *element) bool {
	const hints = "pseudomercator webmercator googlemaps googlemercator popularvisualisation popularvisualization"
	name := simplify(root.name())
	return slices.ContainsFunc(strings.Fields(hints), func(hint string) bool { return strings.Contains(name, hint) }) ||
		strings.Contains(root.find("EXTENSION").value(1), "+b=6378137")
}

func (d *definition) readProjection(root *element, degrees float64) error {
	holder := root
	if conversion := root.find("CONVERSION"); conversion != nil {
		holder = conversion
	}
	name := holder.find("PROJECTION", "METHOD").name()
	d.unit = given(unitOf(root), 1)
	d.method = methodNamed(name)
	if d.method == nil {
		return fault.Invalid("the projection %.80q is not supported; %s", name, remedy)
	}
	if d.method.key == "merc" && hintsAtWebMercator(root) {
		d.method = methodFor("webmerc")
	}
	if simplify(name) == "behrmann" {
		d.parallel1 = 30
	}
	d.axes = cmp.Or(d.method.axes, eastNorth)
	for _, e := range holder.children {
		if e.keyword == "PARAMETER" {
			if err := d.readParameter(e, name, degrees); err != nil {
				return err
			}
		}
	}
	return d.readAxes(root)
}

// readAxes leaves the method's own axes unless one is said to point south or west.
func (d *definition) readAxes(root *element) error {
	var directions axes
	for _, e := range root.children {
		if direction := strings.ToLower(e.value(1)); e.keyword == "AXIS" && listed("north east south west", direction) {
			directions += axes(direction[:1])
		}
	}
	// About a pole, axes are described by the meridians that they run along.
	if d.method.layout == azimuthal || !strings.ContainsAny(string(directions), "sw") {
		return nil
	}
	if !directions.valid() {
		return fault.Invalid("the axes of the coordinate system %.80q are not at right angles", root.name())
	}
	d.axes = directions
	return nil
}

func (d *definition) readParameter(e *element, projection string, degrees float64) error {
	value, name := e.number(1), simplify(e.name())
	if d.readSemiAxis(name, value) || d.readKrovakTurn(name, value) {
		return nil
	}
	if name == "auxiliaryspheretype" && value == 0 {
		return nil
	}
	i := slices.IndexFunc(parameterNames[:], func(names string) bool { return listed(names, name) })
	if i < 0 || math.IsNaN(value) || !d.takes(d.parameters()[i], value) {
		return fault.Invalid("the projection %.80q with %.80q = %.40s is not supported; %s",
			projection, e.name(), e.value(1), remedy)
	}
	switch target := d.parameters()[i]; target {
	case &d.scale:
		*target = value
	case &d.easting, &d.northing, &d.height:
		*target = value * given(unitOf(e), d.unit)
	default:
		*target = value * given(unitOf(e)/radians, degrees)
	}
	return nil
}

// takes is false for a parameter that would turn or raise the grid of a method that has no use for it.
func (d *definition) takes(parameter *float64, value float64) bool {
	switch parameter {
	case &d.skew:
		return value == 0 || strings.HasPrefix(d.method.key, "hotine")
	case &d.height:
		return value == 0 || d.method.key == "urban"
	}
	return true
}

// readKrovakTurn reports whether a parameter is one of the three by which Esri gives Krovak's axes:
// 1, 1 and 0 for south and west, or -1, 1 and 90 for east and north.
func (d *definition) readKrovakTurn(name string, value float64) bool {
	if d.method.key != "krovak" {
		return false
	}
	switch name {
	case "xscale":
		if value == 1 {
			d.axes = "sw"
		}
		return math.Abs(value) == 1
	case "yscale":
		return value == 1
	case "xyplanerotation":
		return (value == 0 && d.axes == "sw") || (value == 90 && d.axes == eastNorth)
	}
	return false
}

// readSemiAxis reports whether a parameter is an axis of the ellipsoid that can be honoured:
// one that repeats the datum's, or the sphere's that makes Mercator Web Mercator.
func (d *definition) readSemiAxis(name string, metres float64) bool {
	major := d.ellipsoid.a
	minor := major * math.Sqrt(1-d.ellipsoid.e*d.ellipsoid.e)
	near := func(axis float64) bool { return math.Abs(metres-axis) < 1 }
	if name == "semiminor" && near(major) && (d.method.key == "merc" || d.method.key == "webmerc") {
		d.method = methodFor("webmerc")
		return true
	}
	return (name == "semimajor" && near(major)) || (name == "semiminor" && near(minor))
}
