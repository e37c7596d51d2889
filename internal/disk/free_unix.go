//go:build unix

package disk

import "golang.org/x/sys/unix"

func free(dir string) (int64, error) {
	var stat unix.Statfs_t
	err := unix.Statfs(dir, &stat)
	return int64(stat.Bavail) * int64(stat.Bsize), err //nolint:unconvert // The field types vary by system.
}
