package shapefile

import (
	"bytes"

	"plat/ingest/internal/charset"
	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
	"plat/internal/props"
)

const (
	tableHeader     = 32
	fieldDescriptor = 32
	endOfFields     = 0x0D
)

var unreadField = chunk.Kind{
	Name:    "unread-field",
	Message: "Memo and binary fields are not read; their values are null.",
}

// table is a dBASE file.
type table struct {
	file    *spool.File
	start   int64
	rows    int
	rowSize int
	fields  []field
	charset charset.Charset
}

type field struct {
	// name is raw bytes until the encoding is known, and then a JSON string.
	name         []byte
	kind         byte
	offset, size int
	decimals     int
}

// in returns the field's part of a row.
func (f *field) in(row []byte) []byte { return row[f.offset:][:f.size] }

func openTable(layer Layer, warnings *chunk.Warnings) (*table, error) {
	file := layer.DBF
	header, err := file.Bytes(0, 1<<16)
	if err != nil {
		return nil, err
	}
	if len(header) < tableHeader {
		return nil, fault.Invalid("%s is not a dBASE table: it has only %d bytes", file.Name, len(header))
	}
	t := &table{
		file:    file,
		rows:    int(le.Uint32(header[4:])),
		start:   int64(le.Uint16(header[8:])),
		rowSize: int(le.Uint16(header[10:])),
	}
	headerFits := t.start >= tableHeader && t.start <= int64(len(header))
	if !headerFits || (t.rowSize == 0 && t.rows > 0) {
		return nil, fault.Invalid("%s is not a dBASE table: its header claims %d bytes, and rows of %d",
			file.Name, t.start, t.rowSize)
	}
	if t.rowOffset(t.rows) > file.Size() {
		wholeRows := (file.Size() - t.start) / int64(t.rowSize)
		return nil, fault.Invalid("%s is cut off in record %d of %d", file.Name, wholeRows+1, t.rows)
	}
	// Clipper and FoxPro keep the high byte of a text field's width where the decimals go.
	descriptors := header[tableHeader:t.start]
	size := t.readFields(descriptors, true)
	if size != t.rowSize {
		size = t.readFields(descriptors, false)
	}
	if size > t.rowSize && t.rows > 0 {
		return nil, fault.Invalid("%s is damaged: its fields take %d bytes, but its rows have %d",
			file.Name, size, t.rowSize)
	}
	if err := t.chooseCharset(layer, header[29], warnings); err != nil {
		return nil, err
	}
	t.nameFields(warnings)
	return t, nil
}

// readFields returns the size of a row.
func (t *table) readFields(descriptors []byte, wideText bool) int {
	t.fields = nil
	offset := 1 // After the deletion mark.
	for len(descriptors) >= fieldDescriptor && descriptors[0] != endOfFields {
		f := field{
			name:     trimText(descriptors[:11]),
			kind:     descriptors[11],
			offset:   offset,
			size:     int(descriptors[16]),
			decimals: int(descriptors[17]),
		}
		descriptors = descriptors[fieldDescriptor:]
		if f.kind >= 'a' && f.kind <= 'z' {
			f.kind -= 'a' - 'A'
		}
		if f.kind == 'C' && wideText {
			f.size += f.decimals << 8
		}
		offset += f.size
		// Type 0 is FoxPro's hidden column of null flags.
		if f.kind != '0' {
			t.fields = append(t.fields, f)
		}
	}
	return offset
}

// trimText takes the padding off a value.
func trimText(text []byte) []byte { return bytes.Trim(beforeNUL(text), " ") }

// beforeNUL drops what a writer's buffer held past the end of the text.
func beforeNUL(text []byte) []byte {
	if end := bytes.IndexByte(text, 0); end >= 0 {
		return text[:end]
	}
	return text
}

func (t *table) nameFields(warnings *chunk.Warnings) {
	decoder := t.charset.NewDecoder()
	names := make([]string, len(t.fields))
	for i, f := range t.fields {
		text, _ := decoder.Decode(f.name)
		names[i] = string(text)
	}
	for i, name := range chunk.UniqueNames(names) {
		warnings.Renamed(names[i], name)
		f := &t.fields[i]
		f.name = props.AppendString(nil, name)
		if f.unread() {
			warnings.Add(unreadField, chunk.Text(name))
		}
	}
}

// readRows returns those of the rows from..to that exist. A nil table has none.
func (t *table) readRows(from, to int) ([]byte, error) {
	if t == nil || from >= t.rows {
		return nil, nil
	}
	start, end := t.rowOffset(from), t.rowOffset(min(to, t.rows))
	return t.file.Bytes(start, end-start)
}

func (t *table) rowOffset(row int) int64 { return t.start + int64(row)*int64(t.rowSize) }
