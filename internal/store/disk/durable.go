package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// SyncFolder makes the names in a folder durable, on the systems that have such a call.
func SyncFolder(dir string) error {
	folder, err := os.Open(dir)
	if err != nil {
		return Explain(err)
	}
	defer func() { _ = folder.Close() }()
	return SyncOpenFolder(folder)
}

// SyncOpenFolder is SyncFolder for a caller that must not depend on a free file descriptor.
func SyncOpenFolder(folder *os.File) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	err := folder.Sync()
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil // Some network file systems have no such call either.
	}
	return err
}

// MakeFolder durably creates a folder, and those above it that are missing.
func MakeFolder(dir string, mode fs.FileMode) error {
	dir = filepath.Clean(dir)
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	parent := filepath.Dir(dir)
	if parent != dir {
		if err := MakeFolder(parent, mode); err != nil {
			return err
		}
	}
	if err := os.Mkdir(dir, mode); err != nil && !errors.Is(err, fs.ErrExist) {
		return Explain(err)
	}
	return SyncFolder(parent)
}

// WriteTail durably makes data all that a file has from an offset on. It creates
// the file if need be, but does not sync its name.
func WriteTail(path string, offset int64, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return Explain(err)
	}
	defer func() { _ = file.Close() }() // The sync reports what a close could.
	if err := file.Truncate(offset); err != nil {
		return Explain(err)
	}
	if _, err := file.WriteAt(data, offset); err != nil {
		_ = file.Truncate(offset)
		return Explain(err)
	}
	return file.Sync()
}

// Rename durably moves a file or folder.
func Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	return SyncFolder(filepath.Dir(to))
}

// Replace durably gives a file new content, all or nothing.
func Replace(path string, data []byte) error {
	staged := path + ".new"
	if err := WriteTail(staged, 0, data); err != nil {
		_ = os.Remove(staged)
		return err
	}
	return Rename(staged, path)
}

// writeZeros is allocate for any system.
func writeZeros(file *os.File, from, to int64) error {
	zeros := make([]byte, min(to-from, 1<<20))
	for at := from; at < to; at += int64(len(zeros)) {
		if _, err := file.WriteAt(zeros[:min(to-at, int64(len(zeros)))], at); err != nil {
			return err
		}
	}
	return nil
}

// SetAside makes a file take that many bytes of the disk, which can then be had back at any time.
func SetAside(path string, bytes int64) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return Explain(err)
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if info.Size() >= bytes {
		return file.Truncate(bytes)
	}
	return Explain(allocate(file, info.Size(), bytes))
}

// Exists is false only if there is surely nothing at the path.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}
