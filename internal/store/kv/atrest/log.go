package atrest

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"plat/internal/store/format"
)

// A log (.mem) has the transactions that are not yet in a table. It is a header, records, and then zeros:
//
//	header: the encryption key's number (8), which is 0 | random bytes (12)
//	record: flags (2) | sizes of the key and value, and an expiry (varints) | key | value | CRC-32C (4)
//
// A transaction ends with a record that has endTransactionBit.
const (
	logHeaderBytes = 20
	crcBytes       = 4
	endKey         = "!badger!txn"
)

// log is what one .mem file holds.
type log struct {
	id uint64
	// oldest and newest are the versions of its whole transactions, or 0 if it has none. end is where those end.
	oldest, newest uint64
	end            int
}

func logName(id uint64) string { return fmt.Sprintf("%05d.mem", id) }

// readLogFile leaves out the zeros that fill most of a log.
func readLogFile(dir string, id uint64) ([]byte, error) {
	// It is not mapped, since even reading a hole that way can need space.
	file, err := os.Open(filepath.Join(dir, logName(id)))
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	used, err := usedBytes(file)
	if err != nil {
		return nil, err
	}
	// A last checksum may end in zeros.
	content := make([]byte, used+crcBytes)
	n, err := file.ReadAt(content, 0)
	if err != nil && err != io.EOF {
		return nil, err
	}
	return content[:n], nil
}

// usedBytes returns the size of a file without the zeros at its end.
func usedBytes(file io.Reader) (used int64, err error) {
	const blockBytes = 64 << 10
	block := make([]byte, blockBytes)
	zeros := make([]byte, blockBytes)
	for at := int64(0); ; {
		n, err := file.Read(block)
		if !bytes.Equal(block[:n], zeros[:n]) {
			used = at + int64(len(bytes.TrimRight(block[:n], "\x00")))
		}
		at += int64(n)
		if err == io.EOF {
			return used, nil
		}
		if err != nil {
			return 0, err
		}
	}
}

// parseLog reads as Badger would: up to the first transaction that is not whole.
func parseLog(id uint64, content []byte) (log, []Entry) {
	l := log{id: id}
	if len(content) < logHeaderBytes || be.Uint64(content) != 0 {
		return l, nil
	}
	var entries []Entry
	whole := 0
	for at := logHeaderBytes; ; {
		e, flags, size := parseRecord(content[at:])
		unfinished := entries[whole:]
		if size == 0 || len(unfinished) > 0 && unfinished[0].Version != e.Version {
			return l, entries[:whole]
		}
		at += size
		if flags&endTransactionBit == 0 {
			entries = append(entries, e)
			continue
		}
		if l.oldest == 0 {
			l.oldest = e.Version
		}
		l.newest = e.Version
		l.end = at
		whole = len(entries)
	}
}

// parseRecord returns a size of 0 unless data starts with a sound record.
func parseRecord(data []byte) (e Entry, flags byte, size int) {
	const flagBytes = 2
	if len(data) < flagBytes || data[0]&(inTransactionBit|endTransactionBit) == 0 {
		return Entry{}, 0, 0
	}
	at := flagBytes
	var numbers [3]int
	for i := range numbers {
		number, width := binary.Uvarint(data[at:])
		if width <= 0 || number > uint64(len(data)) {
			return Entry{}, 0, 0
		}
		numbers[i] = int(number)
		at += width
	}
	keyEnd := at + numbers[0]
	end := keyEnd + numbers[1]
	if numbers[0] <= versionBytes || end+crcBytes > len(data) || format.Sum(nil, data[:end]) != be.Uint32(data[end:]) {
		return Entry{}, 0, 0
	}
	key, version := splitVersion(data[at:keyEnd])
	e = Entry{Key: key, Version: version, Value: data[keyEnd:end:end], Deleted: data[0]&deletedBit != 0}
	return e, data[0], end + crcBytes
}

// appendTransaction encodes entries that share a version.
func appendTransaction(dst []byte, entries []Entry, version uint64) []byte {
	for _, e := range entries {
		flags := byte(inTransactionBit)
		if e.Deleted {
			flags |= deletedBit
		}
		dst = appendRecord(dst, e, flags)
	}
	end := Entry{Key: []byte(endKey), Version: version, Value: strconv.AppendUint(nil, version, 10)}
	return appendRecord(dst, end, endTransactionBit)
}

func appendRecord(dst []byte, e Entry, flags byte) []byte {
	start := len(dst)
	dst = append(dst, flags, 0)
	dst = binary.AppendUvarint(dst, uint64(len(e.Key)+versionBytes))
	dst = binary.AppendUvarint(dst, uint64(len(e.Value)))
	dst = binary.AppendUvarint(dst, 0)
	dst = append(dst, e.Key...)
	dst = be.AppendUint64(dst, math.MaxUint64-e.Version)
	dst = append(dst, e.Value...)
	return be.AppendUint32(dst, format.Sum(nil, dst[start:]))
}
