package crs

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

var (
	projectedKeywords  = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS"}
	geographicKeywords = []string{"GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "BASEGEOGCRS", "BASEGEODCRS"}
	unitKeywords       = []string{"UNIT", "ANGLEUNIT", "LENGTHUNIT"}
	// wrapperKeywords name the elements that hold a system together with something else.
	wrapperKeywords = []string{"COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"}
)

// methodNames lists each method's names in Esri, OGC and ISO WKT, simplified.
var methodNames = map[string]string{
	"tmerc":   "transversemercator gausskruger transversemercatorcomplex",
	"merc":    "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb",
	"webmerc": "mercatorauxiliarysphere popularvisualisationpseudomercator popularvisualizationpseudomercator",
	"lcc": "lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp " +
		"lambertconicconformal1sp lambertconicconformal2sp",
	"albers": "albers albersconicequalarea albersequalarea",
	"laea":   "lambertazimuthalequalarea",
	"polar": "polarstereographic stereographicnorthpole stereographicsouthpole " +
		"polarstereographicvarianta polarstereographicvariantb",
	"stere":  "stereographic",
	"double": "doublestereographic obliquestereographic",
	"swiss": "hotineobliquemercatorazimuthcenter hotineobliquemercatorvariantb " +
		"swissobliquecylindrical swissobliquemercator obliquemercator",
}

// parameterNames is in the order of definition.parameters.
var parameterNames = [...]string{
	"latitudeoforigin latitudeofcenter latitudeofnaturalorigin latitudeoffalseorigin " +
		"latitudeofprojectioncentre centralparallel",
	"centralmeridian longitudeofcenter longitudeoforigin longitudeofnaturalorigin longitudeoffalseorigin " +
		"longitudeofprojectioncentre",
	"standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel",
	"standardparallel2 latitudeof2ndstandardparallel",
	"scalefactor scalefactoratnaturalorigin scalefactoroninitialline scalefactoratprojectioncentre",
	"falseeasting eastingatfalseorigin eastingatprojectioncentre",
	"falsenorthing northingatfalseorigin northingatprojectioncentre",
	"azimuth azimuthofinitialline azimuthatprojectioncentre",
}

// neutralParameters may be present with the value at which they change nothing.
var neutralParameters = map[string]float64{
	"auxiliaryspheretype":          0,
	"rectifiedgridangle":           90,
	"anglefromrectifiedtoskewgrid": 90,
}

func listed(names, name string) bool { return slices.Contains(strings.Fields(names), simplify(name)) }

func parseWKT(text string) (*System, error) {
	root, err := parseTree(text)
	if err != nil {
		return nil, err
	}
	horizontal := slices.Concat(projectedKeywords, geographicKeywords)
	for root.is(wrapperKeywords) {
		root = root.find(append(horizontal, "SOURCECRS", "BOUNDCRS", "COMPOUNDCRS")...)
	}
	base := root
	if root.is(projectedKeywords) {
		base = root.find(geographicKeywords...)
	}
	if !base.is(geographicKeywords) || strings.EqualFold(base.find("CS").name(), "Cartesian") {
		return nil, fault.New(ErrWrongSystem,
			"the coordinate system %.80q is not tied to a place on the Earth's surface; "+
				"name the right one with source-crs", root.name())
	}

	d := newDefinition()
	assumed, err := d.readDatum(base)
	if err != nil {
		return nil, err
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
	s.AssumedDatum = assumed
	return s, nil
}

// unitOf returns a system's unit in metres or radians, or NaN.
func unitOf(system *element) float64 {
	return given(system.find(unitKeywords...).number(1), system.find("AXIS").find(unitKeywords...).number(1))
}

var unnamedDatum = regexp.MustCompile(`^(unknown|notspecified|unnamed|custom|grs1980|grs80)`)

func (d *definition) readDatum(base *element) (assumed string, err error) {
	e := base.find("DATUM", "ENSEMBLE", "GEODETICDATUM")
	spheroid := e.find("SPHEROID", "ELLIPSOID")
	d.ellipsoid = newEllipsoid(spheroid.number(1)*given(unitOf(spheroid), 1), spheroid.number(2))

	// WKT 1 writers disagree on the unit here, which matters only for Paris.
	meridian := base.find("PRIMEM", "PRIMEMERIDIAN")
	d.meridian = given(meridian.number(1), 0) * given(unitOf(meridian), radians) / radians
	if strings.EqualFold(meridian.name(), "Paris") {
		d.meridian = 2.33722917
	}

	d.datum = datums()[datumKey(e.name())]
	if id := e.find("AUTHORITY", "ID"); d.datum == nil && strings.EqualFold(id.name(), "EPSG") {
		d.datum = datums()[id.value(1)]
	}
	// The same name on another ellipsoid is another datum.
	if d.datum != nil && math.Abs(d.datum.ellipsoid.a-d.ellipsoid.a) > 5 {
		d.datum = nil
	}
	modern := math.Abs(d.ellipsoid.a-wgs84.a) < 1
	switch own := e.find("TOWGS84"); {
	case d.datum != nil:
	case own != nil:
		values := make([]float64, 7)
		for i := range values {
			values[i] = given(own.number(i), 0)
		}
		d.datum = new(datum)
		if !modern || slices.Max(values) != 0 || slices.Min(values) != 0 {
			d.datum.shifts = []shift{newShift(geo.Box{MinX: -180, MinY: -90, MaxX: 180, MaxY: 90}, values)}
		}
	case modern && unnamedDatum.MatchString(datumKey(e.name())):
		d.datum = new(datum)
		assumed = e.name()
	default:
		return "", fault.Invalid("the datum %.80q is not supported; %s", e.name(), remedy)
	}
	return assumed, nil
}

var webMercatorName = regexp.MustCompile(
	`pseudomercator|webmercator|googlemaps|googlemercator|popularvisuali[sz]ation`)

// hintsAtWebMercator is for OGC WKT 1, which writes Web Mercator as the ellipsoidal kind.
func hintsAtWebMercator(root *element) bool {
	return webMercatorName.MatchString(simplify(root.name())) ||
		strings.Contains(root.find("EXTENSION").value(1), "+b=6378137")
}

func (d *definition) readProjection(root *element, degrees float64) error {
	holder := root
	if conversion := root.find("CONVERSION"); conversion != nil {
		holder = conversion
	}
	name := holder.find("PROJECTION", "METHOD").name()
	d.unit = given(unitOf(root), 1)
	d.method = ""
	for method, names := range methodNames {
		if listed(names, name) {
			d.method = method
		}
	}
	if d.method == "" {
		return fault.Invalid("the projection %.80q is not supported; %s", name, remedy)
	}
	if d.method == "merc" && hintsAtWebMercator(root) {
		d.method = "webmerc"
	}
	for _, e := range root.children {
		// About a pole, axes are described by the meridians that they run along.
		if e.keyword != "AXIS" || d.azimuthal() {
			continue
		}
		if direction := strings.ToLower(e.value(1)); direction == "south" || direction == "west" {
			return fault.Invalid("the coordinate system %.80q has an axis that points %s, which is not supported; %s",
				root.name(), direction, remedy)
		}
	}
	for _, e := range holder.children {
		if e.keyword == "PARAMETER" {
			if err := d.readParameter(e, name, degrees); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *definition) readParameter(e *element, projection string, degrees float64) error {
	value, name := e.number(1), simplify(e.name())
	if d.readAxis(name, value) {
		return nil
	}
	if neutral, known := neutralParameters[name]; known && math.Abs(value-neutral) < 1e-9 {
		return nil
	}
	i := slices.IndexFunc(parameterNames[:], func(names string) bool { return listed(names, name) })
	if i < 0 || math.IsNaN(value) {
		return fault.Invalid("the projection %.80q with %.80q = %.40s is not supported; %s",
			projection, e.name(), e.value(1), remedy)
	}
	switch target := d.parameters()[i]; target {
	case &d.scale:
		*target = value
	case &d.easting, &d.northing:
		*target = value * given(unitOf(e), d.unit)
	default:
		*target = value * given(unitOf(e)/radians, degrees)
	}
	return nil
}

// readAxis reports whether a parameter is an axis of the ellipsoid that can be honoured:
// one that repeats the datum's, or the sphere's that makes Mercator Web Mercator.
func (d *definition) readAxis(name string, metres float64) bool {
	major := d.ellipsoid.a
	minor := major * math.Sqrt(1-d.ellipsoid.e*d.ellipsoid.e)
	near := func(axis float64) bool { return math.Abs(metres-axis) < 1 }
	if name == "semiminor" && near(major) && (d.method == "merc" || d.method == "webmerc") {
		d.method = "webmerc"
		return true
	}
	return (name == "semimajor" && near(major)) || (name == "semiminor" && near(minor))
}
