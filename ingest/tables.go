package ingest

import (
	"bytes"
	"io"
	"slices"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/csv"
	"plat/ingest/internal/jsonrows"
	"plat/ingest/internal/locate"
	"plat/ingest/internal/spool"
)

const (
	// maxTablesTried is how many files of a bundle are opened to see which have a geometry.
	maxTablesTried = 64
	// A JSON file of over maxMetadataBytes is taken for data.
	maxMetadataBytes = 4 << 20
)

var skippedTables = chunk.Kind{
	Name:    "skipped-tables",
	Message: "Tables with no geometry were left out; set layer and geometry-columns to take one of them.",
}

// tablesWithGeometry is for a bundle of several tables and notes, whose names do not tell which is the layer.
// It returns those of the best rank that have a geometry, or nil if none has or there is nothing to choose.
func (r *Reader) tablesWithGeometry(members []member) (found []*member) {
	var tables, notes []*member
	for i := range members {
		switch m := &members[i]; rankOf(m.extension()) {
		case chunk.Table:
			tables = append(tables, m)
		case chunk.Notes:
			notes = append(notes, m)
		default:
		}
	}
	count := len(tables) + len(notes)
	if count < 2 || count > maxTablesTried {
		return nil
	}
	var skipped chunk.Warnings
	for _, m := range tables {
		if r.mayHaveGeometry(m) {
			found = append(found, m)
		} else {
			skipped.Add(skippedTables, chunk.Text(m.name))
		}
	}
	if len(found) > 0 {
		notes = nil
	}
	for _, m := range notes {
		if r.mayHaveGeometry(m) {
			found = append(found, m)
		}
	}
	if len(found) > 0 {
		r.warnings.Merge(skipped)
	}
	return found
}

// mayHaveGeometry counts in a file that cannot be read, so that its fault comes to light.
func (r *Reader) mayHaveGeometry(m *member) bool {
	text, decoded, err := r.preview(m)
	if err != nil {
		return true
	}
	options := locate.OptionsOf(&chunk.Input{Settings: &r.settings, GeometryColumns: r.options.GeometryColumns})
	found, err := csv.HasGeometry(text, decoded, options)
	return found || err != nil
}

// withoutMetadata leaves out the JSON files that have no geometry, provided that something else may be a layer.
func (r *Reader) withoutMetadata(members []member) []member {
	var rest []member
	var skipped chunk.Warnings
	tried := 0
	for i := range members {
		m := &members[i]
		isJSON := m.extension() == ".json" || m.extension() == ".jsonl"
		if isJSON {
			tried++
		}
		if isJSON && len(members) > 1 && tried <= maxTablesTried && r.isMetadata(m) {
			skipped.Add(skippedTables, chunk.Text(m.name))
		} else {
			rest = append(rest, *m)
		}
	}
	if len(skipped) == 0 || tried > maxTablesTried || !r.mayHaveLayer(rest) {
		return members
	}
	r.warnings.Merge(skipped)
	return rest
}

func (r *Reader) mayHaveLayer(members []member) bool {
	notes := 0
	return slices.ContainsFunc(members, func(m member) bool {
		rank := rankOf(m.extension())
		if rank != chunk.Notes {
			return rank != 0
		}
		notes++
		return notes <= maxTablesTried && r.mayHaveGeometry(&m)
	})
}

func (r *Reader) isMetadata(m *member) bool {
	// The trial has a reader of its own, for its warnings and scratch files.
	trial := newReader(r.options)
	trial.settings = r.settings
	defer trial.Close()
	text, decoded, err := trial.preview(m)
	if err != nil {
		return false
	}
	content, err := io.ReadAll(trial.limited(io.LimitReader(text, maxMetadataBytes+1)))
	if err != nil || len(content) > maxMetadataBytes {
		return false
	}
	input := trial.input(nil, nil)
	input.Layer = ""
	input.Decoded = decoded
	return jsonrows.IsMetadata(input, spool.NewFile(m.name, bytes.NewReader(content), int64(len(content))))
}

// preview returns a member's text, as [charset.NewReader] does, and leaves the member to be opened again.
func (r *Reader) preview(m *member) (text io.Reader, decoded bool, err error) {
	file, err := m.open()
	if err != nil {
		return nil, false, err
	}
	if whole, isFile := file.(*spool.File); isFile {
		file = whole.Stream()
	}
	in, head, err := r.peek(file)
	if err != nil {
		return nil, false, err
	}
	return charset.NewReader(in, head, r.options.Encoding, new(chunk.Warnings))
}
