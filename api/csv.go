package api

import (
	"bytes"
	"slices"

	"plat/internal/geometry/wkt"
	"plat/internal/props"
	"plat/internal/store/page"
)

const csvType = "text/csv; charset=utf-8"

// appendCell appends a JSON value as a CSV cell. Text that a spreadsheet would
// run as a formula gets an apostrophe first, which keeps it text.
func appendCell(dst []byte, value props.Value) []byte {
	if value.Type() == props.Null {
		return dst
	}
	text := value.Text()
	first := bytes.TrimLeft(text, " ")
	runnable := value.Type() == props.String && len(first) > 0 && bytes.IndexByte([]byte("=+-@\t\r\n"), first[0]) >= 0
	// Semicolons and tabs are quoted too: some locales split on them.
	if !runnable && !bytes.ContainsAny(text, ",\"\r\n;\t") {
		return append(dst, text...)
	}
	if dst = append(dst, '"'); runnable {
		dst = append(dst, '\'')
	}
	return append(append(dst, bytes.ReplaceAll(text, []byte(`"`), []byte(`""`))...), '"')
}

// csvTable writes features as rows: the id, the properties, and the geometry as WKT.
type csvTable struct {
	names  []string
	places map[string]int
}

func newCSVTable(properties []string) *csvTable {
	t := &csvTable{properties, make(map[string]int, len(properties))}
	for i, name := range properties {
		t.places[name] = i
	}
	return t
}

// unusedName keeps a column of Plat's apart from the properties.
func unusedName(name string, taken []string) string {
	for slices.Contains(taken, name) {
		name = "_" + name
	}
	return name
}

func (t *csvTable) appendHeader(dst []byte) []byte {
	dst = append(dst, unusedName("id", t.names)...)
	for _, name := range t.names {
		dst = appendCell(append(dst, ','), props.AppendString(nil, name))
	}
	return append(dst, ","+unusedName("wkt", t.names)+"\r\n"...)
}

func (t *csvTable) appendRow(dst []byte, item *page.Item) []byte {
	values := make([]props.Value, len(t.names))
	for name, value := range props.All(item.Properties) {
		if i, wanted := t.places[string(name.Text())]; wanted && values[i] == nil {
			values[i] = value
		}
	}
	dst = appendCell(dst, item.ID)
	for _, value := range values {
		dst = appendCell(append(dst, ','), value)
	}
	return append(wkt.Append(append(dst, `,"`...), &item.Geometry), "\"\r\n"...)
}
