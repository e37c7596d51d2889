package disk

import (
	"errors"

	"golang.org/x/sys/windows"
)

func usage(dir string) (free, used int64, err error) {
	path, err := windows.UTF16PtrFromString(dir)
	if err != nil {
		return 0, 0, err
	}
	var available, total, unused uint64
	err = windows.GetDiskFreeSpaceEx(path, &available, &total, &unused)
	return int64(available), int64(total - unused), err
}

func isFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL)
}

// SpareDescriptors returns nil, since Windows has no such limit within reach.
func SpareDescriptors(int) error { return nil }
