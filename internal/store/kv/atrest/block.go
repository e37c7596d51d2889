package atrest

import (
	"bytes"
	"encoding/binary"
	"errors"
	"sort"

	"github.com/dgraph-io/badger/v4/pb"
	"github.com/dgraph-io/badger/v4/y"
	"google.golang.org/protobuf/proto"
)

// A table is a series of blocks and then an index. Each ends with its checksum:
//
//	block: entries | offset (4, little-endian) per entry | entries (4) | checksum | checksum's size (4)
//	entry: bytes shared with the first key (2) | other bytes (2) | those | flags (2) | expiry (varint) | value
const (
	entryHeader = 4
	// maxChecksumBytes bounds a checksum's encoding.
	maxChecksumBytes = 16
)

var errMalformed = errors.New("a block is malformed")

// cutChecksum splits off the checksum that ends a block or a table.
func cutChecksum(data []byte) (content, checksum []byte, ok bool) {
	if len(data) < 4 {
		return nil, nil, false
	}
	end := len(data) - 4
	size := be.Uint32(data[end:])
	if size > maxChecksumBytes || int(size) > end {
		return nil, nil, false
	}
	return data[:end-int(size)], data[end-int(size) : end], true
}

// cutCounted splits off what ends content: a number of items of that size, and then that number.
func cutCounted(content []byte, itemBytes int) (before, items []byte, ok bool) {
	if len(content) < 4 {
		return nil, nil, false
	}
	end := len(content) - 4
	size := int64(be.Uint32(content[end:])) * int64(itemBytes)
	if size == 0 || size > int64(end) {
		return nil, nil, false
	}
	return content[:end-int(size)], content[end-int(size) : end], true
}

func matchesChecksum(content, checksum []byte) bool {
	var want pb.Checksum
	if proto.Unmarshal(checksum, &want) != nil || want.Algo != pb.Checksum_CRC32C {
		return false
	}
	return y.CalculateChecksum(content, pb.Checksum_CRC32C) == want.Sum
}

// block is a run of entries in order. Its checksum is tested only on request, since values have their own.
type block struct {
	content, checksum []byte
	entries, offsets  []byte
}

func parseBlock(data []byte) (block, error) {
	content, checksum, ok := cutChecksum(data)
	if !ok {
		return block{}, errMalformed
	}
	entries, offsets, ok := cutCounted(content, 4)
	if !ok || binary.LittleEndian.Uint32(offsets) != 0 {
		return block{}, errMalformed
	}
	return block{content: content, checksum: checksum, entries: entries, offsets: offsets}, nil
}

func (b *block) intact() bool { return matchesChecksum(b.content, b.checksum) }

func (b *block) len() int { return len(b.offsets) / 4 }

// parts returns entry i as it is stored: how much of its key the first entry has, the rest of it, and what follows.
func (b *block) parts(i int) (shared int, suffix, rest []byte, err error) {
	start := int64(binary.LittleEndian.Uint32(b.offsets[4*i:]))
	end := int64(len(b.entries))
	if i+1 < b.len() {
		end = int64(binary.LittleEndian.Uint32(b.offsets[4*i+4:]))
	}
	if start+entryHeader > end || end > int64(len(b.entries)) {
		return 0, nil, nil, errMalformed
	}
	data := b.entries[start:end]
	keyEnd := entryHeader + int(binary.LittleEndian.Uint16(data[2:]))
	if keyEnd > len(data) {
		return 0, nil, nil, errMalformed
	}
	return int(binary.LittleEndian.Uint16(data)), data[entryHeader:keyEnd], data[keyEnd:], nil
}

// entry returns entry i. Its key is built in room, which may be nil.
func (b *block) entry(i int, room []byte) (Entry, error) {
	_, firstKey, _, err := b.parts(0)
	if err != nil {
		return Entry{}, err
	}
	shared, suffix, rest, err := b.parts(i)
	if err != nil {
		return Entry{}, err
	}
	// Plat sets no expiry, so that takes one byte.
	const beforeValue = 3
	if shared > len(firstKey) || shared+len(suffix) <= versionBytes || len(rest) < beforeValue {
		return Entry{}, errMalformed
	}
	stored := append(room[:0], firstKey[:shared]...)
	stored = append(stored, suffix...)
	key, version := splitVersion(stored)
	return Entry{Key: key, Version: version, Deleted: rest[0]&deletedBit != 0, Value: rest[beforeValue:]}, nil
}

// seek returns the place of the first entry whose key is not before the given one.
func (b *block) seek(key []byte) (int, error) {
	room := make([]byte, 0, 64)
	var failure error
	place := sort.Search(b.len(), func(i int) bool {
		e, err := b.entry(i, room)
		if err != nil {
			failure = err
		}
		return bytes.Compare(e.Key, key) >= 0
	})
	return place, failure
}
