package kv

import "slices"

// Batch is an ordered list of writes. The zero value is empty.
//
// No key may be a prefix of another. A value of over 256 KiB must go to a key
// that has none: it is written in pieces, and a reader could see a mixture.
type Batch struct {
	writes  []write
	bytes   int
	deletes bool
}

// write sets one chunk or, with a nil value, deletes all chunks of a key.
type write struct {
	key, value []byte
}

// Set adds a write of a copy of value.
func (b *Batch) Set(key, value []byte) {
	b.bytes += len(key) + len(value)
	for number, more := 0, true; more; number++ {
		size := min(len(value), chunkSize)
		more = size < len(value)
		stored := chunkKey(key, number)
		b.writes = append(b.writes, write{stored, sealChunk(stored, value[:size], more)})
		value = value[size:]
	}
}

// add takes a sealed chunk.
func (b *Batch) add(w write) {
	b.writes = append(b.writes, w)
	b.bytes += len(w.key) + len(w.value)
}

// Delete adds the removal of what the key held before this batch, if anything.
func (b *Batch) Delete(key []byte) {
	b.writes = append(b.writes, write{key: slices.Clone(key)})
	b.deletes = true
}

// Size returns the bytes that the batch sets.
func (b *Batch) Size() int { return b.bytes }

// chunksToDelete lists a key's chunks, the last first, so that what an interruption leaves can still be found.
func chunksToDelete(from source, key []byte) [][]byte {
	chunks := [][]byte{chunkKey(key, 0)}
	for {
		next := chunkKey(key, len(chunks))
		// One that cannot be read is taken for the end.
		if found, _ := from.Get(next, func([]byte) error { return nil }); !found {
			slices.Reverse(chunks)
			return chunks
		}
		chunks = append(chunks, next)
	}
}
