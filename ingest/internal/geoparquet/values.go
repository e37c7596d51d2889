package geoparquet

import (
	"encoding/binary"
	"math"

	"github.com/parquet-go/parquet-go/format"
)

// values decodes those of one page. A number or boolean comes as its bits, and anything else as bytes that last
// until the next call. It is not ok if the page has no more.
type values interface {
	next() (bits uint64, data []byte, ok bool)
}

// newValues is not ok if the encoding does not suit the column, or data does not begin as it should.
func newValues(leaf *node, encoding format.Encoding, data []byte, words *dictionary) (_ values, ok bool) {
	isInteger := leaf.physical == format.Int32 || leaf.physical == format.Int64
	switch encoding {
	case format.Plain:
		return newPlain(leaf, data), true
	case format.RLEDictionary, format.PlainDictionary: //nolint:staticcheck // Older files have it.
		if len(data) == 0 {
			return &indexed{}, true
		}
		return &indexed{hybrid{data: data[1:], width: uint64(data[0])}, words}, words != nil && data[0] <= 32
	case format.RLE:
		runs, _, _ := cutSized(data)
		return &booleanRuns{hybrid{data: runs, width: 1}}, leaf.physical == format.Boolean
	case format.DeltaBinaryPacked:
		numbers, _ := newDeltas(data)
		return &deltaNumbers{numbers}, isInteger
	case format.DeltaLengthByteArray:
		return newDeltaArrays(data), leaf.physical == format.ByteArray
	case format.DeltaByteArray:
		prefixes, rest, whole := splitDeltas(data)
		if !whole {
			rest = nil
		}
		return &prefixed{prefixes: prefixes, suffixes: newDeltaArrays(rest), size: leaf.size}, !leaf.isNumber()
	case format.ByteStreamSplit:
		if leaf.size == 0 || len(data)%leaf.size != 0 {
			return nil, false
		}
		return &streams{data: data, count: len(data) / leaf.size, size: leaf.size, isNumber: leaf.isNumber()}, true
	default:
		return nil, false
	}
}

// cutSized splits data after the bytes that its first four count.
func cutSized(data []byte) (content, rest []byte, ok bool) {
	if len(data) < 4 {
		return nil, nil, false
	}
	size := uint64(binary.LittleEndian.Uint32(data))
	if size > uint64(len(data)-4) {
		return nil, nil, false
	}
	return data[4:][:size], data[4:][size:], true
}

func newPlain(leaf *node, data []byte) values {
	switch leaf.physical {
	case format.Boolean:
		return &booleanRuns{hybrid{packed: data, width: 1, count: 8 * uint64(len(data))}}
	case format.ByteArray:
		return &plainArrays{data}
	default:
		return &plainFixed{data: data, size: leaf.size, isNumber: leaf.isNumber()}
	}
}

// fixedValue returns the bits of a number of 4 or 8 bytes, or else the bytes.
func fixedValue(data []byte, isNumber bool) (uint64, []byte, bool) {
	switch {
	case !isNumber:
		return 0, data, true
	case len(data) == 4:
		return uint64(binary.LittleEndian.Uint32(data)), nil, true
	}
	return binary.LittleEndian.Uint64(data), nil, true
}

type plainFixed struct {
	data     []byte
	at, size int
	isNumber bool
}

func (v *plainFixed) next() (uint64, []byte, bool) {
	if v.size > len(v.data)-v.at {
		return 0, nil, false
	}
	v.at += v.size
	return fixedValue(v.data[v.at-v.size:v.at], v.isNumber)
}

type plainArrays struct{ data []byte }

func (v *plainArrays) next() (_ uint64, data []byte, ok bool) {
	data, v.data, ok = cutSized(v.data)
	return 0, data, ok
}

type booleanRuns struct{ runs hybrid }

func (v *booleanRuns) next() (uint64, []byte, bool) {
	bit, ok := v.runs.next()
	return bit, nil, ok
}

type deltaNumbers struct{ numbers deltas }

func (v *deltaNumbers) next() (uint64, []byte, bool) {
	number, ok := v.numbers.next()
	return number, nil, ok
}

// deltaArrays has all the lengths, and then all the bytes.
type deltaArrays struct {
	lengths deltas
	data    []byte
}

func newDeltaArrays(data []byte) *deltaArrays {
	lengths, rest, ok := splitDeltas(data)
	if !ok {
		return &deltaArrays{}
	}
	return &deltaArrays{lengths, rest}
}

func (v *deltaArrays) next() (uint64, []byte, bool) {
	length, ok := v.lengths.next()
	length &= math.MaxUint32
	if !ok || length > uint64(len(v.data)) {
		return 0, nil, false
	}
	data := v.data[:length]
	v.data = v.data[length:]
	return 0, data, true
}

// prefixed has values that each begin with some of the one before.
type prefixed struct {
	prefixes deltas
	suffixes *deltaArrays
	last     []byte
	// size is that of every value, or 0.
	size int
}

func (v *prefixed) next() (uint64, []byte, bool) {
	shared, ok := v.prefixes.next()
	shared &= math.MaxUint32
	if !ok || shared > uint64(len(v.last)) {
		return 0, nil, false
	}
	_, suffix, ok := v.suffixes.next()
	v.last = append(v.last[:shared], suffix...)
	return 0, v.last, ok && (v.size == 0 || len(v.last) == v.size)
}

// streams has the first byte of every value, then the second, and so on.
type streams struct {
	data, last      []byte
	at, count, size int
	isNumber        bool
}

func (v *streams) next() (uint64, []byte, bool) {
	if v.at == v.count {
		return 0, nil, false
	}
	v.last = v.last[:0]
	for i := range v.size {
		v.last = append(v.last, v.data[i*v.count+v.at])
	}
	v.at++
	return fixedValue(v.last, v.isNumber)
}

// dictionary reads a page of plain values where they lie.
type dictionary struct {
	leaf  *node
	data  []byte
	count uint64
	// starts has the offset of each value, if they vary in size.
	starts []uint32
}

func newDictionary(leaf *node, data []byte, count int) (_ *dictionary, ok bool) {
	d := &dictionary{leaf: leaf, data: data, count: uint64(count)}
	switch {
	case count < 0:
		return nil, false
	case leaf.physical == format.Boolean:
		return d, count <= 8*len(data)
	case leaf.physical != format.ByteArray:
		return d, count <= len(data)/leaf.size
	}
	rest := data
	for range count {
		d.starts = append(d.starts, uint32(len(data)-len(rest)))
		_, rest, ok = cutSized(rest)
		if !ok {
			return nil, false
		}
	}
	return d, true
}

// indexed has places in a dictionary.
type indexed struct {
	places hybrid
	words  *dictionary
}

func (v *indexed) next() (uint64, []byte, bool) {
	place, ok := v.places.next()
	if !ok || place >= v.words.count {
		return 0, nil, false
	}
	switch leaf := v.words.leaf; leaf.physical {
	case format.Boolean:
		return bitsAt(v.words.data, place, 1), nil, true
	case format.ByteArray:
		data, _, _ := cutSized(v.words.data[v.words.starts[place]:])
		return 0, data, true
	default:
		return fixedValue(v.words.data[int(place)*leaf.size:][:leaf.size], leaf.isNumber())
	}
}
