// Package mvt encodes Mapbox Vector Tiles, version 2.1.
package mvt

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/cespare/xxhash/v2"

	"plat/internal/props"
	"plat/tiles/internal/grid"
	"plat/tiles/internal/mercator"
)

// The protocol buffer's tags: field number << 3 | wire type.
const (
	tileLayer = 3<<3 | 2

	layerName    = 1<<3 | 2
	layerFeature = 2<<3 | 2
	layerKey     = 3<<3 | 2
	layerValue   = 4<<3 | 2
	layerExtent  = 5 << 3
	layerVersion = 15 << 3

	featureID       = 1 << 3
	featureTags     = 2<<3 | 2
	featureType     = 3 << 3
	featureGeometry = 4<<3 | 2

	valueString = 1<<3 | 2
	valueDouble = 3<<3 | 1
	valueInt    = 4 << 3
	valueUint   = 5 << 3
	valueSint   = 6 << 3
	valueBool   = 7 << 3
)

// Layer gathers one layer's features. Reset it before use.
type Layer struct {
	// Keep says which properties to encode; nil keeps all.
	Keep func(name []byte, value props.Value) bool

	features     []byte
	keys, values table
	// tagged holds, for each key, the number of the last feature that used it.
	tagged        []int
	count         int
	detailedBytes int

	// columns borrow from the features that were added. original is for ids that are not numbers.
	columns  []column
	original column

	tags, geometry, value []byte
}

// Reset empties the layer and keeps its memory, but lets go of the features.
func (l *Layer) Reset() {
	clear(l.columns)
	l.columns = l.columns[:0]
	l.original = column{}
	l.features = l.features[:0]
	l.tagged = l.tagged[:0]
	l.count = 0
	l.detailedBytes = 0
	l.keys.reset(layerKey, 64)
	l.values.reset(layerValue, 1024)
}

// Bytes returns the size of the features and their properties so far.
func (l *Layer) Bytes() int { return len(l.features) + len(l.keys.encoded) + len(l.values.encoded) }

// DetailedBytes returns how many bytes are the geometry of features with over eight vertices.
func (l *Layer) DetailedBytes() int { return l.detailedBytes }

// Field is a property that is not stored with its feature.
type Field struct {
	Name  []byte
	Value props.Value
}

// Add adds a feature, given its id and properties as JSON and its dimension from 0 to 2, or -1 for no geometry.
// The JSON must not change until Reset. A field hides a property of its name.
func (l *Layer) Add(id, properties []byte, fields []Field, dimension int, paths *grid.Paths) {
	l.count++
	l.tags = l.tags[:0]
	number, own := numericID(id)
	if !own {
		l.tag(&l.original, []byte(props.OriginalID), id)
	}
	for _, f := range fields {
		if f.Value.Type() != props.Null && (l.Keep == nil || l.Keep(f.Name, f.Value)) {
			l.tag(new(column), f.Name, f.Value)
		}
	}
	place := 0
	for key, value := range props.All(properties) {
		if place == len(l.columns) {
			l.columns = append(l.columns, column{})
		}
		c := &l.columns[place]
		place++
		if !bytes.Equal(c.key, key) {
			*c = column{key: key, name: key.Text()}
		}
		const nullStart = 'n'
		if value[0] != nullStart && (l.Keep == nil || l.Keep(c.name, value)) {
			l.tag(c, c.name, value)
		}
	}
	l.geometry = appendGeometry(l.geometry[:0], dimension, paths)
	if len(paths.Points) > 8 {
		l.detailedBytes += len(l.geometry)
	}

	const typeSize = 2
	size := 1 + varintSize(number) + typeSize + fieldSize(l.geometry)
	if len(l.tags) > 0 {
		size += fieldSize(l.tags)
	}
	f := appendVarintField(l.features, layerFeature, uint64(size))
	f = appendVarintField(f, featureID, number)
	if len(l.tags) > 0 {
		f = appendField(f, featureTags, l.tags)
	}
	f = append(f, featureType, byte(dimension+1))
	l.features = appendField(f, featureGeometry, l.geometry)
}

