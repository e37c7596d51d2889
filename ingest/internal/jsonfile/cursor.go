// Package jsonfile is what the JSON formats share: it tells them apart, walks
// a file of any size in little memory, and cuts its arrays into jobs.
package jsonfile

import (
	"bytes"
	"io"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
	"plat/internal/jsonscan"
	"plat/internal/props"
)

const (
	bufferBytes = 64 << 10
	// A value that has not ended within doubtBytes is checked for a stray quote or bracket, each time that
	// the buffer doubles. One that is sound up to trustBytes is read to its end.
	doubtBytes = 16 << 20
	trustBytes = 64 << 20
	// memberBytes is the most that [Cursor.Member] holds.
	memberBytes = 16 << 20
)

// Cursor walks JSON as a [jsonscan.Scanner] does, but holds only the value that it is asked for.
// The first error sticks in Err and ends every loop.
type Cursor struct {
	Err error

	// in is nil once it has ended.
	in io.Reader
	// buffer[at:] is unread, and buffer[0] is at offset base of the file.
	buffer []byte
	at     int
	base   int64
	// While limit is not 0, a value of at most that size is being held, from buffer[start].
	start, limit int
	// cutOff is set if the error is that the text has ended.
	cutOff bool
	// legacy is set once a backslash has been met that may be half of a character.
	legacy bool
	// checked is a buffer for [Cursor.Checked].
	checked []byte
}

// NewCursor starts at an offset in a file.
func NewCursor(file *spool.File, offset int64) *Cursor {
	size := file.Size() - offset
	return &Cursor{
		in:     io.NewSectionReader(file, offset, size),
		buffer: make([]byte, 0, min(size+1, bufferBytes)),
		base:   offset,
	}
}

// Offset is that of the next thing in the file, past any white space.
func (c *Cursor) Offset() int64 {
	c.Peek()
	return c.base + int64(c.at)
}

// Peek skips white space and record separators, and returns the next byte, or 0 at the end.
func (c *Cursor) Peek() byte {
	for c.Err == nil && (c.at < len(c.buffer) || c.fill()) {
		switch next := c.buffer[c.at]; next {
		case ' ', '\n', '\r', '\t', '\x1e':
			c.at++
		default:
			return next
		}
	}
	return 0
}

// AtEnd reports whether only white space is left, or there is an error.
func (c *Cursor) AtEnd() bool {
	c.Peek()
	return c.Err != nil || c.at == len(c.buffer)
}

// Enter reads an opening bracket and reports whether an element follows. Loop with More.
func (c *Cursor) Enter(bracket byte) bool {
	if !c.take(bracket) {
		c.Unexpected("'" + string(bracket) + "'")
		return false
	}
	return !c.take(closing(bracket))
}

// More reads the comma or closing bracket after an element, and reports whether another follows.
func (c *Cursor) More(bracket byte) bool {
	if c.take(',') {
		return true
	}
	if !c.take(closing(bracket)) {
		c.Unexpected("',' or '" + string(closing(bracket)) + "'")
	}
	return false
}

// closing relies on ASCII, where ] and } each stand two after their partner.
func closing(bracket byte) byte { return bracket + 2 }

func (c *Cursor) take(mark byte) bool {
	if c.Peek() != mark {
		return false
	}
	c.at++
	return true
}

// Name reads a member's name and the colon.
func (c *Cursor) Name() string { return string(c.QuotedName().Text()) }

// QuotedName is Name as it is written. It has not been checked.
func (c *Cursor) QuotedName() props.Value {
	if c.Peek() != '"' {
		c.Unexpected("a name in double quotes")
		return nil
	}
	name := bytes.Clone(c.value(memberBytes))
	if !c.take(':') {
		c.Unexpected("':'")
	}
	return name
}

// Value returns the next value as it is written, until the next call. Only its end has been found: it is not checked.
func (c *Cursor) Value() []byte { return c.value(chunk.MaxFeatureBytes) }

// Member returns a copy of a value that describes the file, checked and without white space.
func (c *Cursor) Member() props.Value {
	offset := c.Offset()
	return c.compact(nil, c.value(memberBytes), offset)
}

