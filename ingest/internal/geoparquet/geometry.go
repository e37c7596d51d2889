package geoparquet

import (
	"strings"

	"github.com/parquet-go/parquet-go/format"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkb"
	"plat/internal/geometry/wkt"
	"plat/internal/props"
)

// geometryColumn is a field that holds geometries, as WKB unless isText or native is set.
type geometryColumn struct {
	field  *node
	isText bool
	native *native
	// system is the file's text for the coordinate system, or "" if it names none.
	system    string
	spherical bool
}

// declaredGeometry returns nil unless the metadata or its type say that a field holds geometries.
func declaredGeometry(field *node, m geoMetadata) (*geometryColumn, error) {
	about, listed := m.Columns[field.name]
	if !listed && (field.meaning.kind != asGeometry || field.repeated) {
		return nil, nil
	}
	c := &geometryColumn{field: field, system: field.meaning.system, spherical: field.meaning.spherical}
	if !listed {
		return c, nil
	}
	if len(about.System) > 0 {
		c.system = about.systemText()
	}
	c.spherical = c.spherical || about.Edges != "" && about.Edges != "planar"
	encoding := strings.TrimPrefix(strings.ToLower(about.Encoding), "geoarrow.")
	fits := field.holdsBytes()
	switch kind := geo.ParseKind(encoding); {
	case encoding == "wkb":
	case encoding == "wkt":
		c.isText = true
	case kind != geo.KindNone && kind != geo.KindCollection:
		c.native, fits = newNative(field, kind)
	default:
		return nil, fault.Invalid("the geometry column %.100q has the encoding %.40q, which Plat does not read; "+
			"save the file with WKB", field.name, about.Encoding)
	}
	if !fits {
		return nil, damaged("the column %.100q is not stored as its encoding %.40q must be", field.name, about.Encoding)
	}
	return c, nil
}

func (n *node) holdsBytes() bool {
	isBytes := n.physical == format.ByteArray || n.physical == format.FixedLenByteArray
	return isBytes && !n.repeated
}

// read sets g to the row's geometry, and returns the SRID that it gives itself, or 0.
func (c *geometryColumn) read(r *row, g *geo.Geometry) (srid int) {
	g.Reset(geo.KindNone)
	if r.skipAbsent(c.field) {
		return 0
	}
	if c.native != nil {
		c.native.read(r, g)
		return 0
	}
	value, _ := r.take(c.field)
	if c.isText {
		r.readWKT(r.packet.bytes(value), g)
		return 0
	}
	return r.readWKB(r.packet.bytes(value), g)
}

func (r *row) readWKB(data []byte, g *geo.Geometry) (srid int) {
	if len(data) == 0 {
		g.Reset(geo.KindNone)
		return 0
	}
	info, err := wkb.Read(data, g)
	r.fail(err)
	r.warnOfLosses(info.Curves, info.Measures)
	return info.SRID
}

func (r *row) readWKT(text []byte, g *geo.Geometry) {
	if len(text) == 0 {
		return
	}
	parser := wkt.Parser{Text: string(text), Context: r.batch.Context}
	parsed, err := parser.Whole()
	*g = parsed
	r.fail(err)
	r.warnOfLosses(parser.Curves, parser.Measures)
}

func (r *row) warnOfLosses(curves, measures bool) {
	if curves {
		r.batch.Warn(chunk.Curves)
	}
	if measures {
		r.batch.Warn(chunk.Measures)
	}
}

// appendOther appends the geometry in r.other as a string of WKT.
func (r *row) appendOther(dst []byte) []byte {
	if r.err != nil || r.other.Kind == geo.KindNone {
		return append(dst, "null"...)
	}
	return props.AppendString(dst, wkt.Append(nil, &r.other))
}
