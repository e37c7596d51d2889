// Package journal is the log that makes small writes durable before they reach the store.
package journal

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/format"
)

// A journal is a series of records, in little-endian, and then zeros:
//
//	size (4) | CRC-32C of the payload | CRC-32C of those two and the record's offset (8) | payload
const (
	fileName    = "JOURNAL"
	headerBytes = 12
	// step is how far the file is extended at once. Syncing takes half as long where its size stays the same.
	step = 512 << 10
)

// Journal makes small writes durable with one append, until their owner has
// committed them as values and clears it. It is for one goroutine at a time.
type Journal struct {
	dir  string
	file *os.File
	// size is where the records end, and zeroed where the file does.
	size, zeroed int64
	buffer       []byte
}

// Open opens the journal of a data folder that the caller holds. Read it with Replay before appending to it.
func Open(dir string) (*Journal, error) {
	folder := filepath.Join(dir, format.EngineFolder)
	file, err := os.OpenFile(filepath.Join(folder, fileName), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	disk.SyncFolder(folder)
	return &Journal{dir: dir, file: file}, nil
}

// Close cannot lose anything, since each append was synced.
func (j *Journal) Close() { _ = j.file.Close() }

var le = binary.LittleEndian

func headerSum(header []byte, offset int) uint32 {
	return format.Sum(header[:8], le.AppendUint64(make([]byte, 0, 8), uint64(offset)))
}

// recordAt returns nil unless a whole record starts there.
func recordAt(content []byte, offset int) []byte {
	rest := content[offset:]
	if len(rest) < headerBytes {
		return nil
	}
	size := int64(le.Uint32(rest))
	if size > int64(len(rest)-headerBytes) || le.Uint32(rest[8:]) != headerSum(rest, offset) {
		return nil
	}
	payload := rest[headerBytes:][:size]
	if format.Sum(nil, payload) != le.Uint32(rest[4:]) {
		return nil
	}
	return payload
}

// Replay yields the records in order, and removes the zeros and a last record that a crash cut short.
func (j *Journal) Replay() iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		content, err := io.ReadAll(io.NewSectionReader(j.file, 0, 1<<62))
		if err != nil {
			yield(nil, err)
			return
		}
		end := 0
		for record := recordAt(content, 0); record != nil; record = recordAt(content, end) {
			if !yield(record, nil) {
				return
			}
			end += headerBytes + len(record)
		}
		if err := j.cutOff(content, end); err != nil {
			yield(nil, err)
		}
	}
}

// cutOff removes what follows the records, unless that holds another.
func (j *Journal) cutOff(content []byte, end int) error {
	j.size = int64(end)
	j.zeroed = int64(end)
	for later := end + 1; later < len(content); later++ {
		if recordAt(content, later) != nil {
			return fault.New(fault.ErrDamaged,
				"%s is damaged at byte %d; restore a backup, or cut the file off there and lose the edits after it",
				j.file.Name(), end)
		}
	}
	if end == len(content) {
		return nil
	}
	return j.file.Truncate(j.size)
}

// Append makes a record durable. owed is the bytes that committing the journal's
// contents will take; unless there is room for those too, it fails with ErrNoSpace and writes nothing.
func (j *Journal) Append(record []byte, owed int64) error {
	if err := disk.RoomToAdd(j.dir, int64(len(record))+owed); err != nil {
		return err
	}
	framed := le.AppendUint32(j.buffer[:0], uint32(len(record)))
	framed = le.AppendUint32(framed, format.Sum(nil, record))
	framed = le.AppendUint32(framed, headerSum(framed, int(j.size)))
	framed = append(framed, record...)
	end := j.size + int64(len(framed))
	if end > j.zeroed {
		framed = append(framed, make([]byte, step)...)
	}
	if cap(framed) <= 2*step {
		j.buffer = framed
	}
	if _, err := j.file.WriteAt(framed, j.size); err != nil {
		return fmt.Errorf("appending to the journal: %w", errors.Join(err, j.file.Truncate(j.size)))
	}
	j.zeroed = max(j.zeroed, j.size+int64(len(framed)))
	j.size = end
	return disk.SyncData(j.file)
}

// Clear empties the journal.
func (j *Journal) Clear() error {
	if j.size == 0 {
		return nil
	}
	j.size = 0
	j.zeroed = 0
	if err := j.file.Truncate(0); err != nil {
		return err
	}
	return j.file.Sync()
}
