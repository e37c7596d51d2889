// Package disk locks folders, guards against a full disk, and makes scratch files that leave nothing behind.
package disk

import (
	"errors"
	"os"

	"plat/internal/fault"
)

// ErrLocked means that another process holds a folder; see [Lock].
var ErrLocked = errors.New("the folder is locked")

// Badger writes through memory maps, so a full disk would kill the process. New
// data therefore leaves a reserve for its work in the background: its write
// buffers, and a second copy of the tables that it merges. Those are no larger
// than what the disk holds, nor than mergeBytes.
const (
	bufferBytes = 24 << 20
	mergeBytes  = 232 << 20
)

// RoomToAdd returns an error unless dir can take that many more bytes and keep its reserve.
func RoomToAdd(dir string, bytes int64) error {
	free, used, err := usage(dir)
	if err != nil {
		return err
	}
	return require(free, bytes+bufferBytes+min(used, mergeBytes))
}

// RoomToWork returns an error unless dir has that many bytes free. It is for
// the work that gives space back, which may dip into the reserve.
func RoomToWork(dir string, bytes int64) error {
	free, _, err := usage(dir)
	if err != nil {
		return err
	}
	return require(free, bytes)
}

func require(free, needed int64) error {
	if free >= needed {
		return nil
	}
	return fault.New(fault.ErrNoSpace,
		"the disk has %d MB free and this needs %d MB; free some space or drop a collection", free>>20, needed>>20+1)
}

// SyncFolder makes new names in a folder durable, on the systems that have such a call.
func SyncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
