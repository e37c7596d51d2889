//go:build unix

package disk

import "golang.org/x/sys/unix"

//nolint:unconvert // The fields' types vary by system.
func usage(dir string) (free, used int64, err error) {
	var stat unix.Statfs_t
	err = unix.Statfs(dir, &stat)
	free = int64(stat.Bavail) * int64(stat.Bsize)
	used = int64(stat.Blocks-stat.Bfree) * int64(stat.Bsize)
	return free, used, err
}
