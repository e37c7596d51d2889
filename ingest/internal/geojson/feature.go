package geojson

import (
	"bytes"
	"cmp"
	"fmt"
	"unicode/utf8"

	"plat/features"
	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/jsonscan"
	"plat/internal/props"
)

var foreignMember = chunk.Kind{
	Name:    "foreign-member",
	Message: "Members of a feature other than id, geometry and properties were left out.",
}

// parser reads features, and reuses its buffers from one to the next.
type parser struct {
	jsonscan.Scanner
	options    *Options
	batch      *chunk.Batch
	geometry   geo.Geometry
	properties []byte
	skipped    []byte
	measures   bool
	// ownCRS is set if the present geometry has a crs member, and systems remembers those met.
	ownCRS  *crs.System
	systems map[string]*crs.System
	// errKind is the kind of error that Err stands for, or nil for plainly invalid input.
	errKind error
	// vertices counts those in the present feature's lists of positions.
	vertices int
	// textWarning is set if the present feature's text was not UTF-8.
	textWarning *chunk.Kind
}

// object is what the members of a Feature, a collection or a bare geometry say.
type object struct {
	kind          []byte
	id            features.ID
	hasGeometry   bool
	foreign, esri bool
	crs           *crs.System
	// bare is set if the object has a geometry's members itself.
	bare bool
	// features is the offset of a nested collection's array, or 0.
	features int
}

func (o *object) is(kind string) bool {
	return string(o.kind) == kind || bytes.EqualFold(o.kind, []byte(kind))
}

func (o *object) isFeature() bool { return o.is("Feature") || o.kind == nil && o.hasGeometry }

// located turns an offset within an object into one within the file.
func located(err *jsonscan.Error, base int64) error {
	return fmt.Errorf("%s (at byte %d)", err.Message, base+int64(err.Offset))
}

// element adds the feature in text to the batch, or rejects it.
func (p *parser) element(text []byte, system *crs.System) {
	p.Reset(text)
	p.feature(system)
	if p.Err != nil {
		p.reject()
	}
}

// failAs is Fail for an error whose kind must not be lost.
func (p *parser) failAs(kind, cause error) {
	if p.Err == nil {
		p.errKind = kind
	}
	p.Fail("%v", cause)
}

func (p *parser) reject() {
	err := located(p.Err, p.batch.Place.Offset)
	if p.errKind != nil {
		err = fault.New(p.errKind, "%w", err)
	}
	p.batch.Reject(err)
}

// reset forgets the last feature.
func (p *parser) reset() {
	p.geometry.Reset(geo.KindNone)
	p.properties = append(p.properties[:0], "null"...)
	p.measures = false
	p.NotFinite = 0
	p.ownCRS = nil
	p.errKind = nil
	p.vertices = 0
	p.textWarning = nil
}

// feature reads an object within a collection that has the given coordinate system.
func (p *parser) feature(system *crs.System) {
	var o object
	p.Peek()
	start := p.At
	p.reset()
	p.members(&o)
	end := p.At
	switch {
	case p.Err != nil:
		return
	case o.esri && o.kind == nil:
		p.At = start
		p.Fail(esriJSON)
	case o.isFeature():
		o.foreign = o.foreign || o.bare || o.features > 0
	case o.features > 0:
		p.nestedCollection(o.features, end, cmp.Or(o.crs, system))
		return
	case o.bare || geo.ParseKind(string(o.kind)) != geo.KindNone:
		p.At = start
		p.vertices = 0
		p.readGeometry(&p.geometry)
	default:
		p.At = start
		p.Fail("%s", notGeoJSON(&o))
	}
	if p.Err != nil {
		return
	}
	p.properties = p.toUTF8(p.properties)
	p.batch.Declared = cmp.Or(p.ownCRS, o.crs, system)
	if o.foreign {
		p.batch.Warn(foreignMember)
	}
	if p.measures {
		p.batch.Warn(chunk.Measures)
	}
	if p.NotFinite > 0 {
		p.batch.Warn(chunk.NotFinite)
	}
	if p.textWarning != nil {
		p.batch.Warn(*p.textWarning)
	}
	p.batch.Add(o.id, &p.geometry, p.properties)
}

