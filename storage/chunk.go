package storage

import (
	"encoding/binary"
	"hash/crc32"
	"slices"

	"plat/internal/fault"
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

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func chunkKey(key []byte, number int) []byte {
	return binary.BigEndian.AppendUint32(slices.Clip(key), uint32(number))
}

func chunkSum(key, body []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, body)
}

func sealChunk(key, payload []byte, more bool) []byte {
	sealed := append(append(make([]byte, 0, len(payload)+chunkTrailer), payload...), 0)
	if more {
		sealed[len(payload)] = 1
	}
	return binary.LittleEndian.AppendUint32(sealed, chunkSum(key, sealed))
}

func openChunk(key, sealed []byte) (payload []byte, more bool, err error) {
	size := len(sealed) - chunkTrailer
	if size < 0 || chunkSum(key, sealed[:size+1]) != binary.LittleEndian.Uint32(sealed[size+1:]) {
		return nil, false, fault.New(ErrDamaged, "the stored value at key %x fails its checksum", key)
	}
	return sealed[:size], sealed[size] == 1, nil
}
