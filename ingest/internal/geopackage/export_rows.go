package geopackage

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"slices"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/tabulate"
	"plat/internal/geometry/geo"
	"plat/internal/props"
	"plat/internal/store/disk"
)

// Records come with their neighbours, which suits the index. The table is a tree by fid, and in any
// other order SQLite would read and write a page for each row. So the rows wait in a scratch file.

// waitingRow is where a row is in that file: its geometry, its id unless that is the fid, and its properties.
// The first two each follow their length.
type waitingRow struct {
	fid, offset int64
	size        int
}

// addRows fills the table and its index.
func (b *builder) addRows(out *chunk.Output, p *plan) error {
	scratch, err := disk.NewScratch(out.ScratchDir)
	if err != nil {
		return err
	}
	defer scratch.Close()
	index := newRTree(b, p)
	rows, err := setAside(out, p, index, scratch)
	if err != nil {
		return err
	}
	if err := index.finish(out.Context); err != nil {
		return err
	}
	slices.SortFunc(rows, func(a, b waitingRow) int { return cmp.Compare(a.fid, b.fid) })
	w := newRowWriter(b, p)
	var data []byte
	for _, row := range rows {
		data = slices.Grow(data[:0], row.size)[:row.size]
		_, err := scratch.ReadAt(data, row.offset)
		if err := cmp.Or(err, b.err, out.Context.Err()); err != nil {
			return err
		}
		w.add(row.fid, data)
	}
	return b.err
}

// setAside gives each record its fid, enters it in the index, and writes it to the scratch file.
func setAside(out *chunk.Output, p *plan, index *rtree, scratch *disk.Scratch) ([]waitingRow, error) {
	to := bufio.NewWriterSize(scratch, windowBytes)
	rows := make([]waitingRow, 0, len(p.fids)+p.otherIDs)
	var blob, data []byte
	var offset, lastGiven int64
	err := tabulate.Each(out, func(record features.Record) error {
		var otherID []byte
		fid, fits := fidOf(record.ID())
		if !fits {
			fid = p.fidAfter(lastGiven)
			lastGiven = fid
			otherID, _ = record.ID().MarshalJSON() // It cannot fail.
		}
		blob = blob[:0]
		if g := tabulate.Geometry(record); g.Kind != geo.KindNone {
			box := g.Bounds()
			blob = appendBlob(blob, g, box)
			index.add(fid, box)
		}
		data = appendSized(data[:0], blob)
		data = appendSized(data, otherID)
		data = append(data, record.Properties()...)
		rows = append(rows, waitingRow{fid: fid, offset: offset, size: len(data)})
		offset += int64(len(data))
		_, err := to.Write(data)
		return err
	})
	if err != nil {
		return nil, err
	}
	return rows, to.Flush()
}

func appendSized(dst, part []byte) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(part)))
	return append(dst, part...)
}

// cutSized reverses appendSized.
func cutSized(data []byte) (part, rest []byte) {
	size, start := binary.Uvarint(data)
	end := start + int(size)
	return data[start:end], data[end:]
}

// rowWriter adds rows to the table.
type rowWriter struct {
	fields []field
	insert func(row ...any)
	// places has each property's place in fields.
	places map[string]int
	row    []any
}

// A row starts with its fid and geometry.
const firstField = 2

func newRowWriter(b *builder, p *plan) *rowWriter {
	w := &rowWriter{fields: p.fields, places: map[string]int{}, row: make([]any, firstField+len(p.fields))}
	for i, f := range p.fields {
		w.places[f.property] = i
	}
	if p.id != "" {
		w.row = append(w.row, nil)
	}
	w.insert = b.inserter(p.table, len(w.row))
	return w
}

// add takes a row as it has waited.
func (w *rowWriter) add(fid int64, data []byte) {
	blob, data := cutSized(data)
	otherID, properties := cutSized(data)
	clear(w.row)
	w.row[0] = fid
	if len(blob) > 0 {
		w.row[1] = blob
	}
	if len(otherID) > 0 {
		w.row[len(w.row)-1] = string(props.Value(otherID).Text())
	}
	for name, value := range props.All(properties) {
		// Of a repeated name, the first value counts.
		if i, kept := w.places[string(name.Text())]; kept && w.row[firstField+i] == nil {
			w.row[firstField+i] = w.fields[i].value(value)
		}
	}
	w.insert(w.row...)
}