// toUTF8 can work on parsed JSON, whose own characters are the same in Windows-1252.
func (p *parser) toUTF8(text []byte) []byte {
	if utf8.Valid(text) {
		return text
	}
	var evidence charset.Evidence
	evidence.Add(text)
	source, warning := evidence.Verdict(p.options.Decoded)
	p.textWarning = warning
	text, _ = source.NewDecoder().Decode(text)
	return text
}

// nestedCollection adds or rejects each feature of an array that is known to be valid JSON.
func (p *parser) nestedCollection(array, end int, system *crs.System) {
	p.At = array
	for more := p.Enter('['); more && p.batch.Err == nil; more = p.More('[') {
		before := p.Scanner
		p.feature(system)
		if p.Err != nil {
			p.reject()
			p.Scanner = before
			p.skip()
		}
	}
	if p.Err == nil {
		p.At = end
	}
}

const esriJSON = "this is Esri JSON, not GeoJSON; ask the service for f=geojson, " +
	"or convert it first: ogr2ogr -t_srs EPSG:4326 converted.geojson INPUT"

func notGeoJSON(o *object) string {
	switch {
	case o.is("Topology"):
		return "this is TopoJSON, not GeoJSON; convert it first: ogr2ogr -f GeoJSON converted.geojson INPUT"
	case o.is("FeatureCollection"):
		return `the FeatureCollection has no "features" array`
	case o.kind != nil:
		return fmt.Sprintf("the type %.40q is not a GeoJSON type", o.kind)
	}
	return `this JSON object is not GeoJSON: it has no "type" and no "geometry"`
}

// members reads an object, leaving a feature's geometry and properties in the parser.
func (p *parser) members(o *object) {
	for more := p.Enter('{'); more; more = p.More('{') {
		switch string(props.Value(p.Name()).Text()) {
		case "type":
			o.kind = props.Value(p.Quoted()).Text()
		case "id":
			p.readID(&o.id)
		case "geometry":
			o.hasGeometry = true
			p.readGeometry(&p.geometry)
		case "properties":
			p.readProperties()
		case "coordinates", "geometries":
			o.bare = true
			p.skip()
		case "features":
			if p.Peek() == '[' {
				o.features = p.At
			}
			p.skip()
		case "crs":
			o.crs = p.readCRS()
		case "attributes", "spatialReference":
			o.esri = true
			o.foreign = true
			p.skip()
		case "bbox", "links":
			p.skip()
		default:
			o.foreign = true
			p.skip()
		}
	}
}

// skip reads past a value and returns it without white space, until the next call.
func (p *parser) skip() props.Value {
	notFinite := p.NotFinite
	// As two statements, this would be too large to inline.
	p.skipped, p.NotFinite = p.AppendValue(p.skipped[:0]), notFinite
	return p.skipped
}

func (p *parser) readID(id *features.ID) {
	p.Peek()
	start := p.At
	value := p.skip()
	if p.Err != nil {
		return
	}
	parsed, err := chunk.ParseID(p.toUTF8(value))
	if err != nil {
		p.At = start
		p.Fail("%v", err)
	}
	*id = parsed
}

func (p *parser) readProperties() {
	p.Peek()
	start := p.At
	p.properties = p.AppendValue(p.properties[:0])
	switch kind := props.Value(p.properties).Type(); {
	case p.Err != nil || kind == props.Object || kind == props.Null:
	case string(p.properties) == "[]": // PHP's spelling of an empty object.
		p.properties = append(p.properties[:0], "{}"...)
	default:
		p.At = start
		p.Fail("the properties must be an object or null, not a JSON %s", kind)
	}
}
