package flatgeobuf

import (
	"errors"

	flatbuffers "github.com/google/flatbuffers/go"
)

var (
	errOffset = errors.New("an offset or a length points outside it")
	errShared = errors.New("its offsets lead to the same bytes over and over")
)

// buffer is one FlatBuffer. The library's tables trust their offsets, so these check each one.
// The first error sticks, and all that is read after it is empty.
type buffer struct {
	data []byte
	// allowance is how many more bytes may be visited. Offsets can share a target, so that a small
	// buffer could otherwise stand for any amount of data.
	allowance int64
	err       error
}

// table is a table in a buffer. Its fields are all absent if it has no slots.
type table struct {
	*buffer
	at int64
	// slots has each field's offset from at, in two bytes.
	slots []byte
}

// root starts on a new FlatBuffer.
func (b *buffer) root(data []byte) table {
	*b = buffer{data: data, allowance: 2 * int64(len(data))}
	return b.table(b.follow(0))
}

func (b *buffer) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// bytes returns nil after an error.
func (b *buffer) bytes(at, size int64) []byte {
	if at < 0 || size < 0 || at+size > int64(len(b.data)) {
		b.fail(errOffset)
	}
	if b.err != nil {
		return nil
	}
	return b.data[at : at+size]
}

func (b *buffer) spend(size int64) {
	b.allowance -= size
	if b.allowance < 0 {
		b.fail(errShared)
	}
}

// number reads an unsigned integer of 1, 2, 4 or 8 bytes.
func (b *buffer) number(at, size int64) uint64 { return unsigned(b.bytes(at, size)) }

func unsigned(data []byte) uint64 {
	switch len(data) {
	case 1:
		return uint64(data[0])
	case 2:
		return uint64(flatbuffers.GetUint16(data))
	case 4:
		return uint64(flatbuffers.GetUint32(data))
	case 8:
		return flatbuffers.GetUint64(data)
	}
	return 0
}

// follow returns where the offset at a place points.
func (b *buffer) follow(at int64) int64 { return at + int64(b.number(at, flatbuffers.SizeUOffsetT)) }

func (b *buffer) table(at int64) table {
	const sizesBytes = flatbuffers.VtableMetadataFields * flatbuffers.SizeVOffsetT
	b.spend(flatbuffers.SizeUOffsetT + flatbuffers.SizeSOffsetT)
	vtable := at - int64(int32(b.number(at, flatbuffers.SizeSOffsetT)))
	size := int64(b.number(vtable, flatbuffers.SizeVOffsetT))
	return table{buffer: b, at: at, slots: b.bytes(vtable+sizesBytes, size-sizesBytes)}
}

// place returns where a field is, or 0 if it is absent.
func (t table) place(field int) int64 {
	slot := field * flatbuffers.SizeVOffsetT
	if slot+flatbuffers.SizeVOffsetT > len(t.slots) {
		return 0
	}
	offset := flatbuffers.GetVOffsetT(t.slots[slot:])
	if offset == 0 {
		return 0
	}
	return t.at + int64(offset)
}

func (t table) has(field int) bool { return t.place(field) != 0 }

// scalar returns an integer field of that many bytes, or 0.
func (t table) scalar(field int, size int64) uint64 {
	at := t.place(field)
	if at == 0 {
		return 0
	}
	return t.number(at, size)
}

// child returns a field that is a table.
func (t table) child(field int) table {
	at := t.place(field)
	if at == 0 {
		return table{buffer: t.buffer}
	}
	return t.table(t.follow(at))
}

// items finds the content of a vector or string.
func (t table) items(field int, itemBytes int64) (start int64, content []byte) {
	at := t.place(field)
	if at == 0 {
		return 0, nil
	}
	at = t.follow(at)
	size := itemBytes * int64(t.number(at, flatbuffers.SizeUOffsetT))
	start = at + flatbuffers.SizeUOffsetT
	content = t.bytes(start, size)
	t.spend(size)
	if t.err != nil {
		return 0, nil
	}
	return start, content
}

// vector returns the bytes of a string, or of a vector of numbers.
func (t table) vector(field int, itemBytes int64) []byte {
	_, content := t.items(field, itemBytes)
	return content
}

// tables is a vector of tables.
type tables struct {
	*buffer
	start int64
	count int
}

func (t table) children(field int) tables {
	start, content := t.items(field, flatbuffers.SizeUOffsetT)
	return tables{buffer: t.buffer, start: start, count: len(content) / flatbuffers.SizeUOffsetT}
}

func (list tables) get(i int) table {
	return list.table(list.follow(list.start + int64(i)*flatbuffers.SizeUOffsetT))
}
