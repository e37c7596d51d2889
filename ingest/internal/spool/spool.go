// Package spool gives random access to a stream, for the formats that need it.
package spool

import (
	"bytes"
	"io"

	"plat/internal/disk"
)

// inMemory is the most bytes that are kept in memory rather than in a scratch file.
const inMemory = 4 << 20

// File is a named run of bytes.
type File struct {
	Name string
	*io.SectionReader
	// Release frees what holds the bytes. It may be nil.
	Release func()
}

// Func is Copy on behalf of an owner, who will release the file.
type Func func(name string, from io.Reader) (*File, error)

// Copy reads a stream to its end. A long one goes to a scratch file in dir.
func Copy(name string, from io.Reader, dir string) (*File, error) {
	head, err := io.ReadAll(io.LimitReader(from, inMemory))
	if err != nil {
		return nil, err
	}
	if len(head) < inMemory {
		return &File{Name: name, SectionReader: io.NewSectionReader(bytes.NewReader(head), 0, int64(len(head)))}, nil
	}
	scratch, err := disk.NewScratch(dir)
	if err != nil {
		return nil, err
	}
	if _, err = scratch.Write(head); err == nil {
		// The wrapper hides any WriteTo, which would write in smaller pieces.
		_, err = io.CopyBuffer(scratch, struct{ io.Reader }{from}, head[:1<<20])
	}
	if err != nil {
		scratch.Close()
		return nil, err
	}
	return &File{name, io.NewSectionReader(scratch, 0, scratch.Size()), scratch.Close}, nil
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
