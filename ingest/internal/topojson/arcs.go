package topojson

import (
	"encoding/binary"

	"plat/ingest/internal/jsonfile"
	"plat/internal/store/disk"
)

const (
	// entryBytes holds where an arc's text starts and ends.
	entryBytes = 16
	// heldBytes is the most of the index that stays in memory.
	heldBytes = 16 << 20
)

// span is where an arc's text lies in the file.
type span struct {
	start, end int64
}

// arcIndex finds each arc. It is for one goroutine.
type arcIndex struct {
	scratchDir string
	// The first entries are in scratch, if there is one, and the rest in held.
	scratch *disk.Scratch
	spilled int64
	held    []byte
}

// read adds the arcs of the array that comes next.
func (x *arcIndex) read(c *jsonfile.Cursor) {
	if c.Peek() == 'n' {
		c.Skip()
		return
	}
	for more := c.Enter('['); more; more = c.More('[') {
		start := c.Offset()
		c.Skip()
		if err := x.add(span{start: start, end: c.Offset()}); err != nil {
			c.Fail(err)
		}
	}
}

func (x *arcIndex) add(arc span) error {
	if len(x.held) == heldBytes {
		if err := x.spill(); err != nil {
			return err
		}
	}
	x.held = binary.LittleEndian.AppendUint64(x.held, uint64(arc.start))
	x.held = binary.LittleEndian.AppendUint64(x.held, uint64(arc.end))
	return nil
}

func (x *arcIndex) spill() (err error) {
	if x.scratch == nil {
		x.scratch, err = disk.NewScratch(x.scratchDir)
		if err != nil {
			return err
		}
	}
	_, err = x.scratch.Write(x.held)
	x.spilled += int64(len(x.held))
	x.held = x.held[:0]
	return err
}

func (x *arcIndex) count() int64 { return (x.spilled + int64(len(x.held))) / entryBytes }

// find takes a number below count.
func (x *arcIndex) find(number int64) (span, error) {
	offset := number * entryBytes
	if offset >= x.spilled {
		return decodeSpan(x.held[offset-x.spilled:]), nil
	}
	entry := make([]byte, entryBytes)
	_, err := x.scratch.ReadAt(entry, offset)
	return decodeSpan(entry), err
}

func decodeSpan(entry []byte) span {
	return span{start: int64(binary.LittleEndian.Uint64(entry)), end: int64(binary.LittleEndian.Uint64(entry[8:]))}
}

func (x *arcIndex) close() {
	if x.scratch != nil {
		x.scratch.Close()
	}
}
