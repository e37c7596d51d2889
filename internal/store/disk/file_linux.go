package disk

import (
	"os"

	"golang.org/x/sys/unix"
)

// SyncData makes a file's contents and size durable, but not its times, which would cost a second write.
func SyncData(file *os.File) error {
	for {
		if err := unix.Fdatasync(int(file.Fd())); err != unix.EINTR { //nolint:errorlint // It is a bare errno.
			return err
		}
	}
}

// allocate gives a file blocks, up to a new size.
func allocate(file *os.File, from, to int64) error {
	if unix.Fallocate(int(file.Fd()), 0, from, to-from) == nil {
		return nil
	}
	return writeZeros(file, from, to)
}

// openUncached opens a file for writes that go past the system's cache.
func openUncached(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|unix.O_DIRECT, 0)
}
