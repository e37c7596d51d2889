// Package mvt encodes Mapbox Vector Tiles, version 2.1.
package mvt

import (
	"encoding/binary"
	"math"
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

	feature, tags, geometry, value []byte
}

// Reset empties the layer and keeps its memory.
func (l *Layer) Reset() {
	l.features = l.features[:0]
	l.tagged = l.tagged[:0]
	l.count = 0
	l.detailedBytes = 0
	l.keys.reset(layerKey)
	l.values.reset(layerValue)
}

// Bytes returns the size of the features and their properties so far.
func (l *Layer) Bytes() int { return len(l.features) + len(l.keys.encoded) + len(l.values.encoded) }

// DetailedBytes returns how many bytes are the geometry of features with over eight vertices.
func (l *Layer) DetailedBytes() int { return l.detailedBytes }

// Add adds a feature, given its id and properties as JSON and its dimension from 0 to 2.
func (l *Layer) Add(id, properties []byte, dimension int, paths *grid.Paths) {
	l.count++
	l.tags = l.tags[:0]
	number, own := NumericID(id)
	if !own {
		l.tag([]byte(props.OriginalID), id)
	}
	for key, value := range props.All(properties) {
		if value.Type() == props.Null {
			continue
		}
		name := key.Text()
		if l.Keep == nil || l.Keep(name, value) {
			l.tag(name, value)
		}
	}
	l.geometry = appendGeometry(l.geometry[:0], dimension, paths)
	if len(paths.Points) > 8 {
		l.detailedBytes += len(l.geometry)
	}

	f := appendVarintField(l.feature[:0], featureID, number)
	if len(l.tags) > 0 {
		f = appendField(f, featureTags, l.tags)
	}
	f = append(f, featureType, byte(dimension+1))
	l.feature = appendField(f, featureGeometry, l.geometry)
	l.features = appendField(l.features, layerFeature, l.feature)
}

// NumericID returns a feature's id in tiles, and whether that is its own. A
// stand-in is a hash from 2^52 to 2^53: exact in JavaScript, and clear of ordinary ids.
func NumericID(id props.Value) (number uint64, own bool) {
	if id[0] >= '0' && id[0] <= '9' {
		if number, err := strconv.ParseUint(string(id), 10, 64); err == nil {
			return number, true
		}
	}
	return xxhash.Sum64(id.Text())>>12 | 1<<52, false
}

// tag skips a key that the feature has already, as the format demands.
func (l *Layer) tag(name []byte, value props.Value) {
	key := l.keys.intern(name)
	if key == len(l.tagged) {
		l.tagged = append(l.tagged, 0)
	}
	if l.tagged[key] == l.count {
		return
	}
	l.tagged[key] = l.count
	l.value = appendValue(l.value[:0], value)
	number := l.values.intern(l.value)
	l.tags = binary.AppendUvarint(l.tags, uint64(key))
	l.tags = binary.AppendUvarint(l.tags, uint64(number))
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

func appendVarintField(dst []byte, tag byte, value uint64) []byte {
	return binary.AppendUvarint(append(dst, tag), value)
}

func appendField(dst []byte, tag byte, content []byte) []byte {
	dst = appendVarintField(dst, tag, uint64(len(content)))
	return append(dst, content...)
}
