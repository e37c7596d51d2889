// Package spool gives random access to a stream, for the formats that need it.
package spool

import (
	"io"

	"plat/internal/store/disk"
)

const (
	// A file of up to fileMemory is kept in memory, until a store's files fill storeMemory.
	fileMemory  = 4 << 20
	storeMemory = 32 << 20
)

// Store owns copies of streams. It is for one goroutine.
type Store struct {
	// Dir is where the scratch file goes.
	Dir      string
	inMemory int
	spool    disk.Spool
}

// Func is [Store.Copy] on behalf of the store's owner.
type Func func(name string, from io.Reader) (*File, error)

// Copy reads a stream to its end. The file lasts until Close.
func (s *Store) Copy(name string, from io.Reader) (*File, error) {
	s.spool.Dir = s.Dir
	run := s.spool.Start(min(fileMemory, storeMemory-s.inMemory))
	if err := run.Fill(from); err != nil {
		return nil, err
	}
	held, _ := run.InMemory()
	s.inMemory += len(held)
	return &File{Name: name, SectionReader: run.Reader()}, nil
}

// Close deletes the scratch file.
func (s *Store) Close() { s.spool.Close() }

// File is a named run of bytes.
type File struct {
	Name string
	*io.SectionReader
}

// NewFile names the first size bytes of content.
func NewFile(name string, content io.ReaderAt, size int64) *File {
	return &File{Name: name, SectionReader: io.NewSectionReader(content, 0, size)}
}

// Stream returns a reader of the whole file.
func (f *File) Stream() io.Reader { return io.NewSectionReader(f, 0, f.Size()) }

// Bytes reads size bytes at an offset, or as many as there are.
func (f *File) Bytes(offset, size int64) ([]byte, error) {
	data := make([]byte, max(min(size, f.Size()-offset), 0))
	if n, err := f.ReadAt(data, offset); n < len(data) {
		return nil, err
	}
	return data, nil
}
