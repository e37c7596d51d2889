// Package storage keeps checksummed values of any size in a data folder, and restores backups. It knows only bytes.
//
// Opening a folder checks that nothing of it is missing, and destroys nothing. Badger itself
// is started by the first commit; until then, and on a full disk, its files are read as they lie.
package storage

import (
	"log/slog"

	"plat/internal/store/kv"
)

// Errors to test for with errors.Is.
var (
	// ErrInUse means that another process holds the folder.
	ErrInUse = kv.ErrInUse
	// ErrNotFound means that no value has the key.
	ErrNotFound = kv.ErrNotFound
	// ErrDamaged means that stored bytes fail their checksum or are missing.
	ErrDamaged = kv.ErrDamaged
	// ErrNoSpace means that a write was refused because the disk is nearly full.
	ErrNoSpace = kv.ErrNoSpace
)

// Options configure a Store.
type Options struct {
	// Memory is about how many bytes to use for writing and merging; by default the least, some 30 MB.
	Memory int64
	// Logger gets the storage engine's warnings. The default is slog.Default().
	Logger *slog.Logger
	// ReadOnly changes nothing in the folder, which must exist, and so needs no free space.
	ReadOnly bool
}

// Store is an open data folder. It is safe for concurrent use.
type Store kv.Store

// Open opens a data folder, creating it if need be. If part of it is missing, the error is [ErrDamaged].
func Open(dir string, opts Options) (*Store, error) {
	store, err := kv.Open(dir, kv.Options(opts))
	return (*Store)(store), err
}

func (s *Store) inner() *kv.Store { return (*kv.Store)(s) }

// Close flushes and releases the folder.
func (s *Store) Close() error { return s.inner().Close() }

// Get appends the key's value to dst.
func (s *Store) Get(key, dst []byte) ([]byte, error) { return s.inner().Get(key, dst) }

// Scan calls visit, in order, for each key with the prefix. Calling value reads
// that key's value. Both slices are good only until visit returns.
func (s *Store) Scan(prefix []byte, visit func(key []byte, value func() ([]byte, error)) error) error {
	return s.inner().Scan(prefix, visit)
}

// Next returns the first key at or after from, or nil if there is none.
func (s *Store) Next(from []byte) (key []byte, err error) { return s.inner().Next(from) }

// Verify reads every file. It finds damage that Get and Scan cannot see: that which makes a key vanish.
func (s *Store) Verify() error { return s.inner().Verify() }

// Commit makes a batch of any size durable, in order: after a crash or an
// error, some leading part of it has been applied. For an atomic change, write
// new keys first and, last, the one small value that refers to them.
//
// After [ErrNoSpace] or [ErrDamaged], nothing of the batch has been applied. A small batch is
// accepted on a fuller disk than a large one, and one that only deletes on a disk with no room at all.
func (s *Store) Commit(b *Batch) error { return s.inner().Commit(b.inner()) }

// Drop removes every key that has one of the prefixes and frees its space. It works on a full
// disk. Reads go on and commits wait. After an error some keys may be left, even with earlier values.
func (s *Store) Drop(prefixes ...[]byte) error { return s.inner().Drop(prefixes...) }

// Compact frees the space of deleted values, which otherwise comes back only as later
// writes push them down the tree. Reads go on; a commit ends it early, with an error.
func (s *Store) Compact() error { return s.inner().Compact() }
