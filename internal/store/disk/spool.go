package disk

import (
	"bytes"
	"io"
)

// Spool keeps runs of bytes: each in memory while it is small, and else in a scratch file. It is for one goroutine.
type Spool struct {
	// Dir is where the scratch file goes.
	Dir string
	// scratch holds the runs end to end, so that any number take one file descriptor.
	scratch *Scratch
}

// Start begins a run that stays in memory up to limit bytes. The run before it must be complete.
func (s *Spool) Start(limit int) *Run { return &Run{spool: s, limit: limit} }

// Close deletes the scratch file.
func (s *Spool) Close() {
	if s.scratch != nil {
		s.scratch.Close()
		s.scratch = nil
	}
}

// Run is bytes in a spool. It lasts until that is closed.
type Run struct {
	spool *Spool
	limit int
	held  []byte
	// scratch is nil until the run has moved there, to start.
	scratch     *Scratch
	start, size int64
}

// Holding returns a complete run of those bytes, which needs no spool.
func Holding(data []byte) *Run { return &Run{held: data} }

func (r *Run) Write(data []byte) (int, error) {
	if r.scratch == nil && len(r.held)+len(data) <= r.limit {
		r.held = append(r.held, data...)
		return len(data), nil
	}
	if err := r.spill(); err != nil {
		return 0, err
	}
	n, err := r.scratch.Write(data)
	r.size += int64(n)
	return n, err
}

// Fill reads a whole stream into an empty run.
func (r *Run) Fill(from io.Reader) (err error) {
	r.held, err = io.ReadAll(io.LimitReader(from, int64(r.limit)+1))
	if err != nil || len(r.held) <= r.limit {
		return err
	}
	if err := r.spill(); err != nil {
		return err
	}
	const writeBytes = 1 << 20
	// The wrapper hides any WriteTo, which would write in smaller pieces.
	_, err = io.CopyBuffer(r, struct{ io.Reader }{from}, make([]byte, writeBytes))
	return err
}

// spill moves the run to the scratch file, unless it is there.
func (r *Run) spill() error {
	if r.scratch != nil {
		return nil
	}
	if r.spool.scratch == nil {
		scratch, err := NewScratch(r.spool.Dir)
		if err != nil {
			return err
		}
		r.spool.scratch = scratch
	}
	r.scratch = r.spool.scratch
	r.start = r.scratch.Size()
	held := r.held
	r.held = nil
	_, err := r.Write(held)
	return err
}

// InMemory returns the run's bytes, or false if they are in the scratch file.
func (r *Run) InMemory() ([]byte, bool) { return r.held, r.scratch == nil }

// Reader reads what has been written so far.
func (r *Run) Reader() *io.SectionReader {
	if r.scratch == nil {
		return io.NewSectionReader(bytes.NewReader(r.held), 0, int64(len(r.held)))
	}
	return io.NewSectionReader(r.scratch, r.start, r.size)
}
