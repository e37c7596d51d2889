package esrijson

import (
	"cmp"
	"errors"
	"strconv"
	"time"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/internal/geometry/crs"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

var badDate = chunk.Kind{
	Name:    "bad-value",
	Message: "Dates outside the years 1 to 9999 were kept as numbers.",
}

// parser adds features to one batch, and reuses its buffers from one to the next.
type parser struct {
	jsonfile.Parser
	set      *featureSet
	batch    *chunk.Batch
	geometry geo.Geometry
	// dimensions, ownCRS, curved and padded are the present geometry's.
	dimensions
	ownCRS         *crs.System
	curved, padded bool
	// lastCRS is what the spatial reference lastReference stands for.
	lastReference string
	lastCRS       *crs.System
	attributes    []byte
}

func newParser(in *chunk.Input, set *featureSet, batch *chunk.Batch) *parser {
	p := &parser{set: set, batch: batch}
	p.Context = batch.Context
	p.Recoder.Decoded = in.Decoded
	return p
}

func (p *parser) add(text []byte) {
	if p.batch.Single {
		p.batch.Reject(errors.New("this is Esri JSON, and a write of one feature takes GeoJSON"))
		return
	}
	p.Reset(text)
	p.Forget()
	p.geometry.Reset(geo.KindNone)
	p.ownCRS = nil
	p.curved = false
	p.padded = false
	p.batch.BoxCrosses = false
	p.readFeature()
	if !p.Finish(p.batch) {
		return
	}
	if p.curved {
		p.batch.Warn(chunk.Curves)
	}
	id := p.objectID()
	properties := p.withDates(p.Properties)
	if len(p.geometry.XY) == 0 {
		p.batch.AddMissing(id, properties)
		return
	}
	if lacksSome(p.geometry.XY) {
		p.batch.Reject(errors.New("one of its positions is not a pair of finite numbers"))
		return
	}
	p.batch.Declared = cmp.Or(p.ownCRS, p.set.crs)
	if err := p.nestRings(); err != nil {
		p.batch.Reject(err)
		return
	}
	p.batch.Add(id, &p.geometry, properties)
}

func (p *parser) readFeature() {
	isFeature := false
	isEmpty := true
	isBare := false
	for more := p.Enter('{'); more; more = p.More('{') {
		isEmpty = false
		switch string(props.Value(p.Name()).Text()) {
		case "attributes":
			isFeature = true
			p.ReadProperties()
		case "geometry":
			isFeature = true
			p.readGeometry()
		case "paths", "rings", "curvePaths", "curveRings":
			isBare = true
			p.Skip()
		default:
			p.Skip()
		}
	}
	switch {
	case p.Err != nil || isFeature || isEmpty:
	case isBare:
		p.At = 0
		p.readGeometry()
	default:
		p.At = 0
		p.Fail(`this is not an Esri feature: it has no "attributes" and no "geometry"`)
	}
}

// objectID returns no id for a value that cannot be one.
func (p *parser) objectID() features.ID {
	if p.set.idField == "" {
		return features.ID{}
	}
	id, err := chunk.ParseID(props.Get(p.Properties, p.set.idField))
	if err != nil {
		return features.ID{}
	}
	return id
}

// withDates returns attributes whose dates are text. The result is good until the next call.
func (p *parser) withDates(attributes []byte) []byte {
	if len(p.set.dates) == 0 || props.Value(attributes).Type() != props.Object {
		return attributes
	}
	out := append(p.attributes[:0], '{')
	for name, value := range props.All(attributes) {
		out = props.AppendName(out, name)
		kind := value.Type()
		if (kind == props.Integer || kind == props.Number) && p.set.dates[string(name.Text())] {
			out = p.appendDate(out, value)
		} else {
			out = append(out, value...)
		}
	}
	p.attributes = append(out, '}')
	return p.attributes
}

// appendDate takes milliseconds since 1970.
func (p *parser) appendDate(dst []byte, number props.Value) []byte {
	const startOfYear1, startOfYear10000 = -62135596800000, 253402300800000
	milliseconds, err := strconv.ParseFloat(string(number), 64)
	if err != nil || milliseconds < startOfYear1 || milliseconds >= startOfYear10000 {
		p.batch.Warn(badDate)
		return append(dst, number...)
	}
	return time.UnixMilli(int64(milliseconds)).UTC().AppendFormat(dst, `"`+time.RFC3339Nano+`"`)
}
