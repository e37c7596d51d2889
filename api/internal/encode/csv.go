package encode

import (
	"bytes"
	"slices"
	"strings"

	"plat/api/internal/call"
	"plat/internal/props"
	"plat/internal/store/page"
)

// CSVType is the media type of a table.
const CSVType = "text/csv; charset=utf-8"

// WantsCSV reports whether the call's answer is to be CSV.
func WantsCSV(c *call.Call) bool { return c.Query.Format() == "csv" }

// SendHead answers a HEAD of what is of jsonType, unless the call asks for CSV.
func SendHead(c *call.Call, jsonType string) error {
	if WantsCSV(c) {
		return c.SendHead(CSVType)
	}
	return c.SendHead(jsonType)
}

// appendCell appends a JSON value as a CSV cell. Text that a spreadsheet would
// run as a formula gets an apostrophe first, which keeps it text.
func appendCell(dst []byte, value props.Value) []byte {
	if value.Type() == props.Null {
		return dst
	}
	text := value.Text()
	runnable := value.Type() == props.String && startsFormula(text)
	// Semicolons and tabs are quoted too: some locales split on them.
	if !runnable && !bytes.ContainsAny(text, ",\"\r\n;\t") {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	if runnable {
		dst = append(dst, '\'')
	}
	dst = append(dst, bytes.ReplaceAll(text, []byte(`"`), []byte(`""`))...)
	return append(dst, '"')
}

func startsFormula(text []byte) bool {
	text = bytes.TrimLeft(text, " ")
	return len(text) > 0 && strings.IndexByte("=+-@\t\r\n", text[0]) >= 0
}

// csvTable writes features as rows: the id, the properties, and the geometry as WKT.
type csvTable struct {
	names  []string
	places map[string]int
	// commas has the one that goes before each property.
	commas string
}

func newCSVTable(properties []string) *csvTable {
	t := &csvTable{
		names:  properties,
		places: make(map[string]int, len(properties)),
		commas: strings.Repeat(",", len(properties)),
	}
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
		dst = append(dst, ',')
		dst = appendCell(dst, props.AppendString(nil, name))
	}
	return append(dst, ","+unusedName("wkt", t.names)+"\r\n"...)
}

// cell is a value with its column.
type cell struct {
	place int
	value props.Value
}

// cells appends those that a feature has, in the table's order. Of two with one name, the first counts.
func (t *csvTable) cells(list []cell, properties []byte) []cell {
	for name, value := range props.All(properties) {
		if place, wanted := t.places[string(name.Text())]; wanted {
			list = append(list, cell{place: place, value: value})
		}
	}
	slices.SortStableFunc(list, func(a, b cell) int { return a.place - b.place })
	return slices.CompactFunc(list, func(a, b cell) bool { return a.place == b.place })
}

// appendRow spends no more than a comma on a column that the feature lacks.
func (t *csvTable) appendRow(dst []byte, item *page.Item, p pauser) ([]byte, error) {
	dst = appendCell(dst, item.ID)
	var room [32]cell
	written := 0
	for _, c := range t.cells(room[:0], item.Properties) {
		dst = append(dst, t.commas[written:c.place+1]...)
		dst = appendCell(dst, c.value)
		written = c.place + 1
	}
	dst = append(dst, t.commas[written:]...)
	dst = append(dst, `,"`...)
	dst, err := appendWKT(dst, &item.Geometry, p)
	return append(dst, "\"\r\n"...), err
}
