package flatgeobuf

import (
	"math"
	"slices"
	"strconv"

	flatbuffers "github.com/google/flatbuffers/go"

	"plat/features"
	"plat/ingest/internal/tabulate"
	"plat/internal/geometry/curve"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// encoder makes the header and the features. What it returns lasts until its next call.
type encoder struct {
	*layout
	builder *flatbuffers.Builder
	values  []byte
	// written marks the columns that the present feature has a value for.
	written []bool
}

func newEncoder(l *layout) *encoder {
	return &encoder{layout: l, builder: flatbuffers.NewBuilder(0), written: make([]bool, len(l.names))}
}

func (e *encoder) header(layerName, layerTitle string) []byte {
	b := e.builder
	b.Reset()
	var columns []flatbuffers.UOffsetT
	for i, name := range e.names {
		text := b.CreateString(name)
		isID := i == 0
		var metadata flatbuffers.UOffsetT
		if isID {
			metadata = b.CreateString(onlyID)
		}
		b.StartObject(columnFields)
		b.PrependUOffsetTSlot(columnName, text, 0)
		b.PrependUOffsetTSlot(columnMetadata, metadata, 0)
		b.PrependBoolSlot(columnPrimaryKey, isID, false)
		b.PrependByteSlot(columnDataType, byte(e.types[i]), 0)
		columns = append(columns, b.EndObject())
	}
	columnList := e.tables(columns)

	authority := b.CreateString("EPSG")
	b.StartObject(crsFields)
	b.PrependUOffsetTSlot(crsAuthority, authority, 0)
	b.PrependInt32Slot(crsCode, 4326, 0)
	system := b.EndObject()

	var envelope, title flatbuffers.UOffsetT
	if box := e.extent; !box.IsEmpty() {
		envelope = e.positions([]geo.Point{{X: box.MinX, Y: box.MinY}, {X: box.MaxX, Y: box.MaxY}})
	}
	if layerTitle != "" {
		title = b.CreateString(layerTitle)
	}
	name := b.CreateString(layerName)

	b.StartObject(headerFields)
	b.PrependUint64Slot(headerCount, uint64(e.count), 0)
	b.PrependUOffsetTSlot(headerName, name, 0)
	b.PrependUOffsetTSlot(headerTitle, title, 0)
	b.PrependUOffsetTSlot(headerEnvelope, envelope, 0)
	b.PrependUOffsetTSlot(headerColumns, columnList, 0)
	b.PrependUOffsetTSlot(headerCRS, system, 0)
	if e.count == 0 {
		b.PrependUint16Slot(headerNodeSize, 0, defaultNodeSize)
	}
	b.PrependByteSlot(headerGeometryType, byte(e.geometryType), 0)
	b.PrependBoolSlot(headerHasZ, e.heights, false)
	b.FinishSizePrefixed(b.EndObject())
	return b.FinishedBytes()
}

func (e *encoder) feature(record features.Record) []byte {
	b := e.builder
	b.Reset()
	var geometry flatbuffers.UOffsetT
	if g := tabulate.Geometry(record); g.Vertices() > 0 {
		geometry = e.geometry(g)
	}
	id, _ := record.ID().MarshalJSON()
	e.values = e.appendValue(e.values[:0], 0, id)
	clear(e.written)
	for name, value := range props.All(record.Properties()) {
		number, listed := e.numbers[string(name.Text())]
		if !listed || e.written[number] {
			continue
		}
		e.written[number] = true
		if value.Type() != props.Null {
			e.values = e.appendValue(e.values, number, value)
		}
	}
	values := b.CreateByteVector(e.values)
	b.StartObject(featureFields)
	b.PrependUOffsetTSlot(featureGeometry, geometry, 0)
	b.PrependUOffsetTSlot(featureProperties, values, 0)
	b.FinishSizePrefixed(b.EndObject())
	return b.FinishedBytes()
}

// appendValue takes a value that the survey has found to fit its column.
func (e *encoder) appendValue(dst []byte, number int, value props.Value) []byte {
	dst = le.AppendUint16(dst, uint16(number))
	text := []byte(value)
	switch e.types[number] {
	case typeBool:
		if value[0] == 't' {
			return append(dst, 1)
		}
		return append(dst, 0)
	case typeLong:
		n, _ := strconv.ParseInt(string(value), 10, 64)
		return le.AppendUint64(dst, uint64(n))
	case typeDouble:
		n, _ := strconv.ParseFloat(string(value), 64)
		return le.AppendUint64(dst, math.Float64bits(n))
	case typeJSON:
	default:
		text = value.Text()
	}
	dst = le.AppendUint32(dst, uint32(len(text)))
	return append(dst, text...)
}

// geometry takes one that has positions.
func (e *encoder) geometry(g *geo.Geometry) flatbuffers.UOffsetT {
	var parts []flatbuffers.UOffsetT
	switch g.Kind {
	case geo.KindCollection:
		for i := range g.Members {
			if member := &g.Members[i]; member.Vertices() > 0 {
				parts = append(parts, e.geometry(member))
			}
		}
	case geo.KindMultiPolygon:
		for i := range g.Polygons {
			first, end := g.Rings(i)
			from, _ := g.PathRange(first)
			parts = append(parts, e.flat(curve.Polygon, g, from, int(g.Ends[end-1]), g.Ends[first:end]))
		}
	default:
		return e.flat(curve.TypeOf(g.Kind), g, 0, len(g.XY), g.Ends)
	}
	list := e.tables(parts)
	e.builder.StartObject(geometryFields)
	e.builder.PrependUOffsetTSlot(geometryParts, list, 0)
	e.builder.PrependByteSlot(geometryType, byte(curve.TypeOf(g.Kind)), 0)
	return e.builder.EndObject()
}

// flat writes a run of g's positions, with the ends of the paths in it.
func (e *encoder) flat(t curve.Type, g *geo.Geometry, from, to int, ends []int32) flatbuffers.UOffsetT {
	b := e.builder
	xy := e.positions(g.XY[from:to])
	var z, endList flatbuffers.UOffsetT
	if e.heights {
		b.StartVector(floatBytes, to-from, floatBytes)
		for i := to - 1; i >= from; i-- {
			height := g.Height(i)
			if math.IsNaN(height) {
				height = 0
			}
			b.PlaceFloat64(height)
		}
		z = b.EndVector(to - from)
	}
	if len(ends) > 1 {
		b.StartVector(endBytes, len(ends), endBytes)
		for _, end := range slices.Backward(ends) {
			b.PlaceUint32(uint32(int(end) - from))
		}
		endList = b.EndVector(len(ends))
	}
	b.StartObject(geometryFields)
	b.PrependUOffsetTSlot(geometryEnds, endList, 0)
	b.PrependUOffsetTSlot(geometryXY, xy, 0)
	b.PrependUOffsetTSlot(geometryZ, z, 0)
	b.PrependByteSlot(geometryType, byte(t), 0)
	return b.EndObject()
}

// positions, like all that fills a builder, works from the back.
func (e *encoder) positions(points []geo.Point) flatbuffers.UOffsetT {
	e.builder.StartVector(floatBytes, 2*len(points), floatBytes)
	for _, p := range slices.Backward(points) {
		e.builder.PlaceFloat64(p.Y)
		e.builder.PlaceFloat64(p.X)
	}
	return e.builder.EndVector(2 * len(points))
}

func (e *encoder) tables(list []flatbuffers.UOffsetT) flatbuffers.UOffsetT {
	e.builder.StartVector(flatbuffers.SizeUOffsetT, len(list), flatbuffers.SizeUOffsetT)
	for _, offset := range slices.Backward(list) {
		e.builder.PrependUOffsetT(offset)
	}
	return e.builder.EndVector(len(list))
}
