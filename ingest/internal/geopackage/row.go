package geopackage

import (
	"encoding/base64"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkb"
	"plat/internal/jsonscan"
	"plat/internal/props"
)

var (
	badJSON     = chunk.Kind{Name: "bad-value", Message: "Values that do not fit their field's type were kept as text."}
	undecodable = chunk.Kind{
		Name:    "undecodable-text",
		Message: "Bytes that are not UTF-8, as a GeoPackage's text must be, were replaced.",
	}
	binaryValue = chunk.Kind{Name: "binary-as-text", Message: "Binary values became text in Base64."}
	otherSystem = chunk.Kind{
		Name: "doubtful-crs",
		Message: "Geometries name another coordinate system than their table, and were read in the table's; " +
			"if that is wrong, set source-crs.",
	}
)

// rowParser turns rows into features.
type rowParser struct {
	layer      *layer
	batch      *chunk.Batch
	geometry   geo.Geometry
	properties []byte
}

// parse takes whole rows, end to end, and how many came before them.
func (l *layer) parse(cells []cell, before int, batch *chunk.Batch) {
	p := rowParser{layer: l, batch: batch}
	batch.Declared = l.system
	number := before
	for row := range slices.Chunk(cells, len(l.columns)) {
		number++
		batch.Place = placeOf(number)
		if err := p.add(row); err != nil {
			batch.Reject(err)
		}
		if batch.Err != nil {
			return
		}
	}
}

func (p *rowParser) add(row []cell) error {
	var id features.ID
	p.geometry.Kind = geo.KindNone
	p.properties = append(p.properties[:0], '{')
	for i := range p.layer.columns {
		c := &p.layer.columns[i]
		value := row[i].value
		if c.meaning == asGeometry {
			if err := p.readGeometry(value); err != nil {
				return err
			}
		}
		if c.isID {
			id = idOf(value, id)
		}
		if c.property != nil {
			p.properties = props.AppendName(p.properties, c.property)
			p.properties = p.appendValue(p.properties, value, c.meaning)
		}
	}
	p.properties = append(p.properties, '}')
	if len(p.properties) > chunk.MaxFeatureBytes {
		return fault.New(fault.ErrTooLarge, "the properties are longer than %d MB", chunk.MaxFeatureBytes>>20)
	}
	if p.geometry.Kind == geo.KindNone {
		p.geometry.Reset(geo.KindNone)
	}
	p.batch.Add(id, &p.geometry, p.properties)
	return nil
}

func idOf(value any, otherwise features.ID) features.ID {
	switch value := value.(type) {
	case int64:
		return features.IntID(value)
	case string:
		return features.StringID(value)
	}
	return otherwise
}

func (p *rowParser) readGeometry(value any) error {
	blob, isBlob := value.([]byte)
	if !isBlob && value != nil && value != "" {
		return fault.Invalid("the geometry is text or a number, not a GeoPackage's binary geometry")
	}
	if len(blob) == 0 {
		return nil
	}
	systemID, body, err := splitBlob(blob)
	if err != nil {
		return err
	}
	info, err := wkb.Read(body, &p.geometry)
	if err != nil {
		return err
	}
	if systemID > 0 && int64(systemID) != p.layer.systemID && p.batch.SourceCRS == nil {
		p.batch.Warn(otherSystem)
	}
	if info.Curves {
		p.batch.Warn(chunk.Curves)
	}
	if info.Measures {
		p.batch.Warn(chunk.Measures)
	}
	return nil
}

// appendValue goes by what is stored, since any column can hold any kind of value.
func (p *rowParser) appendValue(dst []byte, value any, m meaning) []byte {
	switch value := value.(type) {
	case int64:
		if m == asBoolean && (value == 0 || value == 1) {
			return strconv.AppendBool(dst, value == 1)
		}
		return strconv.AppendInt(dst, value, 10)
	case float64:
		return p.appendReal(dst, value, m)
	case string:
		return p.appendText(dst, value, m)
	case []byte:
		if m == asJSON && utf8.Valid(value) {
			return p.appendText(dst, string(value), m)
		}
		p.batch.Warn(binaryValue)
		dst = append(dst, '"')
		dst = base64.StdEncoding.AppendEncode(dst, value)
		return append(dst, '"')
	}
	return append(dst, "null"...)
}

// appendReal keeps a whole number's ".0", so that the column stays one of decimals.
func (p *rowParser) appendReal(dst []byte, value float64, m meaning) []byte {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		p.batch.Warn(chunk.NotFinite)
		return append(dst, "null"...)
	}
	start := len(dst)
	if m == asFloat32 && float64(float32(value)) == value && value != math.Trunc(value) {
		return strconv.AppendFloat(dst, value, 'f', -1, 32)
	}
	dst = geo.AppendNumber(dst, value)
	if props.Value(dst[start:]).Type() == props.Integer {
		dst = append(dst, ".0"...)
	}
	return dst
}

func (p *rowParser) appendText(dst []byte, text string, m meaning) []byte {
	if !utf8.ValidString(text) {
		p.batch.Warn(undecodable)
		text = strings.ToValidUTF8(text, "\ufffd")
	}
	if m == asWholeSeconds && strings.HasSuffix(text, noMilliseconds) {
		text = strings.TrimSuffix(text, noMilliseconds) + "Z"
	}
	if m == asJSON && text != "" {
		if whole, valid := p.appendJSON(dst, text); valid {
			return whole
		}
		p.batch.Warn(badJSON)
	}
	return props.AppendString(dst, text)
}

func (p *rowParser) appendJSON(dst []byte, text string) (_ []byte, valid bool) {
	s := jsonscan.Scanner{Text: []byte(text), Context: p.batch.Context}
	dst = s.AppendValue(dst)
	s.End()
	if s.Err == nil && s.NotFinite > 0 {
		p.batch.Warn(chunk.NotFinite)
	}
	return dst, s.Err == nil
}
