// Package journal is the log that makes small writes durable before they reach the store.
package journal

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/format"
	"plat/internal/store/witness"
)

const (
	fileName = "JOURNAL"
	// witnessName's marks are where the last acknowledged record ends, and where it starts.
	witnessName = "EDITS.WITNESS"
	// step is how far the file is extended at once. Syncing takes half as long where its size stays the same.
	step = 512 << 10
)

// Journal makes small writes durable with one append, until their owner has
// committed them as values and clears it. It is for one goroutine at a time.
type Journal struct {
	path    string
	witness *witness.Witness
	// file is nil until the first write, so that reading changes nothing.
	file *os.File
	// last is where the last record starts, size where it ends, and zeroed where the file does.
	last, size, zeroed int64
	buffer             []byte
}

// At returns the journal of a data folder that the caller holds. It must be read before it is written.
func At(dir string) *Journal {
	engine := format.EnginePath(dir)
	return &Journal{path: filepath.Join(engine, fileName), witness: witness.At(filepath.Join(engine, witnessName))}
}

// Close cannot lose anything, since each append was synced.
func (j *Journal) Close() {
	j.witness.Close()
	if j.file != nil {
		_ = j.file.Close()
	}
}

func (j *Journal) marks() witness.Marks { return witness.Marks{uint64(j.size), uint64(j.last)} }

// openForWriting removes what follows the records that were read.
func (j *Journal) openForWriting() error {
	if j.file != nil {
		return nil
	}
	file, err := os.OpenFile(j.path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return disk.Explain(err)
	}
	if err := j.settle(file); err != nil {
		_ = file.Close()
		return err
	}
	j.file = file
	j.zeroed = j.size
	return nil
}

func (j *Journal) settle(file *os.File) error {
	// After a kill, the last record may be only in the system's memory, and the witness must not run ahead.
	if err := file.Sync(); err != nil {
		return err
	}
	if err := disk.SyncFolder(filepath.Dir(j.path)); err != nil {
		return err
	}
	if err := j.witness.Commit(j.marks()); err != nil {
		return err
	}
	if err := file.Truncate(j.size); err != nil {
		return err
	}
	return file.Sync()
}

// Append makes a record durable. After [fault.ErrNoSpace] or [fault.ErrUnavailable] the journal is as it was.
func (j *Journal) Append(record []byte) error {
	framed := appendFramed(j.buffer[:0], record, j.size)
	end := j.size + int64(len(framed))
	if err := disk.Room(filepath.Dir(j.path), int64(len(framed))+disk.LastResort); err != nil {
		return err
	}
	if err := j.openForWriting(); err != nil {
		return err
	}
	if end > j.zeroed {
		framed = append(framed, make([]byte, step)...)
	}
	if cap(framed) <= 2*step {
		j.buffer = framed
	}
	if _, err := j.file.WriteAt(framed, j.size); err != nil {
		return j.undoAppend(err)
	}
	if err := disk.SyncData(j.file); err != nil {
		return fmt.Errorf("syncing the journal: %w", err)
	}
	j.zeroed = max(j.zeroed, j.size+int64(len(framed)))
	j.last = j.size
	j.size = end
	_ = j.witness.Write(j.marks()) // One that lags is still true.
	return nil
}

func (j *Journal) undoAppend(cause error) error {
	j.zeroed = j.size
	if err := j.file.Truncate(j.size); err != nil {
		return fmt.Errorf("appending to the journal: %w", errors.Join(cause, err))
	}
	return disk.Explain(cause)
}

// Clear empties the journal. It leaves the records, which then do no harm, if it is short of space or descriptors.
func (j *Journal) Clear() error {
	if j.size == 0 {
		return nil
	}
	err := j.openForWriting()
	if err == nil {
		err = j.witness.Commit(witness.Marks{})
	}
	if errors.Is(err, fault.ErrNoSpace) || errors.Is(err, fault.ErrUnavailable) {
		return nil
	}
	if err != nil {
		return err
	}
	j.last = 0
	j.size = 0
	j.zeroed = 0
	if err := j.file.Truncate(0); err != nil {
		return err
	}
	return j.file.Sync()
}
