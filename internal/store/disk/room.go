// Package disk is what Plat asks of the file system: locks, room, durable
// writes, and scratch files that leave nothing behind.
package disk

import (
	"errors"
	"fmt"
	"syscall"

	"plat/internal/fault"
)

// ErrLocked means that another process holds a folder; see [Lock].
var ErrLocked = errors.New("the folder is locked")

// Badger writes through memory maps, so a full disk would kill the process. It
// therefore runs only while there is a reserve for its work in the background: its
// write buffers, and a second copy of the tables that it merges.
const (
	bufferBytes = 24 << 20
	// MergeBytes is the most that one merge rewrites.
	MergeBytes = 232 << 20
	// LastResort is what small writes leave free, so that a collection can still be dropped.
	LastResort = 1 << 20
)

// Room returns an error unless dir has that many bytes free.
func Room(dir string, bytes int64) error {
	free, _, err := usage(dir)
	if err != nil {
		return err
	}
	if free >= bytes {
		return nil
	}
	return fault.New(fault.ErrNoSpace, "the disk has %s free and this needs %s; %s", amount(free), amount(bytes), remedy)
}

// RoomToAdd returns an error unless dir can take that many more bytes and keep
// the reserve for a store whose tables have the given size.
func RoomToAdd(dir string, bytes, tableBytes int64) error {
	free, used, err := usage(dir)
	if err != nil {
		return err
	}
	reserve := bufferBytes + min(tableBytes, used, MergeBytes)
	if free >= bytes+reserve {
		return nil
	}
	return fault.New(fault.ErrNoSpace, "the disk has %s free, and this needs %s besides %s for merging stored files; %s",
		amount(free), amount(bytes), amount(reserve), remedy)
}

const remedy = "free some space or drop a collection"

func amount(bytes int64) string {
	if bytes < 10<<20 {
		return fmt.Sprintf("%d KB", (bytes+1023)>>10)
	}
	return fmt.Sprintf("%d MB", bytes>>20)
}

// Explain gives the system's errors for a full disk and for a lack of file descriptors their kinds.
func Explain(err error) error {
	switch {
	case err == nil:
		return nil
	case isFull(err):
		return fault.New(fault.ErrNoSpace, "the disk is full; %s", remedy)
	case errors.Is(err, syscall.EMFILE), errors.Is(err, syscall.ENFILE):
		return fault.New(fault.ErrUnavailable, "%w; try again, or raise the limit (ulimit -n)", err)
	}
	return err
}