// Checked is Value for one that must be JSON.
func (c *Cursor) Checked() []byte {
	offset := c.Offset()
	text := c.Value()
	c.checked = c.compact(c.checked[:0], text, offset)
	return text
}

// compact appends the text that is at an offset without its white space, or fails and returns nil.
func (c *Cursor) compact(dst, text []byte, offset int64) []byte {
	scanner := jsonscan.Scanner{Text: text}
	dst = scanner.AppendValue(dst)
	scanner.End()
	if scanner.Err != nil {
		c.Fail(fault.Invalid("%w", Located(&scanner, offset)))
		return nil
	}
	return dst
}

func (c *Cursor) value(limit int) []byte {
	c.Peek()
	c.start = c.at
	c.limit = limit
	c.Skip()
	c.limit = 0
	if c.Err != nil {
		return nil
	}
	return c.buffer[c.start:c.at]
}

// Fail records an error, unless there is one.
func (c *Cursor) Fail(err error) {
	if c.Err == nil {
		c.Err = err
	}
}

// Unexpected fails with what was wanted and what is there.
func (c *Cursor) Unexpected(wanted string) {
	if c.Err != nil {
		return
	}
	advice := ""
	if c.legacy {
		advice = encodingAdvice
	}
	offset := c.base + int64(c.at)
	found := c.buffer[c.at:min(c.at+16, len(c.buffer))]
	if len(found) > 0 {
		c.Err = fault.Invalid("expected %s, but found %q (at byte %d)%s", wanted, string(found), offset, advice)
		return
	}
	c.cutOff = true
	c.Err = fault.Invalid("the JSON ends at byte %d, where %s should follow; "+
		"it is cut off, or has a stray quote or bracket%s", offset, wanted, advice)
}

// fill drops what is no longer needed, and reports whether it has read more.
func (c *Cursor) fill() bool {
	if c.in == nil || c.Err != nil {
		return false
	}
	from := c.at
	if c.limit > 0 {
		from = c.start
	}
	kept := c.buffer[from:]
	c.base += int64(from)
	c.at -= from
	c.start = 0
	if len(kept) == cap(c.buffer) {
		c.grow()
	} else {
		c.buffer = append(c.buffer[:0], kept...)
	}
	if c.Err != nil {
		return false
	}
	for len(c.buffer) < cap(c.buffer) && c.in != nil {
		n, err := c.in.Read(c.buffer[len(c.buffer):cap(c.buffer)])
		c.buffer = c.buffer[:len(c.buffer)+n]
		if err == io.EOF {
			c.in = nil
		} else if err != nil {
			c.Err = err
			return false
		}
	}
	return len(c.buffer) > len(kept)
}

// grow makes room for more of a value that fills the buffer.
func (c *Cursor) grow() {
	if len(c.buffer) >= c.limit {
		c.Fail(fault.New(fault.ErrTooLarge, "the value at byte %d is longer than %d MB", c.base, c.limit>>20))
		return
	}
	if scanner := Broken(c.buffer); scanner != nil {
		c.Fail(fault.Invalid("%w", Located(scanner, c.base)))
		return
	}
	c.buffer = append(make([]byte, 0, min(2*len(c.buffer), c.limit)), c.buffer...)
}

// MayBeBroken reports whether [Broken] looks at a text of this size.
func MayBeBroken(size int) bool { return doubtBytes <= size && size < trustBytes }

// Broken returns a failed scanner if the start of a long value is not JSON. A stray quote or bracket
// hides a value's end, and all the rest of the file would be held in the search for it.
func Broken(start []byte) *jsonscan.Scanner {
	if !MayBeBroken(len(start)) {
		return nil
	}
	scanner := &jsonscan.Scanner{Text: start}
	scanner.AppendValue(make([]byte, 0, len(start)))
	const longestWord = len("-Infinity") // The text's end may cut one.
	if scanner.Err == nil || scanner.Err.Offset >= len(start)-longestWord {
		return nil
	}
	return scanner
}
