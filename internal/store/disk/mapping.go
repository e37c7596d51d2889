package disk

import (
	"runtime/debug"
	"syscall"

	"github.com/dgraph-io/ristretto/v2/z"
)

// Mapping is a buffer in a scratch file, whose memory the system takes back at need.
// It takes neither memory nor space until it is written to.
type Mapping struct {
	// Bytes may be written only within [Mapping.Fill], and must not be touched after Close.
	Bytes   []byte
	scratch *Scratch
}

// NewMapping maps a new scratch file in dir. size is more than 0.
func NewMapping(dir string, size int) (*Mapping, error) {
	scratch, err := NewScratch(dir)
	if err != nil {
		return nil, err
	}
	// The mapping outlives the descriptor.
	defer scratch.Close()
	if _, err := scratch.WriteAt([]byte{0}, int64(size-1)); err != nil {
		return nil, err
	}
	data, err := z.Mmap(scratch.file, true, int64(size))
	if err != nil {
		return nil, Explain(err)
	}
	return &Mapping{Bytes: data, scratch: scratch}, nil
}

// Fill calls write, and returns its error. A disk that fills meanwhile is an error too, and not a crash.
func (m *Mapping) Fill(write func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		cause := recover()
		if _, isFault := cause.(interface{ Addr() uintptr }); isFault {
			err = Explain(syscall.ENOSPC)
		} else if cause != nil {
			panic(cause)
		}
	}()
	return write()
}

// Close frees the memory and the file's space.
func (m *Mapping) Close() {
	_ = z.Munmap(m.Bytes) // It fails only for what is not mapped.
	m.Bytes = nil
	m.scratch.Close() // Not every system deletes a file that is mapped.
}
