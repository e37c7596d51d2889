package storage

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"plat/internal/fault"
)

// A backup is a line that gives its format, then records, in little-endian:
//
//	key size (4) | value size (4) | key | value | CRC-32C of the above
//
// The last record has no key, and its value is the number of the others (8).
const (
	backupLine   = "plat backup format %d\n"
	recordHeader = 8
)

var le = binary.LittleEndian

// BackupWriter writes keys and values in the form that [Restore] reads.
type BackupWriter struct {
	out     *bufio.Writer
	records uint64
}

// NewBackupWriter starts a backup. It is whole only once Finish has succeeded.
func NewBackupWriter(w io.Writer) *BackupWriter {
	b := &BackupWriter{out: bufio.NewWriterSize(w, 64<<10)}
	_, _ = fmt.Fprintf(b.out, backupLine, formatVersion) // A bufio.Writer's error sticks.
	return b
}

// Add writes one value. The key must not be empty.
func (b *BackupWriter) Add(key, value []byte) error {
	b.records++
	start := append(le.AppendUint32(le.AppendUint32(nil, uint32(len(key))), uint32(len(value))), key...)
	_, _ = b.out.Write(start)
	_, _ = b.out.Write(value)
	_, err := b.out.Write(le.AppendUint32(nil, chunkSum(start, value)))
	return err
}

// Finish marks the backup as whole.
func (b *BackupWriter) Finish() error {
	_ = b.Add(nil, le.AppendUint64(nil, b.records))
	return b.out.Flush()
}

type backupReader struct {
	in      *bufio.Reader
	record  bytes.Buffer
	records uint64
}

func newBackupReader(r io.Reader) (*backupReader, error) {
	b := &backupReader{in: bufio.NewReaderSize(r, 64<<10)}
	line, err := b.in.ReadSlice('\n')
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bufio.ErrBufferFull) {
		return nil, err
	}
	var version int
	if _, unknown := fmt.Sscanf(string(line), backupLine, &version); unknown != nil || err != nil {
		return nil, fault.Invalid("the file is not a Plat backup, or is cut off: it starts with %.24q", line)
	}
	return b, checkVersion("the backup", version)
}

// next returns a record that is good until the next call, and an empty key at the end of a whole backup.
func (b *backupReader) next() (key, value []byte, err error) {
	b.record.Reset()
	if err := b.take(recordHeader); err != nil {
		return nil, nil, err
	}
	keyEnd := recordHeader + int64(le.Uint32(b.record.Bytes()))
	end := keyEnd + int64(le.Uint32(b.record.Bytes()[4:]))
	if err := b.take(end - recordHeader + 4); err != nil {
		return nil, nil, err
	}
	record := b.record.Bytes()
	if chunkSum(nil, record[:end]) != le.Uint32(record[end:]) {
		return nil, nil, fault.New(ErrDamaged, "the backup is damaged: record %d fails its checksum", b.records+1)
	}
	if key, value = record[recordHeader:keyEnd], record[keyEnd:end]; len(key) > 0 {
		b.records++
	} else if _, err := b.in.ReadByte(); err == nil || !bytes.Equal(value, le.AppendUint64(nil, b.records)) {
		return nil, nil, fault.New(ErrDamaged, "the backup is damaged: its end does not match its %d records", b.records)
	}
	return key, value, nil
}

// take grows the record as bytes arrive, so that a damaged size allocates no more than the file holds.
func (b *backupReader) take(size int64) error {
	_, err := io.CopyN(&b.record, b.in, size)
	if errors.Is(err, io.EOF) {
		return fault.New(ErrDamaged, "the backup is cut off after %d records", b.records)
	}
	return err
}
