//go:build unix

package disk

import (
	"errors"

	"golang.org/x/sys/unix"

	"plat/internal/fault"
)

//nolint:unconvert // The fields' types vary by system.
func usage(dir string) (free, used int64, err error) {
	var stat unix.Statfs_t
	err = unix.Statfs(dir, &stat)
	free = int64(stat.Bavail) * int64(stat.Bsize)
	used = int64(stat.Blocks-stat.Bfree) * int64(stat.Bsize)
	return free, used, err
}

func isFull(err error) bool { return errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) }

// SpareDescriptors returns an error unless the process could open that many more files.
// It opens none itself, which could make another goroutine fail.
func SpareDescriptors(wanted int) error {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_NOFILE, &limit); err != nil {
		return err
	}
	// The lowest free number is given out first, so the free ones are mostly at the top.
	spare := 0
	for fd := int(min(limit.Cur, 1<<30)) - 1; fd >= 0 && spare < wanted; fd-- {
		if _, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0); err != nil {
			spare++
		}
	}
	if spare == wanted {
		return nil
	}
	return fault.New(fault.ErrUnavailable,
		"storing needs %d spare file descriptors, and %d of %d are left; try again, or raise the limit (ulimit -n)",
		wanted, spare, limit.Cur)
}
