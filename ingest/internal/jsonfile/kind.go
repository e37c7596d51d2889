package jsonfile

import (
	"strings"

	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// Kind is one of the formats that are written in JSON.
type Kind int

// The kinds. Broken JSON counts as GeoJSON, whose reader says what is wrong.
const (
	NotJSON Kind = iota
	// Undecided is JSON of which too little was seen.
	Undecided
	GeoJSON
	TopoJSON
	Esri
	// Other may be rows, or may hold them.
	Other
)

// KindOf judges a file by its start.
func KindOf(head []byte) Kind {
	c := Cursor{buffer: head}
	return c.Kind()
}

// Kind judges the next value by its first object. It reads only as far as it must.
func (c *Cursor) Kind() Kind {
	switch c.Peek() {
	case '{':
	case '[':
		c.at++
	default:
		return NotJSON
	}
	kind := GeoJSON
	switch {
	case c.AtEnd() || c.Peek() == '{':
		kind = c.objectKind(false)
	case c.take('[') && c.Peek() == '"':
		kind = Other // It may be a row of column names.
	}
	switch {
	case c.cutOff:
		return Undecided
	case c.Err != nil:
		return GeoJSON
	}
	return kind
}

// clues are what an object's members have shown so far.
type clues struct {
	// inFeatures is set if the object is in an array of that name.
	inFeatures bool
	// geometry is the kind that the member of that name is written in; null counts as Undecided.
	geometry Kind
	// typed is set by a geometry's type, mistyped by one that no format has, and bare by a geometry's coordinates.
	typed, mistyped, bare  bool
	crs                    bool
	properties, attributes bool
	arcs, objects          bool
	noFeatures, esriHeader bool
	esriError              bool
	// esriParts is set by the array that an Esri geometry has, and reference by its spatial reference.
	esriParts, reference bool
	// others counts the members that no feature has.
	others int
}

// objectKind has read the whole object if it returns Other.
func (c *Cursor) objectKind(inFeatures bool) Kind {
	seen := clues{inFeatures: inFeatures}
	for more := c.Enter('{'); more; more = c.More('{') {
		if kind := c.memberKind(&seen); kind != Undecided {
			return kind
		}
		switch {
		case seen.properties && seen.geometry != NotJSON, seen.typed && seen.bare:
			return GeoJSON
		case seen.arcs && seen.objects:
			return TopoJSON
		}
	}
	return seen.verdict()
}

func (seen *clues) verdict() Kind {
	isEsriFeature := seen.attributes || seen.others == 0 || seen.inFeatures
	switch {
	case seen.geometry == Esri && isEsriFeature:
		return Esri
	case seen.attributes && seen.geometry != GeoJSON && (seen.inFeatures || seen.geometry == Undecided):
		return Esri
	case seen.noFeatures && seen.esriHeader, seen.esriError && seen.others == 1:
		return Esri
	case seen.esriParts && seen.reference && seen.geometry == NotJSON:
		return Esri
	case seen.inFeatures && seen.geometry != NotJSON, seen.crs && seen.geometry == GeoJSON:
		return GeoJSON
	case seen.others == 0 && !seen.attributes && (seen.noFeatures || seen.geometry != NotJSON):
		return GeoJSON
	case seen.others == 0 && !seen.attributes && (seen.typed || seen.mistyped && seen.bare):
		return GeoJSON
	}
	return Other
}

// memberKind reads one member, or returns the kind that it settles.
func (c *Cursor) memberKind(seen *clues) Kind {
	name := c.Name()
	start := c.Peek()
	switch {
	case name == "type" && start == '"':
		return seen.addType(string(props.Value(c.value(memberBytes)).Text()))
	case name == "features" && start == '[' && !seen.inFeatures:
		return c.featuresKind(seen)
	case name == "geometry" && start == '{':
		return c.geometryKind(seen)
	case name == "error" && start == '{':
		failure := c.Member()
		seen.esriError = props.Get(failure, "code") != nil && props.Get(failure, "message") != nil
		seen.others++
		return Undecided
	case name == "geometry" && start == 'n':
		seen.geometry = Undecided
	case name == "coordinates" || name == "geometries":
		if seen.typed {
			return GeoJSON
		}
		seen.bare = true
	case name == "properties":
		seen.properties = true
	case name == "attributes" && start == '{':
		seen.attributes = true
	case name == "crs":
		seen.crs = true
	case name == "id" || name == "bbox" || name == "links":
	default:
		seen.addOther(name, start)
	}
	c.Skip()
	return Undecided
}

func (seen *clues) addType(name string) Kind {
	switch {
	case strings.EqualFold(name, "Feature"), strings.EqualFold(name, "FeatureCollection"):
		return GeoJSON
	case strings.EqualFold(name, "Topology"):
		return TopoJSON
	case geo.ParseKind(name) != geo.KindNone:
		seen.typed = true
	default:
		seen.mistyped = true
	}
	return Undecided
}

func (seen *clues) addOther(name string, start byte) {
	seen.others++
	switch name {
	case "arcs":
		seen.arcs = start == '['
	case "objects":
		seen.objects = start == '{'
	case "paths", "rings", "curvePaths", "curveRings":
		seen.esriParts = start == '['
	case "spatialReference":
		seen.reference = true
		seen.esriHeader = true
	case "geometryType", "objectIdFieldName", "displayFieldName", "fields":
		seen.esriHeader = true
	}
}

// featuresKind judges an array of features by its first.
func (c *Cursor) featuresKind(seen *clues) Kind {
	if !c.Enter('[') {
		seen.noFeatures = true
		return Undecided
	}
	if c.Peek() == '{' {
		if kind := c.objectKind(true); kind != Other {
			return kind
		}
	}
	seen.others++
	c.Leave()
	return Undecided
}

// geometryKind judges a geometry by the first name that only one format has.
func (c *Cursor) geometryKind(seen *clues) Kind {
	seen.geometry = Undecided
	for more := c.Enter('{'); more; more = c.More('{') {
		switch c.Name() {
		case "type", "coordinates", "geometries":
			if seen.inFeatures || seen.properties {
				return GeoJSON
			}
			seen.geometry = GeoJSON
		case "x", "y", "points", "paths", "rings", "curvePaths", "curveRings", "xmin", "ymin", "xmax", "ymax":
			seen.geometry = Esri
		case "hasZ", "hasM", "z", "m", "spatialReference", "bbox", "crs":
			c.Skip()
			continue
		default:
			seen.others++
			c.Skip()
			continue
		}
		c.Leave()
		break
	}
	return Undecided
}
