package storage

import (
	"errors"
	"slices"

	"github.com/dgraph-io/badger/v4"

	"plat/internal/store/disk"
)

// Batch is an ordered list of writes. The zero value is empty.
//
// No key may be a prefix of another. A value of over 256 KiB must go to a key
// that has none: it is written in pieces, and a reader could see a mixture.
type Batch struct {
	writes []write
	bytes  int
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

// Delete adds the removal of what the key held before this batch, if anything.
func (b *Batch) Delete(key []byte) { b.writes = append(b.writes, write{key: slices.Clone(key)}) }

// Size returns the bytes that the batch sets.
func (b *Batch) Size() int { return b.bytes }

// Commit makes a batch of any size durable, in order: after a crash or an
// error, some leading part of it has been applied. For an atomic change, write
// new keys first and, last, the one small value that refers to them.
//
// A batch that only deletes is accepted on a fuller disk than one that sets.
func (s *Store) Commit(b *Batch) error {
	if len(b.writes) == 0 {
		return nil
	}
	if err := s.checkRoom(b.bytes); err != nil {
		return err
	}
	s.gate.RLock()
	defer s.gate.RUnlock()
	w := splitTxn{s.db, s.db.NewTransaction(true)}
	defer func() { w.txn.Discard() }()
	for _, next := range b.writes {
		if err := w.apply(next); err != nil {
			return err
		}
	}
	return w.txn.Commit()
}

// smallChange lets a batch of deletions carry a counter along.
const smallChange = 16

func (s *Store) checkRoom(adding int) error {
	if adding > smallChange {
		return disk.RoomToAdd(s.dir, int64(adding))
	}
	// Even a deletion may fill the write buffer, and so set off a flush and a merge.
	needed := s.db.Opts().MemTableSize
	for _, level := range s.db.Levels() {
		if level.Level == 0 || level.IsBaseLevel {
			needed += level.Size
		}
	}
	return disk.RoomToWork(s.dir, needed)
}

// splitTxn starts a new transaction whenever one is full.
type splitTxn struct {
	db  *badger.DB
	txn *badger.Txn
}

func (w *splitTxn) apply(next write) error {
	if next.value != nil {
		return w.do(func() error { return w.txn.Set(next.key, next.value) })
	}
	chunks := 1
	for w.has(chunkKey(next.key, chunks)) {
		chunks++
	}
	// Last chunk first, so that what an interruption leaves can still be found.
	for number := chunks - 1; number >= 0; number-- {
		key := chunkKey(next.key, number)
		if err := w.do(func() error { return w.txn.Delete(key) }); err != nil {
			return err
		}
	}
	return nil
}

func (w *splitTxn) has(key []byte) bool {
	_, err := w.txn.Get(key)
	return err == nil
}

func (w *splitTxn) do(step func() error) error {
	if err := step(); !errors.Is(err, badger.ErrTxnTooBig) {
		return err
	}
	if err := w.txn.Commit(); err != nil {
		return err
	}
	w.txn = w.db.NewTransaction(true)
	return step()
}
