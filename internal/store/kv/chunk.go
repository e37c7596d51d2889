package kv

import (
	"encoding/binary"
	"slices"

	"plat/internal/fault"
	"plat/internal/store/format"
)

// A value is stored in chunks, so that none exceeds what Badger keeps in its tree:
//
//	key:   the caller's key | chunk number (4 bytes)
//	value: payload | 1 if more chunks follow, else 0 | CRC-32C of key and the above
const (
	chunkSize     = 256 << 10
	chunkKeyExtra = 4
	chunkTrailer  = 5
)

func chunkKey(key []byte, number int) []byte {
	return binary.BigEndian.AppendUint32(slices.Clip(key), uint32(number))
}

func sealChunk(key, payload []byte, more bool) []byte {
	sealed := make([]byte, len(payload)+1, len(payload)+chunkTrailer)
	copy(sealed, payload)
	if more {
		sealed[len(payload)] = 1
	}
	return binary.LittleEndian.AppendUint32(sealed, format.Sum(key, sealed))
}

func openChunk(key, sealed []byte) (payload []byte, more bool, err error) {
	size := len(sealed) - chunkTrailer
	if size < 0 || format.Sum(key, sealed[:size+1]) != binary.LittleEndian.Uint32(sealed[size+1:]) {
		return nil, false, fault.New(ErrDamaged, "the stored value at key %x fails its checksum", key)
	}
	return sealed[:size], sealed[size] == 1, nil
}

func isSoundChunk(key, sealed []byte) bool {
	_, _, err := openChunk(key, sealed)
	return err == nil
}

// keyOfChunk returns the caller's key, or false for the marker.
func keyOfChunk(stored []byte) ([]byte, bool) {
	end := len(stored) - chunkKeyExtra
	if end <= 0 {
		return nil, false
	}
	return stored[:end:end], true
}

// marker is set by each transaction that deletes. Merging drops deletions, and the newest
// transaction must leave a trace, or it would seem lost. Its key is too short to be a chunk's.
var marker = write{key: []byte{0}, value: sealChunk([]byte{0}, nil, false)}
