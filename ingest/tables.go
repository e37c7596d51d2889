package ingest

import (
	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/csv"
	"plat/ingest/internal/locate"
	"plat/ingest/internal/spool"
)

// maxTablesTried is how many files of a bundle are opened to see which have a geometry.
const maxTablesTried = 64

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
	file, err := m.open()
	if err != nil {
		return true
	}
	if whole, isFile := file.(*spool.File); isFile {
		file = whole.Stream() // It may be opened again.
	}
	in, head, err := r.peek(file)
	if err != nil {
		return true
	}
	text, decoded, err := charset.NewReader(in, head, r.options.Encoding, new(chunk.Warnings))
	if err != nil {
		return true
	}
	options := locate.OptionsOf(&chunk.Input{Settings: &r.settings, GeometryColumns: r.options.GeometryColumns})
	found, err := csv.HasGeometry(text, decoded, options)
	return found || err != nil
}
