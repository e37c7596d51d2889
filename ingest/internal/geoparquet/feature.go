package geoparquet

import (
	"cmp"
	"encoding/hex"
	"strconv"
	"strings"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
	"plat/internal/geometry/geo"
	"plat/internal/props"
)

// sampleBytes is as much of a value as [locate.Find] looks at.
const sampleBytes = 32 << 10

// parser makes the features of one job.
type parser struct {
	*layout
	*row
	shape      geo.Geometry
	properties []byte
	// locator reads cells, if the layout has a choice.
	locator *locate.Reader
	cells   []string
	// srid is the one that the batch's declared system stands for, or 0 for the layout's.
	srid int
}

func placeOf(number int) chunk.Place { return chunk.Place{Unit: "row", Number: number, Offset: -1} }

// parse takes some rows, and how many came before them.
func (l *layout) parse(rows *packet, before int, batch *chunk.Batch) {
	p := parser{layout: l, row: newRow(rows, l.leaves, batch)}
	batch.Declared = l.system
	if l.choice != nil {
		p.locator = l.choice.NewReader(batch)
		p.cells = make([]string, len(l.choice.Columns))
	} else {
		batch.Spherical = l.geometry.spherical
	}
	for i := 0; i < rows.rows && batch.Err == nil; i++ {
		batch.Place = placeOf(before + i + 1)
		p.advance(l.columns)
		p.add()
	}
}

func (p *parser) add() {
	var id features.ID
	p.properties = append(p.properties[:0], '{')
	for i := range p.fields {
		f := &p.fields[i]
		if f.isID {
			if c := p.lanes[f.first][0]; c.definition == f.definition {
				id = features.IntID(int64(c.bits))
			}
		}
		if f.geometry != nil && f.geometry == p.geometry {
			p.readGeometry()
		} else {
			p.readProperty(i)
		}
		p.finish(f.node)
	}
	p.properties = append(p.properties, '}')
	switch {
	case p.err != nil:
		p.batch.Reject(p.err)
	case p.locator != nil:
		p.locator.Add(id, p.cells, p.properties)
	default:
		p.batch.Add(id, &p.shape, p.properties)
	}
}

func (p *parser) readProperty(place int) {
	f := &p.fields[place]
	before := len(p.properties)
	p.properties = props.AppendName(p.properties, f.property)
	start := len(p.properties)
	p.properties = p.appendProperty(p.properties, f)
	if p.choice != nil {
		for i, wanted := range p.choice.Columns {
			if wanted == place {
				p.cells[i] = cellText(p.properties[start:])
			}
		}
	}
	if f.isHidden {
		p.properties = p.properties[:before]
	}
}

func (r *row) appendProperty(dst []byte, f *field) []byte {
	if f.geometry == nil {
		return r.appendField(dst, f.node)
	}
	f.geometry.read(r, &r.other)
	return r.appendOther(dst)
}

func (p *parser) readGeometry() {
	srid := p.geometry.read(p.row, &p.shape)
	if p.err == nil && srid != p.srid && p.geometry.system == "" && p.batch.SourceCRS == nil {
		p.declare(srid)
	}
	system := cmp.Or(p.batch.SourceCRS, p.batch.Declared)
	if p.err != nil || !p.geometry.spherical || system != nil && system.IsProjected() {
		return
	}
	var tracer arcTracer
	p.fail(tracer.trace(&p.shape))
	if tracer.added > 0 {
		p.batch.Warn(sphericalEdges)
	}
}

// declare turns to the system that a geometry names for itself, as PostGIS's do.
func (p *parser) declare(srid int) {
	p.batch.Declared = nil
	p.srid = 0
	if srid <= 0 {
		return
	}
	system, err := chunk.ParseCRS("EPSG:"+strconv.Itoa(srid), &p.batch.Warnings)
	if err != nil {
		p.fail(err)
		return
	}
	p.batch.Declared = system
	p.srid = srid
}

// cellText gives a value as package locate wants it.
func cellText(value props.Value) string {
	if value.Type() == props.Null {
		return ""
	}
	return strings.TrimSpace(string(value.Text()))
}

// sample returns the fields with their first values. Binary ones are in hex, in which WKB is recognised.
func (l *layout) sample(packets []*packet, settings *chunk.Settings) []locate.Column {
	columns := make([]locate.Column, len(l.fields))
	for i, f := range l.fields {
		columns[i].Name = f.name
	}
	var value []byte
	count := 0
	for _, rows := range packets {
		r := newRow(rows, l.leaves, &chunk.Batch{Settings: settings})
		for range min(rows.rows, locate.SampleRows-count) {
			r.advance(l.columns)
			for i, f := range l.fields {
				var text string
				if f.isBinary() {
					data := rows.bytes(r.lanes[f.first][0])
					text = hex.EncodeToString(data[:min(len(data), sampleBytes)])
				} else {
					value = r.appendProperty(value[:0], &f)
					text = cellText(value)
				}
				columns[i].Samples = append(columns[i].Samples, text)
			}
			count++
		}
	}
	return columns
}
