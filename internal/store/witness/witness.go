// Package witness keeps a second record of how far a log has got, so that a log
// which has lost its end can be told from one that never had more.
//
// A witness is written after the log is synced, and need not be synced itself:
// a kill keeps it, and a power cut can only leave it behind the log.
package witness

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"plat/internal/store/disk"
	"plat/internal/store/format"
)

// Marks is what a witness holds. Their meaning is the log's affair.
type Marks [2]uint64

// The file is the marks (8 each) and their CRC-32C (4), in little-endian. It is within one sector, and so never torn.
const (
	markBytes = 16
	fileBytes = markBytes + 4
)

var le = binary.LittleEndian

// Witness is one such file. It is for one goroutine at a time.
type Witness struct {
	path string
	// file is nil until the first write.
	file *os.File
}

// At returns the witness with that path, which need not exist.
func At(path string) *Witness { return &Witness{path: path} }

// Read reports false if the file is missing or damaged.
func (w *Witness) Read() (Marks, bool, error) {
	data, err := os.ReadFile(w.path)
	if errors.Is(err, fs.ErrNotExist) {
		return Marks{}, false, nil
	}
	if err != nil {
		return Marks{}, false, err
	}
	if len(data) < fileBytes || format.Sum(nil, data[:markBytes]) != le.Uint32(data[markBytes:]) {
		return Marks{}, false, nil
	}
	return Marks{le.Uint64(data), le.Uint64(data[8:])}, true, nil
}

// Write records the marks, without waiting for the disk. The first write must be by Commit.
func (w *Witness) Write(marks Marks) error {
	var data [fileBytes]byte
	le.PutUint64(data[:], marks[0])
	le.PutUint64(data[8:], marks[1])
	le.PutUint32(data[markBytes:], format.Sum(nil, data[:markBytes]))
	_, err := w.file.WriteAt(data[:], 0)
	return disk.Explain(err)
}

// Commit records the marks durably. Marks that go back must be committed before the log does.
func (w *Witness) Commit(marks Marks) error {
	if w.file == nil {
		if err := w.open(); err != nil {
			return err
		}
	}
	if err := w.Write(marks); err != nil {
		return err
	}
	return disk.SyncData(w.file)
}

func (w *Witness) open() error {
	file, err := os.OpenFile(w.path, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return disk.Explain(err)
	}
	if err := disk.SyncFolder(filepath.Dir(w.path)); err != nil {
		_ = file.Close()
		return err
	}
	w.file = file
	return nil
}

// Close syncs what was written, as far as it can.
func (w *Witness) Close() {
	if w.file != nil {
		_ = disk.SyncData(w.file) // One that lags is still true.
		_ = w.file.Close()
		w.file = nil
	}
}
