//go:build !linux

package disk

import (
	"errors"
	"os"
)

// SyncData makes a file's contents and size durable.
func SyncData(file *os.File) error { return file.Sync() }

// allocate gives a file blocks, up to a new size.
func allocate(file *os.File, from, to int64) error { return writeZeros(file, from, to) }

// openUncached opens a file for writes that go past the system's cache.
func openUncached(string) (*os.File, error) { return nil, errors.ErrUnsupported }
