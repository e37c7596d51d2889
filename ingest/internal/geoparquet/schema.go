package geoparquet

import (
	"strings"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/props"
)

const (
	maxDepth  = 64
	maxFields = 20_000
)

// node is a field of the schema: a leaf, which has a column of values, or a group of other fields.
type node struct {
	name string
	// property is its unique name among its siblings, as a JSON string.
	property props.Value
	parent   *node
	children []*node
	shape    shape
	repeated bool
	// definition is the level from which the field is present, and repetition that at which its list goes on.
	definition, repetition uint8
	// first and end bound its leaves, which are numbered in order.
	first, end int

	physical format.Type
	// size is the bytes of each value, or 0 if they vary or are bits.
	size    int
	meaning meaning
}

type shape uint8

const (
	leafShape shape = iota
	structShape
	// listShape and mapShape have one child, which is repeated.
	listShape
	mapShape
)

func (n *node) isNumber() bool {
	return n.physical != format.ByteArray && n.physical != format.FixedLenByteArray && n.physical != format.Int96
}

func (n *node) path() string {
	if n.parent == nil || n.parent.parent == nil {
		return n.name
	}
	return n.parent.path() + "." + n.name
}

// textBytes is about the most that names and padding can add to each of a leaf's values in JSON.
func (n *node) textBytes() int {
	size := max(n.meaning.scale, 0)
	for ; n.parent != nil; n = n.parent {
		isElement := n.name == "element" && n.parent.repeated
		if n.parent.shape == structShape && !isElement {
			size += len(n.property)
		}
	}
	return size
}

// child returns nil if there is none of that name.
func (n *node) child(name string) *node {
	for _, c := range n.children {
		if c.name == name {
			return c
		}
	}
	return nil
}

// element returns the field inside a list's repeated one, or nil if, as older writers have it, that is the item.
func (n *node) element() *node {
	item := n.children[0]
	if len(item.children) != 1 || item.children[0].repeated || item.name == "array" || item.name == n.name+"_tuple" {
		return nil
	}
	return item.children[0]
}

// schema is the tree that a footer lists depth first.
type schema struct {
	root   *node
	leaves []*node
}

func readSchema(elements []format.SchemaElement, warnings *chunk.Warnings) (*schema, error) {
	if len(elements) > maxFields {
		return nil, fault.New(fault.ErrTooLarge, "the Parquet table has over %d fields", maxFields)
	}
	if len(elements) < 2 {
		return nil, fault.Invalid("the Parquet table has no columns")
	}
	b := schemaBuilder{rest: elements[1:], warnings: warnings}
	b.root = &node{shape: structShape}
	if err := b.addChildren(b.root, elements[0].NumChildren.V, 1); err != nil {
		return nil, err
	}
	if len(b.rest) > 0 {
		return nil, damaged("its schema has fields that belong to no group")
	}
	return &b.schema, nil
}

type schemaBuilder struct {
	schema
	rest     []format.SchemaElement
	warnings *chunk.Warnings
}

func (b *schemaBuilder) addChildren(parent *node, count int32, depth int) error {
	if depth > maxDepth {
		return fault.Invalid("the Parquet table's fields nest more than %d deep", maxDepth)
	}
	var names []string
	for range count {
		child, err := b.readField(parent, depth)
		if err != nil {
			return err
		}
		parent.children = append(parent.children, child)
		names = append(names, child.name)
	}
	for i, unique := range chunk.UniqueNames(names) {
		b.warnings.Renamed(names[i], unique)
		parent.children[i].property = props.AppendString(nil, unique)
	}
	return nil
}

func (b *schemaBuilder) readField(parent *node, depth int) (*node, error) {
	if len(b.rest) == 0 {
		return nil, damaged("its schema ends in the middle of a group")
	}
	element := &b.rest[0]
	b.rest = b.rest[1:]
	n := &node{
		name:       strings.ToValidUTF8(element.Name, "\ufffd"),
		parent:     parent,
		repeated:   element.RepetitionType.V == format.Repeated,
		definition: parent.definition,
		repetition: parent.repetition,
		first:      len(b.leaves),
	}
	if element.RepetitionType.V != format.Required {
		n.definition++
	}
	if n.repeated {
		n.repetition++
	}
	if element.NumChildren.V <= 0 {
		b.leaves = append(b.leaves, n)
		n.end = len(b.leaves)
		return n, n.setType(element)
	}
	if err := b.addChildren(n, element.NumChildren.V, depth+1); err != nil {
		return nil, err
	}
	n.end = len(b.leaves)
	n.shape = shapeOf(n, element)
	return n, nil
}

func shapeOf(group *node, element *format.SchemaElement) shape {
	if len(group.children) != 1 || !group.children[0].repeated {
		return structShape
	}
	_, isList := element.LogicalType.Value.(*format.ListType)
	_, isMap := element.LogicalType.Value.(*format.MapType)
	if converted, found := element.ConvertedType.Get(); found {
		isList = isList || converted == deprecated.List
		isMap = isMap || converted == deprecated.Map || converted == deprecated.MapKeyValue
	}
	switch {
	case isMap && len(group.children[0].children) == 2:
		return mapShape
	case isList || isMap:
		return listShape
	}
	return structShape
}

func (n *node) setType(element *format.SchemaElement) error {
	n.physical = element.Type.V
	switch n.physical {
	case format.Int32, format.Float:
		n.size = 4
	case format.Int64, format.Double:
		n.size = 8
	case format.Int96:
		n.size = 12
	case format.FixedLenByteArray:
		n.size = int(element.TypeLength.V)
	default:
	}
	if !element.Type.Valid || n.size <= 0 && n.physical != format.Boolean && n.physical != format.ByteArray {
		return damaged("the column %.100q has no valid type", n.path())
	}
	n.meaning = meaningOf(element)
	if !n.meaning.suits(n) {
		return damaged("the column %.100q is not stored as its type must be", n.path())
	}
	return nil
}
