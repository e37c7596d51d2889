package jsonrows

import (
	"cmp"
	"errors"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/geojson"
	"plat/ingest/internal/jsonfile"
	"plat/ingest/internal/locate"
	"plat/internal/props"
)

type stream struct {
	*table
	rows *jsonfile.Elements
}

func (s *stream) Next() (chunk.Job, error) {
	return s.rows.Job(func(batch *chunk.Batch) func([]byte) {
		r := rowReader{table: s.table, batch: batch, parser: newParser(s.in), locator: s.choice.NewReader(batch)}
		r.locator.SetSystem(s.part.declared)
		return r.add
	})
}

func newParser(in *chunk.Input) *jsonfile.Parser {
	p := new(jsonfile.Parser)
	p.Context = in.Context
	p.Recoder.Decoded = in.Decoded
	return p
}

// readRow leaves a row in the parser's Properties.
func readRow(p *jsonfile.Parser, text []byte) {
	p.Reset(text)
	p.Forget()
	if p.Peek() != '{' {
		p.Unexpected("a row, in braces")
		return
	}
	p.ReadProperties()
}

// rowReader adds rows to one batch.
type rowReader struct {
	*table
	batch   *chunk.Batch
	parser  *jsonfile.Parser
	locator *locate.Reader
	values  []string
}

// refuseWrite says why a row is not the GeoJSON that a write of one feature takes.
func (r *rowReader) refuseWrite(text []byte) {
	_, err := geojson.ParseGeometry(r.batch.Settings, text)
	r.batch.Place.Unit = "feature"
	r.batch.Reject(cmp.Or(err, errors.New("a write of one feature takes GeoJSON, and no geometry-columns")))
}

func (r *rowReader) add(text []byte) {
	if r.batch.Single {
		r.refuseWrite(text)
		return
	}
	if r.part.shape != noShape {
		r.batch.Place.Offset = -1 // It is not the file's.
	}
	readRow(r.parser, text)
	if !r.parser.Finish(r.batch) {
		return
	}
	row := props.Value(r.parser.Properties)
	r.values = r.values[:0]
	for _, path := range r.cells {
		r.values = append(r.values, string(cellOf(valueAt(row, path))))
	}
	r.locator.Add(r.idOf(row), r.values, without(row, r.consumed))
}

// idOf takes the "id" of a row that has a "geometry", as a feature does, unless its value cannot be one.
func (t *table) idOf(row props.Value) features.ID {
	if len(t.consumed) != 1 || t.consumed[0] != "geometry" {
		return features.ID{}
	}
	id, err := chunk.ParseID(props.Get(row, "id"))
	if err != nil {
		return features.ID{}
	}
	return id
}

func valueAt(value props.Value, path []string) props.Value {
	for _, name := range path {
		value = props.Get(value, name)
	}
	return value
}

// without returns an object that lacks the member at a path.
func without(object props.Value, path []string) props.Value {
	if len(path) == 0 || object.Type() != props.Object {
		return object
	}
	var out props.Builder
	for name, value := range props.All(object) {
		switch {
		case string(name.Text()) != path[0]:
			out.Add(name, value)
		case len(path) > 1:
			out.Add(name, without(value, path[1:]))
		}
	}
	return out.Object()
}
