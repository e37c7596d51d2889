package crs

import "slices"

// method is a kind of projection.
type method struct {
	// key is its name in systems.tsv. names has those in Esri, OGC and ISO WKT, simplified.
	key, names string
	layout     layout
	// axes, unless empty, are the method's own, along which its false origin is measured.
	axes axes
	make func(*terms) projection
}

// layout is how the globe lies on a map.
type layout uint8

const (
	// cut open along the meridian opposite the central one, with the poles on the edge.
	cut layout = iota
	// azimuthal around a centre, which may be a pole.
	azimuthal
	// transverse, or oblique, so that a line may pass around a pole.
	transverse
)

// terms are a projection's parameters in radians and metres, with defaults for those not given.
type terms struct {
	e                                                        ellipsoid
	lat0, parallel1, parallel2, scale, azimuth, skew, height float64
}

func makeTransverseMercator(t *terms) projection { return transverseMercator(t.e, t.lat0, t.scale) }

func makeLambertConformal(t *terms) projection {
	return lambertConformal(t.e, t.lat0, t.parallel1, t.parallel2, t.scale)
}

var methods = []method{
	{
		// Degrees are laid out as a plate carrée would have them.
		key:  "lonlat",
		make: func(*terms) projection { return equirectangular(1/radians, 0, 0) },
	}, {
		key:    "tmerc",
		names:  "transversemercator gausskruger transversemercatorcomplex transversemercator3d",
		layout: transverse,
		make:   makeTransverseMercator,
	}, {
		key:    "tmercsouth",
		names:  "transversemercatorsouthorientated",
		layout: transverse,
		axes:   "ws",
		make:   makeTransverseMercator,
	}, {
		key: "lcc",
		names: "lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp " +
			"lambertconicconformal1sp lambertconicconformal2sp lambertconicconformal2spmichigan",
		make: makeLambertConformal,
	}, {
		key:   "lccwest",
		names: "lambertconicconformalwestorientated",
		axes:  "wn",
		make:  makeLambertConformal,
	}, {
		key:   "albers",
		names: "albers albersconicequalarea albersequalarea",
		make:  func(t *terms) projection { return albers(t.e, t.lat0, t.parallel1, t.parallel2) },
	}, {
		key:   "eqdc",
		names: "equidistantconic",
		make:  func(t *terms) projection { return equidistantConic(t.e, t.lat0, t.parallel1, t.parallel2) },
	}, {
		key:    "krovak",
		names:  "krovak krovaknorthorientated",
		layout: transverse,
		make:   func(t *terms) projection { return krovak(t.e, t.lat0, t.azimuth, t.parallel1, t.scale) },
	}, {
		key:   "polyconic",
		names: "polyconic americanpolyconic",
		make:  func(t *terms) projection { return polyconic(t.e, t.lat0) },
	}, {
		key:   "merc",
		names: "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb",
		make:  func(t *terms) projection { return mercator(t.e, t.scale*t.e.parallelRadius(t.parallel1)) },
	}, {
		key:   "webmerc",
		names: "mercatorauxiliarysphere popularvisualisationpseudomercator popularvisualizationpseudomercator",
		make: func(t *terms) projection {
			sphere := ellipsoid{a: t.e.a}
			return mercator(sphere, sphere.parallelRadius(t.parallel1))
		},
	}, {
		key:   "cea",
		names: "cylindricalequalarea lambertcylindricalequalarea lambertcylindricalequalareaspherical behrmann",
		make:  func(t *terms) projection { return cylindricalEqualArea(t.e, t.parallel1) },
	}, {
		key:   "eqc",
		names: "equidistantcylindrical equidistantcylindricalspherical equirectangular platecarree",
		make:  func(t *terms) projection { return equirectangular(t.e.a, t.lat0, t.parallel1) },
	}, {
		key:    "laea",
		names:  "lambertazimuthalequalarea",
		layout: azimuthal,
		make:   func(t *terms) projection { return lambertAzimuthal(t.e, t.lat0) },
	}, {
		key:    "laeasphere",
		names:  "lambertazimuthalequalareaspherical",
		layout: azimuthal,
		make:   func(t *terms) projection { return lambertAzimuthal(ellipsoid{a: t.e.authalicRadius()}, t.lat0) },
	}, {
		key:    "aeqd",
		names:  "azimuthalequidistant modifiedazimuthalequidistant",
		layout: azimuthal,
		make:   func(t *terms) projection { return azimuthalEquidistant(t.e, t.lat0) },
	}, {
		key: "polar",
		names: "polarstereographic stereographicnorthpole stereographicsouthpole " +
			"polarstereographicvarianta polarstereographicvariantb",
		layout: azimuthal,
		make:   func(t *terms) projection { return polarStereographic(t.e, t.parallel1, t.scale) },
	}, {
		key:    "stere",
		names:  "stereographic",
		layout: azimuthal,
		make:   func(t *terms) projection { return stereographic(t.e, t.lat0, t.scale) },
	}, {
		key:    "double",
		names:  "doublestereographic obliquestereographic",
		layout: azimuthal,
		make:   func(t *terms) projection { return doubleStereographic(t.e, t.lat0, t.scale) },
	}, {
		key: "hotine",
		names: "hotineobliquemercator hotineobliquemercatorvarianta hotineobliquemercatorazimuthnaturalorigin " +
			"rectifiedskeworthomorphicnaturalorigin",
		layout: transverse,
		make:   func(t *terms) projection { return hotine(t.e, t.lat0, t.azimuth, t.skew, t.scale, false) },
	}, {
		key: "hotinecentre",
		names: "hotineobliquemercatorazimuthcenter hotineobliquemercatorvariantb rectifiedskeworthomorphiccenter " +
			"swissobliquecylindrical swissobliquemercator obliquemercator",
		layout: transverse,
		make:   func(t *terms) projection { return hotine(t.e, t.lat0, t.azimuth, t.skew, t.scale, true) },
	}, {
		key:    "laborde",
		names:  "labordeobliquemercator",
		layout: transverse,
		make:   func(t *terms) projection { return laborde(t.e, t.lat0, t.azimuth, t.scale) },
	}, {
		key:   "cassini",
		names: "cassini cassinisoldner",
		make:  func(t *terms) projection { return cassini(t.e, t.lat0, t.scale, false) },
	}, {
		key:   "hypercassini",
		names: "hyperboliccassinisoldner",
		make:  func(t *terms) projection { return cassini(t.e, t.lat0, t.scale, true) },
	}, {
		key:   "guam",
		names: "guamprojection",
		make:  func(t *terms) projection { return guam(t.e, t.lat0) },
	}, {
		key:   "urban",
		names: "colombiaurban igacplanocartesiano",
		make:  func(t *terms) projection { return colombiaUrban(t.e, t.lat0, t.height) },
	}, {
		key:   "nzmg",
		names: "newzealandmapgrid",
		make:  func(t *terms) projection { return newZealand(t.e, t.lat0) },
	}, {
		key:   "bonne",
		names: "bonne",
		make:  func(t *terms) projection { return bonne(t.e, t.parallel1) },
	}, {
		key:   "sinusoidal",
		names: "sinusoidal",
		make:  func(t *terms) projection { return sinusoidal(t.e) },
	}, {
		key:   "mollweide",
		names: "mollweide",
		make:  func(t *terms) projection { return mollweide(t.e.a) },
	}, {
		key:   "equalearth",
		names: "equalearth",
		make:  func(t *terms) projection { return equalEarth(t.e) },
	},
}

// methodFor takes a key that is in the list.
func methodFor(key string) *method {
	return &methods[slices.IndexFunc(methods, func(m method) bool { return m.key == key })]
}

// methodNamed returns nil for a name that no method has.
func methodNamed(name string) *method {
	for i := range methods {
		if listed(methods[i].names, name) {
			return &methods[i]
		}
	}
	return nil
}
