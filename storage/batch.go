package storage

import "plat/internal/store/kv"

// Batch is an ordered list of writes. The zero value is empty.
//
// No key may be a prefix of another. A value of over 256 KiB must go to a key
// that has none: it is written in pieces, and a reader could see a mixture.
type Batch kv.Batch

func (b *Batch) inner() *kv.Batch { return (*kv.Batch)(b) }

// Set adds a write of a copy of value.
func (b *Batch) Set(key, value []byte) { b.inner().Set(key, value) }

// Delete adds the removal of what the key held before this batch, if anything.
func (b *Batch) Delete(key []byte) { b.inner().Delete(key) }

// Size returns the bytes that the batch sets.
func (b *Batch) Size() int { return b.inner().Size() }
