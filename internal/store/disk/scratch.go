package disk

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"strings"
)

const scratchPattern = "plat-scratch-*"

// Scratch is a temporary file that is gone once closed, and whose writes keep the reserve.
type Scratch struct {
	file *os.File
	dir  string
	size int64
	// checked is the size up to which WriteAt has found room.
	checked int64
}

// NewScratch makes a scratch file in dir, or in the system's temporary folder if dir is empty.
func NewScratch(dir string) (*Scratch, error) {
	file, err := os.CreateTemp(dir, scratchPattern)
	if err != nil {
		return nil, Explain(err)
	}
	// Where an open file can be unlinked, not even a kill leaves it behind.
	_ = os.Remove(file.Name())
	return &Scratch{file: file, dir: filepath.Dir(file.Name())}, nil
}

func (s *Scratch) Write(data []byte) (int, error) {
	if err := RoomToAdd(s.dir, int64(len(data)), MergeBytes); err != nil {
		return 0, err
	}
	n, err := s.file.Write(data)
	s.size += int64(n)
	return n, Explain(err)
}

// WriteAt writes anywhere in the file. It is not to be mixed with Write.
func (s *Scratch) WriteAt(data []byte, offset int64) (int, error) {
	// Such writes are small, so the room is checked a step ahead.
	const step = 1 << 20
	end := offset + int64(len(data))
	if end > s.checked {
		if err := RoomToAdd(s.dir, end+step-s.size, MergeBytes); err != nil {
			return 0, err
		}
		s.checked = end + step
	}
	n, err := s.file.WriteAt(data, offset)
	s.size = max(s.size, offset+int64(n))
	return n, Explain(err)
}

// ReadAt reads what has been written.
func (s *Scratch) ReadAt(into []byte, offset int64) (int, error) { return s.file.ReadAt(into, offset) }

// Size returns the bytes written so far.
func (s *Scratch) Size() int64 { return s.size }

// Close frees the file's space.
func (s *Scratch) Close() {
	_ = s.file.Close()
	_ = os.Remove(s.file.Name())
}

// ScratchPath returns a new name in dir for a temporary file that must keep its name.
func ScratchPath(dir string) string {
	return filepath.Join(dir, strings.Replace(scratchPattern, "*", rand.Text(), 1))
}

// NewScratchFolder makes a temporary folder where NewScratch would make a file. The caller removes it.
func NewScratchFolder(dir string) (string, error) {
	path, err := os.MkdirTemp(dir, scratchPattern)
	return path, Explain(err)
}

// SweepScratch removes the scratch files and folders that a killed process left in dir.
func SweepScratch(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if ours, _ := filepath.Match(scratchPattern, entry.Name()); ours {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
}
