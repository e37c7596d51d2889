// Package backup writes and reads the file that holds a data folder's keys and values.
package backup

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"plat/internal/fault"
	"plat/internal/store/format"
)

// A backup is a line that gives its format, then records, in little-endian:
//
//	key size (4) | value size (4) | key | value | CRC-32C of the above
//
// The last record has no key, and its value is the number of the others (8).
const (
	firstLine    = "plat backup format %d\n"
	recordHeader = 8
)

var le = binary.LittleEndian

// Writer writes keys and values.
type Writer struct {
	out     *bufio.Writer
	records uint64
}

// NewWriter starts a backup. It is whole only once Finish has succeeded.
func NewWriter(w io.Writer) *Writer {
	b := &Writer{out: bufio.NewWriterSize(w, 64<<10)}
	_, _ = fmt.Fprintf(b.out, firstLine, format.Version) // A bufio.Writer's error sticks.
	return b
}

// Add writes one value. The key must not be empty.
func (b *Writer) Add(key, value []byte) error {
	b.records++
	start := le.AppendUint32(nil, uint32(len(key)))
	start = le.AppendUint32(start, uint32(len(value)))
	start = append(start, key...)
	_, _ = b.out.Write(start)
	_, _ = b.out.Write(value)
	_, err := b.out.Write(le.AppendUint32(nil, format.Sum(start, value)))
	return err
}

// Finish marks the backup as whole.
func (b *Writer) Finish() error {
	_ = b.Add(nil, le.AppendUint64(nil, b.records))
	return b.out.Flush()
}

// Reader reads a backup and checks it.
type Reader struct {
	in      *bufio.Reader
	record  bytes.Buffer
	records uint64
}

// NewReader refuses a file that is no backup, or has a newer format.
func NewReader(r io.Reader) (*Reader, error) {
	b := &Reader{in: bufio.NewReaderSize(r, 64<<10)}
	line, err := b.in.ReadSlice('\n')
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, bufio.ErrBufferFull) {
		return nil, err
	}
	var version int
	if _, unknown := fmt.Sscanf(string(line), firstLine, &version); unknown != nil || err != nil {
		return nil, fault.Invalid("the file is not a Plat backup, or is cut off: it starts with %.24q", line)
	}
	return b, format.Check("the backup", version)
}

// Next returns a record that is good until the next call, and an empty key at the end of a whole backup.
func (b *Reader) Next() (key, value []byte, err error) {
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
	if format.Sum(nil, record[:end]) != le.Uint32(record[end:]) {
		return nil, nil, fault.New(fault.ErrDamaged, "the backup is damaged: record %d fails its checksum", b.records+1)
	}
	key = record[recordHeader:keyEnd]
	value = record[keyEnd:end]
	if len(key) == 0 {
		return nil, nil, b.checkEnd(value)
	}
	b.records++
	return key, value, nil
}

// checkEnd is given the last record's value.
func (b *Reader) checkEnd(count []byte) error {
	_, err := b.in.ReadByte()
	moreFollows := err == nil
	if moreFollows || !bytes.Equal(count, le.AppendUint64(nil, b.records)) {
		return fault.New(fault.ErrDamaged, "the backup is damaged: its end does not match its %d records", b.records)
	}
	return nil
}

// take grows the record as bytes arrive, so that a damaged size allocates no more than the file holds.
func (b *Reader) take(size int64) error {
	_, err := io.CopyN(&b.record, b.in, size)
	if errors.Is(err, io.EOF) {
		return fault.New(fault.ErrDamaged, "the backup is cut off after %d records", b.records)
	}
	return err
}
