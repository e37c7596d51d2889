package geopackage

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/typed"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
	"plat/internal/geometry/wkb"
	"plat/internal/props"
)

var otherSystem = chunk.Kind{
	Name: "doubtful-crs",
	Message: "Geometries name another coordinate system than their table, and were read in the table's; " +
		"if that is wrong, set source-crs.",
}

// rowParser turns rows into features.
type rowParser struct {
	layer      *layer
	batch      *chunk.Batch
	geometry   geo.Geometry
	properties []byte
}

// stored is a cell with its content.
type stored struct {
	cell
	content []byte
}

// parse takes some rows, and how many came before them.
func (l *layer) parse(rows *packet, before int, batch *chunk.Batch) {
	p := rowParser{layer: l, batch: batch}
	batch.Declared = l.system
	row := make([]stored, len(l.columns))
	content := rows.content
	number := before
	for cells := range slices.Chunk(rows.cells, len(row)) {
		for i, c := range cells {
			row[i] = stored{cell: c}
			if c.class == textClass || c.class == blobClass {
				row[i].content = content[:c.bits]
				content = content[c.bits:]
			}
		}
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

func (p *rowParser) add(row []stored) error {
	var id features.ID
	p.geometry.Kind = geo.KindNone
	p.properties = append(p.properties[:0], '{')
	for i := range p.layer.columns {
		c := &p.layer.columns[i]
		value := &row[i]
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

func idOf(value *stored, otherwise features.ID) features.ID {
	switch value.class {
	case integerClass:
		return features.IntID(int64(value.bits))
	case textClass:
		return features.StringID(string(value.content))
	default:
		return otherwise
	}
}

func (p *rowParser) readGeometry(value *stored) error {
	if value.class != integerClass && value.class != realClass && len(value.content) == 0 {
		return nil
	}
	if value.class != blobClass {
		return fault.Invalid("the geometry is text or a number, not a GeoPackage's binary geometry")
	}
	systemID, body, err := splitBlob(value.content)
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
func (p *rowParser) appendValue(dst []byte, value *stored, m meaning) []byte {
	switch value.class {
	case integerClass:
		if m == asBoolean && value.bits <= 1 {
			return strconv.AppendBool(dst, value.bits == 1)
		}
		return strconv.AppendInt(dst, int64(value.bits), 10)
	case realClass:
		return p.appendReal(dst, math.Float64frombits(value.bits), m)
	case textClass:
		return p.appendText(dst, value.content, m)
	case blobClass:
		if m == asJSON && utf8.Valid(value.content) {
			return p.appendText(dst, value.content, m)
		}
		return typed.AppendBinary(dst, value.content, p.batch)
	default:
		return append(dst, "null"...)
	}
}

// appendReal goes by the column's width only if the value fits that, since SQLite stores all in 64 bits.
func (p *rowParser) appendReal(dst []byte, value float64, m meaning) []byte {
	bits := 64
	if m == asFloat32 && float64(float32(value)) == value && value != math.Trunc(value) {
		bits = 32
	}
	return typed.AppendFloat(dst, value, bits, p.batch)
}

func (p *rowParser) appendText(dst, text []byte, m meaning) []byte {
	if m == asJSON && len(text) > 0 {
		return typed.AppendJSON(dst, text, p.batch)
	}
	if m == asWholeSeconds && bytes.HasSuffix(text, []byte(noMilliseconds)) {
		text = append(text[:len(text)-len(noMilliseconds)], 'Z')
	}
	return typed.AppendText(dst, text, p.batch)
}
