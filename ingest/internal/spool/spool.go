// Package spool gives random access to a stream, for the formats that need it.
package spool

import (
	"bytes"
	"io"

	"plat/internal/store/disk"
)

const (
	// A file shorter than fileMemory is kept in memory, until a store's files fill storeMemory.
	fileMemory  = 4 << 20
	storeMemory = 32 << 20
	// writeBytes is the size of a write to a scratch file.
	writeBytes = 1 << 20
)

// Store owns copies of streams. It is for one goroutine.
type Store struct {
	// Dir is where the scratch file goes.
	Dir      string
	inMemory int64
	// scratch holds all that is not in memory, end to end, so that an upload takes one file descriptor.
	scratch *disk.Scratch
}

// Func is [Store.Copy] on behalf of the store's owner.
type Func func(name string, from io.Reader) (*File, error)

// Copy reads a stream to its end. The file lasts until Close.
func (s *Store) Copy(name string, from io.Reader) (*File, error) {
	room := min(fileMemory, storeMemory-s.inMemory)
	head, err := io.ReadAll(io.LimitReader(from, room))
	if err != nil {
		return nil, err
	}
	if size := int64(len(head)); size < room {
		s.inMemory += size
		return NewFile(name, bytes.NewReader(head), size), nil
	}
	if s.scratch == nil {
		s.scratch, err = disk.NewScratch(s.Dir)
		if err != nil {
			return nil, err
		}
	}
	start := s.scratch.Size()
	if _, err := s.scratch.Write(head); err != nil {
		return nil, err
	}
	// The wrapper hides any WriteTo, which would write in smaller pieces.
	if _, err := io.CopyBuffer(s.scratch, struct{ io.Reader }{from}, make([]byte, writeBytes)); err != nil {
		return nil, err
	}
	return &File{Name: name, SectionReader: io.NewSectionReader(s.scratch, start, s.scratch.Size()-start)}, nil
}

// Close deletes the scratch file.
func (s *Store) Close() {
	if s.scratch != nil {
		s.scratch.Close()
		s.scratch = nil
	}
}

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
