package layer

import (
	"bytes"

	"plat/internal/props"
	"plat/internal/store/page"
)

// SchemaBuilder makes the schema of many features. It is quickest where each
// has the properties of the one before, as in a table. The zero value is ready.
type SchemaBuilder struct {
	schema Schema
	// expected has what was last met at each place in a feature's properties.
	expected []member
}

// member is a property's name, as it was written and with its colon, and its place among the columns.
type member struct {
	label []byte
	place int
}

// Add counts a feature in.
func (b *SchemaBuilder) Add(item *page.Item) {
	b.schema.Kinds[item.Geometry.Kind]++
	object := item.Properties
	if len(object) < len(`{"":0}`) {
		return
	}
	for i, at := 0, 1; at < len(object); i++ {
		if i == len(b.expected) {
			b.expected = append(b.expected, member{})
		}
		m := &b.expected[i]
		if m.label == nil || !bytes.HasPrefix(object[at:], m.label) {
			name := props.First(object[at:])
			m.label = append(m.label[:0], object[at:at+len(name)+1]...)
			m.place = b.schema.columns.place(name.Text())
		}
		at += len(m.label)
		value := props.First(object[at:])
		b.schema.columns.edit(m.place).count(value, +1)
		at += len(value) + 1
	}
}

// Schema returns the schema of the features so far.
func (b *SchemaBuilder) Schema() *Schema { return &b.schema }
