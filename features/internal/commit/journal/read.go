package journal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/format"
)

// A journal is a series of records, in little-endian, and then zeros:
//
//	size (4) | CRC-32C of the payload | CRC-32C of those two and the record's offset (8) | payload
const headerBytes = 12

var le = binary.LittleEndian

func headerSum(header []byte, offset int64) uint32 {
	return format.Sum(header[:8], le.AppendUint64(make([]byte, 0, 8), uint64(offset)))
}

// appendFramed encodes a record for its place in the file. dst must be empty.
func appendFramed(dst, record []byte, offset int64) []byte {
	dst = le.AppendUint32(dst, uint32(len(record)))
	dst = le.AppendUint32(dst, format.Sum(nil, record))
	dst = le.AppendUint32(dst, headerSum(dst, offset))
	return append(dst, record...)
}

// recordAt returns nil unless a whole record starts there.
func recordAt(content []byte, offset int64) []byte {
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

// Contents is what a journal holds.
type Contents struct {
	// Records has every sound record, in order.
	Records [][]byte
	// Damage is set if any are missing. The journal must then not be written.
	Damage error
	// Torn is set if the last acknowledged record is there only in part.
	// A disk that loses power can do that, and so it is not taken for damage.
	Torn bool
}

// Read returns an error only if the files cannot be read.
func (j *Journal) Read() (Contents, error) {
	content, err := os.ReadFile(j.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Contents{}, disk.Explain(err)
	}
	// A witness that is missing has no marks.
	marks, _, err := j.witness.Read()
	if err != nil {
		return Contents{}, disk.Explain(err)
	}
	var found Contents
	j.last = 0
	j.size = 0
	used := int64(len(bytes.TrimRight(content, "\x00")))
	for at := int64(0); at < used; {
		record := recordAt(content, at)
		if record == nil {
			at++
			continue
		}
		if at != j.size && found.Damage == nil {
			found.Damage = fault.New(fault.ErrDamaged, "%s is damaged from byte %d to %d", fileName, j.size, at)
		}
		found.Records = append(found.Records, record)
		j.last = at
		at += headerBytes + int64(len(record))
		j.size = at
	}
	acknowledgedEnd, acknowledgedLast := int64(marks[0]), int64(marks[1])
	switch {
	case found.Damage != nil || j.size >= acknowledgedEnd:
	case j.size == acknowledgedLast && used > j.size:
		found.Torn = true
	default:
		found.Damage = fault.New(fault.ErrDamaged,
			"%s is missing, cut off or damaged: it has %d of the %d bytes of edits that were acknowledged",
			fileName, j.size, acknowledgedEnd)
	}
	return found, nil
}
