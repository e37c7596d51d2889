package jsonrows

import (
	"bytes"
	"io"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
	"plat/internal/props"
)

// shape is how a table is written that is not a list of objects.
type shape int

const (
	noShape shape = iota
	// keyed is an object that has a row in each member.
	keyed
	// columnar is an object that has a column in each member: an array, or an object by row number.
	columnar
	// tuples is an array of arrays. The names are apart from it, or else in the first.
	tuples
)

const (
	// Each column of a columnar table is read through a buffer of its own.
	maxCursors = 256
	// A table whose rows, with their names, grow past both of these is refused.
	growthRatio = 100
	growthBytes = 64 << 20
)

// rowSource appends a table's next row as an object, or returns io.EOF.
type rowSource func(dst []byte) ([]byte, error)

// openReshaped writes a table out as objects, and reads those. header is the names of tuples, or nil.
func openReshaped(in *chunk.Input, file *spool.File, p part, header []props.Value) (chunk.Stream, error) {
	var source rowSource
	switch c := jsonfile.NewCursor(file, p.start); p.shape {
	case keyed:
		source = keyedRows(c)
	case columnar:
		source = columnarRows(c, file)
	default:
		source = tupleRows(c, header)
	}
	limit := min(in.MaxBytes, max(growthBytes, growthRatio*file.Size()))
	rows, err := in.Spool("the file", &rowText{source: source, left: limit})
	if err != nil {
		return nil, err
	}
	p.start = 0
	p.end = rows.Size()
	return openRows(in, rows, p)
}

// rowText is the text of rows, one after another.
type rowText struct {
	source      rowSource
	row, unread []byte
	left        int64
}

func (r *rowText) Read(into []byte) (n int, err error) {
	for n < len(into) {
		if len(r.unread) == 0 {
			r.row, err = r.source(r.row[:0])
			if err != nil {
				return n, err
			}
			r.unread = r.row
			r.left -= int64(len(r.row))
		}
		if r.left < 0 {
			return n, fault.New(fault.ErrTooLarge, "with its names in every row, the table is too large; send it as CSV")
		}
		copied := copy(into[n:], r.unread)
		r.unread = r.unread[copied:]
		n += copied
	}
	return n, nil
}

// keyedRows gives each row its name, as the property "_key".
func keyedRows(c *jsonfile.Cursor) rowSource {
	more := c.Enter('{')
	return func(row []byte) ([]byte, error) {
		if !more {
			return nil, endOf(c)
		}
		row = append(row, `{"_key":`...)
		row = append(row, c.QuotedName()...)
		members := bytes.TrimSpace(bytes.TrimPrefix(c.Checked(), []byte("{")))
		if len(members) > len("}") {
			row = append(row, ',')
		}
		row = append(row, members...)
		more = c.More('{')
		return row, c.Err
	}
}

func endOf(c *jsonfile.Cursor) error {
	if c.Err != nil {
		return c.Err
	}
	return io.EOF
}

// column is one member of a columnar table.
type column struct {
	*jsonfile.Cursor
	name    props.Value
	bracket byte
	more    bool
}

func columnarRows(c *jsonfile.Cursor, file *spool.File) rowSource {
	var columns []column
	for more := c.Enter('{'); more; more = c.More('{') {
		each := column{name: c.QuotedName(), bracket: c.Peek(), Cursor: jsonfile.NewCursor(file, c.Offset())}
		each.more = each.Enter(each.bracket)
		columns = append(columns, each)
		c.Skip()
	}
	return func(row []byte) ([]byte, error) {
		if c.Err != nil {
			return nil, c.Err
		}
		return appendAcross(row, columns)
	}
}

// appendAcross takes the next value of each column.
func appendAcross(row []byte, columns []column) ([]byte, error) {
	row = append(row, '{')
	hasRow := columns[0].more
	var firstLabel string
	for i := range columns {
		c := &columns[i]
		var label string
		if c.more && c.bracket == '{' {
			label = c.Name()
		}
		if i == 0 {
			firstLabel = label
		}
		if c.Err == nil && (c.more != hasRow || label != firstLabel) {
			return nil, notATable("the columns %.100s and %.100s do not have the same rows", columns[0].name, c.name)
		}
		if c.more {
			row = append(props.AppendName(row, c.name), c.Checked()...)
			c.more = c.More(c.bracket)
		}
		if c.Err != nil {
			return nil, c.Err
		}
		if len(row) > chunk.MaxFeatureBytes {
			return nil, rowTooLong()
		}
	}
	if !hasRow {
		return nil, io.EOF
	}
	return append(row, '}'), nil
}

func rowTooLong() error {
	return fault.New(fault.ErrTooLarge, "a row is longer than %d MB", chunk.MaxFeatureBytes>>20)
}

func tupleRows(c *jsonfile.Cursor, header []props.Value) rowSource {
	rows := jsonfile.ArrayElements(c, "row")
	if header == nil && rows.Advance() == nil {
		header = readHeader(c)
		rows.Count = 0
	}
	return func(row []byte) ([]byte, error) {
		if header == nil && c.Err == nil {
			return nil, notATable("the JSON is not GeoJSON, and its arrays have no row of column names")
		}
		if err := rows.Advance(); err != nil {
			return nil, err
		}
		start := c.Offset()
		row = append(row, '{')
		count := 0
		for more := c.Enter('['); more; more = c.More('[') {
			value := c.Checked()
			if count < len(header) {
				row = append(props.AppendName(row, header[count]), value...)
			}
			if len(row) > chunk.MaxFeatureBytes {
				return nil, rowTooLong()
			}
			count++
		}
		if c.Err == nil && count != len(header) {
			return nil, fault.Invalid("row %d at byte %d has %d values, but there are %d column names",
				rows.Count, start, count, len(header))
		}
		return append(row, '}'), c.Err
	}
}

// readHeader reads an array, and returns nil unless each element is a column's name or an object that has it.
func readHeader(c *jsonfile.Cursor) []props.Value {
	var names []props.Value
	for more := c.Enter('['); more; more = c.More('[') {
		name := columnName(c.Member())
		if name.Type() != props.String || len(name) > maxNameBytes || len(names) == maxColumns {
			c.Leave()
			return nil
		}
		names = append(names, bytes.Clone(name))
	}
	return names
}

func columnName(description props.Value) props.Value {
	for _, key := range [...]string{"fieldName", "name", "id"} {
		if name := props.Get(description, key); name.Type() == props.String {
			return name
		}
	}
	return description
}