// numericID returns a feature's id in tiles, and whether that is its own. A
// stand-in is a hash from 2^52 to 2^53: exact in JavaScript, and clear of ordinary ids.
func numericID(id props.Value) (number uint64, own bool) {
	if number, ok := parseDigits(id); ok {
		return number, true
	}
	return xxhash.Sum64(id.Text())>>12 | 1<<52, false
}

// parseDigits reads a JSON value that is a whole number of 64 bits with no sign.
func parseDigits(text []byte) (number uint64, ok bool) {
	const cannotOverflow = 19
	for _, c := range text {
		if c < '0' || c > '9' {
			return 0, false
		}
		number = 10*number + uint64(c-'0')
	}
	if len(text) <= cannotOverflow {
		return number, true
	}
	number, err := strconv.ParseUint(string(text), 10, 64)
	return number, err == nil
}

// column is what the last feature had at one place among its properties.
// Neighbours mostly have the same key there, and often the same value.
type column struct {
	// key is name as JSON.
	key, name []byte
	// value is nil until the column has been tagged, and the numbers are set.
	value                  []byte
	keyNumber, valueNumber int
}

// tag skips a key that the feature has already, as the format demands.
func (l *Layer) tag(c *column, name []byte, value props.Value) {
	if c.value == nil {
		c.keyNumber = l.keys.intern(name)
		if c.keyNumber == len(l.tagged) {
			l.tagged = append(l.tagged, 0)
		}
	}
	if l.tagged[c.keyNumber] == l.count {
		return
	}
	l.tagged[c.keyNumber] = l.count
	if !bytes.Equal(c.value, value) {
		l.value = appendValue(l.value[:0], value)
		c.value = value
		c.valueNumber = l.values.intern(l.value)
	}
	l.tags = binary.AppendUvarint(l.tags, uint64(c.keyNumber))
	l.tags = binary.AppendUvarint(l.tags, uint64(c.valueNumber))
}

// appendValue writes as text whatever has no type of its own: arrays, objects and numbers out of range.
func appendValue(dst []byte, value props.Value) []byte {
	switch value.Type() {
	case props.Boolean:
		if value[0] == 't' {
			return append(dst, valueBool, 1)
		}
		return append(dst, valueBool, 0)
	case props.Integer:
		if n, err := strconv.ParseInt(string(value), 10, 64); err == nil {
			if n < 0 {
				return binary.AppendVarint(append(dst, valueSint), n)
			}
			return appendVarintField(dst, valueInt, uint64(n))
		}
		if n, err := strconv.ParseUint(string(value), 10, 64); err == nil {
			return appendVarintField(dst, valueUint, n)
		}
	case props.Number:
		if v, err := strconv.ParseFloat(string(value), 64); err == nil {
			return binary.LittleEndian.AppendUint64(append(dst, valueDouble), math.Float64bits(v))
		}
	}
	return appendField(dst, valueString, value.Text())
}

// AppendTo adds the layer to a tile, unless it is empty.
func (l *Layer) AppendTo(tile []byte, name string) []byte {
	if l.count == 0 {
		return tile
	}
	header := appendField([]byte{layerVersion, 2}, layerName, []byte(name))
	header = appendVarintField(header, layerExtent, mercator.Extent)
	size := len(header) + l.Bytes()
	const mostPrefix = 6 // The tag and the size.
	tile = slices.Grow(tile, mostPrefix+size)
	tile = appendVarintField(tile, tileLayer, uint64(size))
	tile = append(tile, header...)
	tile = append(tile, l.features...)
	tile = append(tile, l.keys.encoded...)
	return append(tile, l.values.encoded...)
}

func varintSize(value uint64) int { return (bits.Len64(value|1) + 6) / 7 }

func fieldSize(content []byte) int { return 1 + varintSize(uint64(len(content))) + len(content) }

func appendVarintField(dst []byte, tag byte, value uint64) []byte {
	return binary.AppendUvarint(append(dst, tag), value)
}

func appendField(dst []byte, tag byte, content []byte) []byte {
	dst = appendVarintField(dst, tag, uint64(len(content)))
	return append(dst, content...)
}
