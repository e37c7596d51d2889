package journal

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/witness"
)

// step is how far a file is extended at once. Syncing takes half as long where its size stays the same.
const step = 512 << 10

// part is one of the journal's files.
type part struct {
	path string
	// witness's marks are where the last acknowledged record ends, and where it starts.
	witness *witness.Witness
	// file is nil until the first write, so that reading changes nothing.
	file *os.File
	// appender writes to the same file, where it can.
	appender disk.Appender
	// last is where the last record starts, size where it ends, and zeroed where the file does.
	last, size, zeroed int64
	buffer             []byte
}

func partAt(dir, name, witnessName string) *part {
	return &part{path: filepath.Join(dir, name), witness: witness.At(filepath.Join(dir, witnessName))}
}

func (p *part) name() string { return filepath.Base(p.path) }

func (p *part) close() {
	p.witness.Close()
	p.appender.Close()
	if p.file != nil {
		_ = p.file.Close()
	}
}

func (p *part) marks() witness.Marks { return witness.Marks{uint64(p.size), uint64(p.last)} }

// openForWriting removes what follows the records that were read.
func (p *part) openForWriting() error {
	if p.file != nil {
		return nil
	}
	file, err := os.OpenFile(p.path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return disk.Explain(err)
	}
	if err := p.settle(file); err != nil {
		_ = file.Close()
		return err
	}
	p.file = file
	p.appender = disk.OpenAppender(p.path)
	p.zeroed = p.size
	return nil
}

func (p *part) settle(file *os.File) error {
	// After a kill, the last record may be only in the system's memory, and the witness must not run ahead.
	if err := file.Sync(); err != nil {
		return err
	}
	if err := disk.SyncFolder(filepath.Dir(p.path)); err != nil {
		return err
	}
	if err := p.witness.Commit(p.marks()); err != nil {
		return err
	}
	if err := file.Truncate(p.size); err != nil {
		return err
	}
	return file.Sync()
}

func (p *part) append(record []byte) error {
	if err := disk.Room(filepath.Dir(p.path), int64(headerBytes+len(record))+disk.LastResort); err != nil {
		return err
	}
	return p.write(record, step)
}

// seal appends an empty record, which shows that the one before it is not the journal's last.
func (p *part) seal() error { return p.write(nil, 0) }

// write makes a record durable. If it outgrows the file, that many zeros follow it.
func (p *part) write(record []byte, zeros int) error {
	if err := p.openForWriting(); err != nil {
		return err
	}
	framed := appendFramed(p.buffer[:0], record, p.size)
	end := p.size + int64(len(framed))
	written := p.appender.Write(framed, p.size, p.zeroed)
	if end > p.zeroed {
		framed = append(framed, make([]byte, zeros)...)
	}
	if cap(framed) <= 2*step {
		p.buffer = framed
	}
	if !written {
		if _, err := p.file.WriteAt(framed, p.size); err != nil {
			return p.undoAppend(err)
		}
	}
	if err := disk.SyncData(p.file); err != nil {
		return fmt.Errorf("syncing the journal: %w", err)
	}
	p.zeroed = max(p.zeroed, p.size+int64(len(framed)))
	p.last = p.size
	p.size = end
	_ = p.witness.Write(p.marks()) // One that lags is still true.
	return nil
}

func (p *part) undoAppend(cause error) error {
	p.appender.Forget()
	p.zeroed = p.size
	if err := p.file.Truncate(p.size); err != nil {
		return fmt.Errorf("appending to the journal: %w", errors.Join(cause, err))
	}
	return disk.Explain(cause)
}

func (p *part) clear() error {
	if p.size == 0 {
		return nil
	}
	if err := p.openForWriting(); err != nil {
		return err
	}
	if err := p.witness.Commit(witness.Marks{}); err != nil {
		return err
	}
	p.last = 0
	p.size = 0
	p.zeroed = 0
	p.appender.Forget()
	if err := p.file.Truncate(0); err != nil {
		return err
	}
	return p.file.Sync()
}

func unlessShortage(err error) error {
	if errors.Is(err, fault.ErrNoSpace) || errors.Is(err, fault.ErrUnavailable) {
		return nil
	}
	return err
}
