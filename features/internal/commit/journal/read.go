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

// A file is a series of records, in little-endian, and then zeros:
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

// partContents is what one file holds.
type partContents struct {
	Contents
	// sealed is set if the other file was to take the next record.
	sealed bool
}

// precedes reports whether the other file is the one to write to.
func (c partContents) precedes(other partContents) bool {
	switch {
	case c.Records != nil && other.Records != nil:
		return le.Uint64(c.Records[0]) < le.Uint64(other.Records[0])
	case c.Records != nil:
		return c.sealed
	case other.Records != nil:
		return !other.sealed
	}
	return other.Torn
}

func (p *part) read() (partContents, error) {
	content, err := os.ReadFile(p.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return partContents{}, disk.Explain(err)
	}
	// A witness that is missing has no marks.
	marks, _, err := p.witness.Read()
	if err != nil {
		return partContents{}, disk.Explain(err)
	}
	var found partContents
	p.last = 0
	p.size = 0
	used := int64(len(bytes.TrimRight(content, "\x00")))
	for at := int64(0); at < used; {
		record := recordAt(content, at)
		if record == nil {
			at++
			continue
		}
		if at != p.size && found.Damage == nil {
			found.Damage = fault.New(fault.ErrDamaged, "%s is damaged from byte %d to %d", p.name(), p.size, at)
		}
		found.sealed = len(record) == 0
		if !found.sealed {
			found.Records = append(found.Records, record)
		}
		p.last = at
		at += headerBytes + int64(len(record))
		p.size = at
	}
	acknowledgedEnd, acknowledgedLast := int64(marks[0]), int64(marks[1])
	switch {
	case found.Damage != nil || p.size >= acknowledgedEnd:
	case p.size == acknowledgedLast && used > p.size:
		found.Torn = acknowledgedEnd-acknowledgedLast > headerBytes // A seal holds nothing.
	default:
		found.Damage = fault.New(fault.ErrDamaged,
			"%s is missing, cut off or damaged: it has %d of the %d bytes of edits that were acknowledged",
			p.name(), p.size, acknowledgedEnd)
	}
	return found, nil //nolint:nilerr // Damage is part of the contents.
}
