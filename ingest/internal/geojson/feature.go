package geojson

import (
	"bytes"
	"fmt"
	"strconv"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

var foreignMember = chunk.Kind{
	Name:    "foreign-member",
	Message: "Members of a feature other than id, geometry and properties were left out.",
}

// parser reads features, and reuses its buffers from one to the next.
type parser struct {
	jsonfile.Parser
	options *Options
	batch   *chunk.Batch
	// strict is set for a write of one feature, whose coordinates must be there, and be numbers.
	strict   bool
	geometry geo.Geometry
	// own is what the present geometry's own members say, and systems remembers those met.
	own     frame
	systems map[string]*crs.System
	// vertices counts those in the present feature's lists of positions.
	vertices int
	// missing is set if the present feature's coordinates are, and quoted if they are strings.
	missing, quoted bool
}

func newParser(options *Options) parser {
	p := parser{options: options}
	p.Context = options.Context
	p.Recoder.Decoded = options.Decoded
	return p
}

// object is what the members of a Feature, a collection or a bare geometry say.
type object struct {
	frame
	kind          []byte
	id            features.ID
	hasGeometry   bool
	foreign, esri bool
	// bare is set if the object has a geometry's members itself.
	bare bool
	// features is the offset of a nested collection's array, or 0.
	features int
	// cutShort is set if a server says that it has more features than it sent.
	cutShort bool
	// matched is how many features a server says that it has, or 0.
	matched int
}

func (o *object) is(kind string) bool {
	return string(o.kind) == kind || bytes.EqualFold(o.kind, []byte(kind))
}

func (o *object) isFeature() bool { return o.is("Feature") || o.kind == nil && o.hasGeometry }

func (o *object) isCollection() bool { return o.features > 0 && !o.isFeature() }

// feature adds the object that comes next to the batch, or rejects it. outer is its collection's frame.
func (p *parser) feature(outer frame) {
	var o object
	p.read(&o)
	if p.Err == nil && o.isCollection() {
		p.nestedCollection(&o, outer)
		return
	}
	if p.Err == nil && o.foreign {
		p.batch.Warn(foreignMember)
	}
	if !p.Finish(p.batch) {
		return
	}
	if p.missing {
		p.batch.AddMissing(o.id, p.Properties)
		return
	}
	if p.quoted {
		p.batch.Warn(quotedCoordinates)
	}
	within := p.own.within(o.frame).within(outer)
	p.batch.Declared = within.crs
	p.batch.BoxCrosses = within.box == crossingBox
	p.batch.EitherOrder = true
	p.batch.Add(o.id, &p.geometry, p.Properties)
}

// read reads a Feature or a geometry into the parser. Of a collection, it only finds the array.
func (p *parser) read(o *object) {
	p.Peek()
	start := p.At
	p.Forget()
	p.geometry.Reset(geo.KindNone)
	p.own = frame{}
	p.vertices = 0
	p.missing = false
	p.quoted = false
	p.members(o)
	switch {
	case p.Err != nil:
	case o.esri && o.kind == nil:
		p.At = start
		p.Fail(esriJSON)
	case o.isFeature():
		o.foreign = o.foreign || o.bare || o.features > 0
	case o.features > 0:
	case o.bare || geo.ParseKind(string(o.kind)) != geo.KindNone:
		p.At = start
		p.vertices = 0
		p.readFeatureGeometry()
	default:
		p.At = start
		p.Fail("%s", notGeoJSON(o))
	}
}

// nestedCollection adds or rejects each feature of a collection that has just been read, and so is valid JSON.
func (p *parser) nestedCollection(o *object, outer frame) {
	if p.isCutShort(o) {
		p.batch.Warn(jsonfile.CutShort)
	}
	end := p.At
	p.At = o.features
	for more := p.Enter('['); more && p.batch.Err == nil; more = p.More('[') {
		before := p.Scanner
		p.feature(o.within(outer))
		if p.Err != nil {
			p.Scanner = before
			p.Skip()
		}
	}
	if p.Err == nil {
		p.At = end
	}
}

// isCutShort is for a collection whose members have just been read without error.
func (p *parser) isCutShort(o *object) bool {
	return o.cutShort || p.holdsTransferLimit(p.Properties)
}

func (p *parser) holdsTransferLimit(member props.Value) bool {
	return p.Err == nil && jsonfile.IsTrue(props.Get(member, jsonfile.TransferLimit))
}

const esriJSON = "this is Esri JSON, where GeoJSON is due; " +
	"send an Esri feature set as a file of its own, or ask the service for f=geojson"

func notGeoJSON(o *object) string {
	switch {
	case o.is("Topology"):
		return "this is TopoJSON, where GeoJSON is due; send a topology as a file of its own"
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
			o.id = p.ReadID()
		case "geometry":
			o.hasGeometry = true
			p.readFeatureGeometry()
		case "properties":
			p.ReadProperties()
		case "coordinates", "geometries":
			o.bare = true
			p.Skip()
		case "features":
			if p.Peek() == '[' {
				o.features = p.At
			}
			p.Skip()
		case "crs":
			o.crs = p.readCRS()
		case "bbox":
			o.box = p.readBox()
		case "attributes", "spatialReference":
			o.esri = true
			o.foreign = true
			p.Skip()
		case jsonfile.TransferLimit:
			o.foreign = true
			o.cutShort = string(p.Skip()) == "true" || o.cutShort
		case "metadata", "meta":
			o.foreign = true
			o.cutShort = p.holdsTransferLimit(p.Skip()) || o.cutShort
		case "numberMatched", "totalFeatures":
			o.foreign = true
			matched, _ := strconv.Atoi(string(p.Skip())) // It may be "unknown".
			o.matched = max(o.matched, matched)
		case "links":
			p.Skip()
		default:
			o.foreign = true
			p.Skip()
		}
	}
}
