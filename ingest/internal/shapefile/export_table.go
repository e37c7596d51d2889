package shapefile

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"plat/ingest/internal/charset"
	"plat/internal/props"
	"plat/internal/store/page"
)

const (
	maxFields    = 255
	maxNameBytes = 10
	dBASE3       = 3
	endOfTable   = 0x1A
)

// columns is the table of an export: the id, and then the properties.
type columns struct {
	list       []column
	byProperty map[string]*column
	losses     *losses
	// visits counts the features seen, so that of two properties with one name the first counts.
	visits int
	// blank is a row of nulls, and buffer the last row made.
	blank, buffer []byte
}

func newColumns(properties []string, losses *losses) *columns {
	kept := min(len(properties), maxFields-1)
	for _, name := range properties[kept:] {
		losses.add(droppedColumn, 1, fmt.Sprintf("%.200q", name))
	}
	given := append([]string{idName(properties[:kept])}, properties[:kept]...)
	c := &columns{list: make([]column, len(given)), byProperty: map[string]*column{}, losses: losses}
	for i, name := range fieldNames(given) {
		c.list[i].name = name
		if i > 0 {
			c.byProperty[given[i]] = &c.list[i]
		}
		if name != given[i] {
			losses.add(renamedColumn, 1, fmt.Sprintf("%.200q is now %q", given[i], name))
		}
	}
	return c
}

// idName returns a name for the ids that no property has.
func idName(properties []string) string {
	name := "id"
	for slices.ContainsFunc(properties, func(property string) bool { return strings.EqualFold(property, name) }) {
		name = "_" + name
	}
	return name
}

// fieldNames returns names that a .dbf can hold. Those that need no change have first claim.
func fieldNames(given []string) []string {
	names := make([]string, len(given))
	taken := map[string]bool{"": true}
	claim := func(i int, name string) {
		if key := strings.ToUpper(name); !taken[key] {
			taken[key] = true
			names[i] = name
		}
	}
	for i, name := range given {
		if cutName(name, maxNameBytes) == name {
			claim(i, name)
		}
	}
	for i, name := range given {
		if names[i] == "" {
			claim(i, cutName(name, maxNameBytes))
		}
		for number := 2; names[i] == ""; number++ {
			suffix := "_" + strconv.Itoa(number)
			claim(i, cutName(name, maxNameBytes-len(suffix))+suffix)
		}
	}
	return names
}

func cutName(name string, size int) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return '_'
		}
		return r
	}, strings.TrimSpace(name))
	if name == "" {
		return "field"
	}
	return strings.TrimSpace(string(cutAtCharacter([]byte(name), size)))
}

func cutAtCharacter(text []byte, size int) []byte {
	if len(text) <= size {
		return text
	}
	return charset.TrimPartialRune(text[:size])
}

// visit calls each on a feature's values that are not null.
func (c *columns) visit(item *page.Item, each func(*column, props.Value)) {
	c.visits++
	each(&c.list[0], props.Value(item.ID))
	for name, value := range props.All(item.Properties) {
		col := c.byProperty[string(name.Text())]
		if col == nil || col.lastVisit == c.visits {
			continue
		}
		col.lastVisit = c.visits
		if value.Type() != props.Null {
			each(col, value)
		}
	}
}

func (c *columns) survey(item *page.Item) { c.visit(item, (*column).survey) }

// settle lays out the rows, once every feature has been surveyed.
func (c *columns) settle() {
	c.blank = []byte{' '} // The row is not deleted.
	for i := range c.list {
		col := &c.list[i]
		col.settle(c.losses)
		col.offset = len(c.blank)
		c.blank = append(c.blank, bytes.Repeat([]byte{col.nullByte()}, col.size)...)
	}
}

// row returns a feature's row, which lasts until the next call.
func (c *columns) row(item *page.Item) []byte {
	c.buffer = append(c.buffer[:0], c.blank...)
	c.visit(item, func(col *column, value props.Value) { col.put(c.buffer[col.offset:][:col.size], value) })
	return c.buffer
}

func (c *columns) headerSize() int { return tableHeader + fieldDescriptor*len(c.list) + 1 }

func (c *columns) fileSize(rows int) int64 {
	return int64(c.headerSize()) + int64(rows)*int64(len(c.blank)) + 1
}

// header leaves the language byte 0, since the .cpg names the encoding.
func (c *columns) header(rows int, now time.Time) []byte {
	header := make([]byte, c.headerSize())
	copy(header, []byte{dBASE3, byte(now.Year() - 1900), byte(now.Month()), byte(now.Day())})
	le.PutUint32(header[4:], uint32(rows))
	le.PutUint16(header[8:], uint16(len(header)))
	le.PutUint16(header[10:], uint16(len(c.blank)))
	for i := range c.list {
		col := &c.list[i]
		descriptor := header[tableHeader+fieldDescriptor*i:]
		copy(descriptor, col.name)
		descriptor[11] = col.kind
		descriptor[16] = byte(col.size)
		descriptor[17] = byte(col.decimals)
	}
	header[len(header)-1] = endOfFields
	return header
}
