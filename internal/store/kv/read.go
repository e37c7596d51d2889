package kv

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"sync"

	"plat/internal/fault"
)

// source is the chunks of a store, whether it is at rest or running. What it lends is good only during the call.
type source interface {
	Get(key []byte, use func(value []byte) error) (found bool, err error)
	// Each goes through the keys from one on, until visit returns false.
	Each(from []byte, visit func(key, value []byte) bool) error
	Verify() error
}

// errUnsettled means that the store is neither at rest nor running.
var errUnsettled = fault.New(fault.ErrUnavailable, "the storage engine is restarting; try again")

// read calls use with the present source, and again with the next for as long as they change under it.
func (s *Store) read(use func(source) error) error {
	var failed source
	for {
		used, err := s.readOnce(use)
		if !errors.Is(err, errPanicked) && !errors.Is(err, fault.ErrUnavailable) {
			return err
		}
		if used != nil && used == failed {
			return panicAsDamage(err)
		}
		failed = used
		// A commit that is failing makes Badger's reads panic, and is about to stop it.
		if err := s.awaitSource(); err != nil {
			return err
		}
	}
}

// awaitSource waits for the write in progress, and fails unless the store can then be read.
func (s *Store) awaitSource() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.ready(); err != nil {
		return err
	}
	_, err := s.readOnce(func(source) error { return nil })
	return err
}

// readOnce also returns the source that it used, if any.
func (s *Store) readOnce(use func(source) error) (source, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	switch {
	case s.resting != nil:
		return s.resting, use(s.resting)
	case s.running != nil:
		running := badgerSource{s.running}
		return running, guard(func() error { return use(running) })
	}
	return nil, errUnsettled
}

func panicAsDamage(err error) error {
	if errors.Is(err, errPanicked) {
		return fault.New(ErrDamaged, "a stored table cannot be read: %s", err.Error())
	}
	return err
}

// Get appends the key's value to dst.
func (s *Store) Get(key, dst []byte) ([]byte, error) {
	value := dst
	err := s.read(func(from source) (err error) {
		value, err = readValue(from, key, dst)
		return err
	})
	return value, err
}

func readValue(from source, key, dst []byte) ([]byte, error) {
	for number, more := 0, true; more; number++ {
		stored := chunkKey(key, number)
		found, err := from.Get(stored, func(sealed []byte) (err error) {
			var payload []byte
			payload, more, err = openChunk(stored, sealed)
			dst = append(dst, payload...)
			return err
		})
		switch {
		case err != nil:
			return dst, err
		case !found && number == 0:
			return dst, fault.New(ErrNotFound, "no value is stored at key %x", key)
		case !found:
			return dst, fault.New(ErrDamaged, "the stored value at key %x has lost its end", key)
		}
	}
	return dst, nil
}

// scanBytes is about how much a scan reads at a time. It holds no lock while its caller works.
const scanBytes = 1 << 20

// scanned is a stretch of a scan: the first chunk of each key, copied.
type scanned struct {
	data   []byte
	chunks []scannedChunk
}

var scanBatches = sync.Pool{New: func() any { return new(scanned) }}

type scannedChunk struct {
	keyAt, valueAt, end int
}

// fill reads from a stored key on, and reports whether there may be more.
func (batch *scanned) fill(from source, prefix, start []byte) (more bool, err error) {
	batch.data = batch.data[:0]
	batch.chunks = batch.chunks[:0]
	var previous []byte
	err = from.Each(start, func(stored, sealed []byte) bool {
		key, isChunk := keyOfChunk(stored)
		if !isChunk || bytes.Equal(key, previous) {
			return true
		}
		more = bytes.HasPrefix(key, prefix)
		if !more || len(batch.data) >= scanBytes {
			return false
		}
		more = false
		at := len(batch.data)
		batch.data = append(batch.data, stored...)
		batch.data = append(batch.data, sealed...)
		batch.chunks = append(batch.chunks, scannedChunk{keyAt: at, valueAt: at + len(stored), end: len(batch.data)})
		previous = batch.data[at : at+len(key)]
		return true
	})
	return more, err
}

// Scan calls visit, in order, for each key with the prefix. Calling value reads
// that key's value. Both slices are good only until visit returns.
func (s *Store) Scan(prefix []byte, visit func(key []byte, value func() ([]byte, error)) error) error {
	batch := scanBatches.Get().(*scanned)
	defer scanBatches.Put(batch)
	var key, stored, sealed, buffer []byte
	value := func() ([]byte, error) {
		if binary.BigEndian.Uint32(stored[len(key):]) != 0 {
			return nil, fault.New(ErrDamaged, "the stored value at key %x has lost its start", key)
		}
		payload, more, err := openChunk(stored, sealed)
		if err != nil || !more {
			return payload, err
		}
		buffer, err = s.Get(key, buffer[:0])
		return buffer, err
	}
	start := prefix
	for more := true; more; {
		err := s.read(func(from source) (err error) {
			more, err = batch.fill(from, prefix, start)
			return err
		})
		if err != nil {
			return err
		}
		for _, chunk := range batch.chunks {
			stored = batch.data[chunk.keyAt:chunk.valueAt]
			sealed = batch.data[chunk.valueAt:chunk.end:chunk.end]
			key, _ = keyOfChunk(stored)
			if err := visit(key, value); err != nil {
				return err
			}
		}
		start = append(chunkKey(key, math.MaxInt32), 0)
	}
	return nil
}

// Next returns the first key at or after from, or nil if there is none.
func (s *Store) Next(from []byte) (key []byte, err error) {
	err = s.read(func(chunks source) error {
		return chunks.Each(from, func(stored, _ []byte) bool {
			found, isChunk := keyOfChunk(stored)
			key = bytes.Clone(found)
			return !isChunk
		})
	})
	return key, err
}

// Verify reads every file. It finds damage that Get and Scan cannot see: that which makes a key vanish.
func (s *Store) Verify() error {
	if _, err := s.Next(nil); err != nil {
		return err
	}
	s.pin.RLock()
	defer s.pin.RUnlock()
	_, err := s.readOnce(verify)
	return panicAsDamage(err)
}

// verify tests chunks as well as blocks, since merging gives a damaged chunk a sound block.
func verify(from source) error {
	if err := from.Verify(); err != nil {
		return err
	}
	var damage error
	err := from.Each(nil, func(stored, sealed []byte) bool {
		_, _, damage = openChunk(stored, sealed)
		return damage == nil
	})
	return errors.Join(err, damage)
}
