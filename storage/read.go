package storage

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/dgraph-io/badger/v4"

	"plat/internal/fault"
)

// Get appends the key's value to dst.
func (s *Store) Get(key, dst []byte) ([]byte, error) {
	err := s.view(func(txn *badger.Txn) (err error) {
		dst, err = readValue(txn, key, dst)
		return err
	})
	return dst, err
}

func readValue(txn *badger.Txn, key, dst []byte) ([]byte, error) {
	for number, more := 0, true; more; number++ {
		item, err := txn.Get(chunkKey(key, number))
		switch {
		case errors.Is(err, badger.ErrKeyNotFound) && number == 0:
			return dst, fault.New(ErrNotFound, "no value is stored at key %x", key)
		case err != nil:
			return dst, fault.New(ErrDamaged, "the stored value at key %x cannot be read: %w", key, err)
		}
		dst, more, err = appendChunk(dst, item)
		if err != nil {
			return dst, err
		}
	}
	return dst, nil
}

func appendChunk(dst []byte, item *badger.Item) (_ []byte, more bool, err error) {
	err = item.Value(func(sealed []byte) (err error) {
		var payload []byte
		payload, more, err = openChunk(item.Key(), sealed)
		dst = append(dst, payload...)
		return err
	})
	return dst, more, err
}

// Scan calls visit, in order, for each key with the prefix. Calling value reads
// that key's value. Both slices are good only until visit returns.
func (s *Store) Scan(prefix []byte, visit func(key []byte, value func() ([]byte, error)) error) error {
	return s.view(func(txn *badger.Txn) error {
		keys := txn.NewIterator(badger.IteratorOptions{Prefix: prefix})
		defer keys.Close()
		var key, buffer []byte
		value := func() (_ []byte, err error) {
			var more bool
			buffer, more, err = appendChunk(buffer[:0], keys.Item())
			if more {
				buffer, err = readValue(txn, key, buffer[:0])
			}
			return buffer, err
		}
		for keys.Rewind(); keys.Valid(); keys.Next() {
			stored := keys.Item().Key()
			if next := stored[:len(stored)-chunkKeyExtra]; !bytes.Equal(next, key) {
				key = append(key[:0], next...)
				if err := visit(key, value); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// Next returns the first key at or after from, or nil if there is none.
func (s *Store) Next(from []byte) (key []byte, err error) {
	err = s.view(func(txn *badger.Txn) error {
		keys := txn.NewIterator(badger.IteratorOptions{})
		defer keys.Close()
		keys.Seek(from)
		if keys.Valid() {
			stored := keys.Item().Key()
			key = slices.Clone(stored[:len(stored)-chunkKeyExtra])
		}
		return nil
	})
	return key, err
}

// Verify reads every file. It finds damage that Get and Scan cannot see: that which makes a key vanish.
func (s *Store) Verify() error {
	return s.view(func(*badger.Txn) error {
		if err := s.db.VerifyChecksum(); err != nil {
			cause, _, _ := strings.Cut(err.Error(), "\n")
			return fault.New(ErrDamaged, "a stored table is damaged: %.300s", cause)
		}
		return nil
	})
}

// view turns the panics with which Badger meets some damaged blocks into errors.
func (s *Store) view(read func(*badger.Txn) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fault.New(ErrDamaged, "a stored table cannot be read: %.200v", cause)
		}
	}()
	return s.db.View(read)
}
