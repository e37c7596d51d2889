// Package machine asks the system for what a server needs: memory, file descriptors and a port.
package machine

import (
	"io/fs"
	"path/filepath"
)

const (
	// SpareDescriptors is for the runtime, the listener, flushes, and the scratch files of large imports.
	SpareDescriptors = 64
	// maxMergeFiles is about the most tables that a merge writes before it closes those that it read.
	maxMergeFiles = 256
	// minConnections keeps a server reachable under any limit.
	minConnections = 4
)

// RoomForConnections returns how many connections leave the storage engine the file
// descriptors that it needs: it holds every file of the data folder open, and must be able to make more.
func RoomForConnections(dir string) int {
	files := 0
	_ = filepath.WalkDir(dir, func(string, fs.DirEntry, error) error {
		files++
		return nil // A file that a merge removes meanwhile is no reason to stop.
	})
	reserve := SpareDescriptors + files + min(files, maxMergeFiles)
	// Each connection may open a scratch file, and the folder may grow while all are busy.
	return max((descriptorLimit()-reserve)/2, minConnections)
}
