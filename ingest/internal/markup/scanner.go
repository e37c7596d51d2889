// Package markup is what the readers of KML and GPX share: a scanner of XML, and the making of features from it.
//
// The scanner knows XML's five entities and character references. It skips a DTD and opens nothing.
// It forgives what map files are known for: a bare & or <, HTML in a description, control characters
// and wrong namespaces. Tags that do not match are an error.
package markup

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"iter"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

const (
	// MaxDepth is how deep elements may nest.
	MaxDepth     = 256
	maxNameBytes = 1024
	// bufferBytes is the buffer's size, unless an element that is wanted whole is longer.
	bufferBytes = 256 << 10
	// tokensPerCheck is how many tokens are read between two looks at the context.
	tokensPerCheck = 1 << 12
)

// Scanner reads XML from start to end. The present element is the innermost that is open.
// After an error, every method finds nothing more.
type Scanner struct {
	ctx context.Context
	// in is nil once buffer has all the text that is left.
	in io.Reader
	// buffer[at:] is unread. Before buffer[0] lie base bytes, with lines line feeds.
	buffer []byte
	at     int
	base   int64
	lines  int
	// held is where in the buffer the element starts that is wanted whole, or -1. limit is its greatest size.
	held, limit int

	// names has those of the open elements, end to end; starts has where each begins.
	names  []byte
	starts []int
	// tag is the last start tag, and key its local name in lower case.
	tag, key []byte
	// isEmpty is set if that tag also ends its element.
	isEmpty bool
	// proseDepth is that of the outermost open element that holds free text, or 0.
	proseDepth int

	sawEntities bool
	tokens      int
	// text and value back what Text and Attribute return.
	text, value []byte
	err         error
}

func newScanner(ctx context.Context, in io.Reader) *Scanner {
	return &Scanner{ctx: ctx, in: in, held: -1, limit: chunk.MaxFeatureBytes}
}

// reset starts on a text that is all in memory.
func (s *Scanner) reset(text []byte) {
	s.buffer = text
	s.at = 0
	s.names = s.names[:0]
	s.starts = s.starts[:0]
	s.isEmpty = false
	s.proseDepth = 0
	s.err = nil
}

// Err returns what stopped the scanner, other than the end of a whole document.
func (s *Scanner) Err() error { return s.err }

// Fail stops the scanner, unless it has stopped already.
func (s *Scanner) Fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// Depth counts the open elements.
func (s *Scanner) Depth() int { return len(s.starts) }

// Key returns the name in the last start tag, in lower case and without its prefix.
func (s *Scanner) Key() []byte { return s.key }

// Name returns the name of the present element, without its prefix.
func (s *Scanner) Name() []byte { return local(s.openName()) }

func (s *Scanner) openName() []byte { return s.names[s.starts[len(s.starts)-1]:] }

// Attribute returns a value from the start tag that has just been read, or nil. It lasts until the next call.
func (s *Scanner) Attribute(name string) []byte {
	value := attribute(s.tag, name)
	if bytes.IndexByte(value, '&') >= 0 {
		s.value = appendUnescaped(s.value[:0], value)
		value = s.value
	}
	return bytes.TrimSpace(value)
}

// Next goes to the next start tag, at whatever depth, and reports whether there is one.
func (s *Scanner) Next() bool {
	for {
		kind, _ := s.step()
		if kind == startTag || kind == incomplete {
			return kind == startTag
		}
	}
}

// Children yields the key of each child of the present element, which it reads to its end.
// Whatever the loop's body leaves unread of a child is skipped.
func (s *Scanner) Children() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		depth := s.Depth()
		for s.Depth() >= depth && s.err == nil {
			kind, _ := s.step()
			if kind == startTag && s.Depth() == depth+1 && !yield(s.key) {
				return
			}
		}
	}
}

// Skip reads to the end of the present element.
func (s *Scanner) Skip() {
	depth := s.Depth()
	for s.Depth() >= depth && s.err == nil {
		s.step()
	}
}

// whole reads the element whose start tag has just been read, and returns it as it is written.
// That lasts until the scanner moves on.
func (s *Scanner) whole() []byte {
	s.held = s.at - len(s.tag)
	s.Skip()
	element := s.buffer[s.held:s.at]
	s.held = -1
	return element
}

// step reads a token. It returns incomplete at the end of the text, and after an error.
func (s *Scanner) step() (tokenKind, []byte) {
	if s.isEmpty && s.err == nil {
		s.isEmpty = false
		s.pop()
		return endTag, nil
	}
	s.tokens++
	if s.tokens%tokensPerCheck == 0 {
		s.Fail(s.ctx.Err())
	}
	for s.err == nil {
		kind, size := s.lex()
		if kind != incomplete {
			token := s.buffer[s.at : s.at+size]
			s.apply(kind, token)
			if s.err != nil {
				break
			}
			s.at += size
			return kind, token
		}
		if s.in == nil {
			s.checkEnd()
			break
		}
		s.fill()
	}
	return incomplete, nil
}

func (s *Scanner) lex() (tokenKind, int) {
	if s.proseDepth > 0 {
		return lexProse(s.buffer[s.at:], s.openName())
	}
	return lex(s.buffer[s.at:])
}

func (s *Scanner) apply(kind tokenKind, token []byte) {
	switch kind {
	case startTag:
		s.push(token)
	case endTag:
		name := nameAt(token[len("</"):])
		switch {
		case s.Depth() == 0:
			s.malformed("</%.40s> ends no element", name)
		case !bytes.Equal(name, s.openName()):
			s.malformed("</%.40s> stands where </%.40s> is due", name, s.openName())
		default:
			s.pop()
		}
	case doctype:
		s.sawEntities = s.sawEntities || bytes.Contains(token, []byte("<!ENTITY"))
	default:
	}
}

func (s *Scanner) push(tag []byte) {
	name := nameAt(tag[1:])
	if s.Depth() == MaxDepth {
		s.malformed("elements are nested deeper than %d levels", MaxDepth)
		return
	}
	if len(name) > maxNameBytes {
		s.malformed("an element's name is longer than %d bytes", maxNameBytes)
		return
	}
	s.starts = append(s.starts, len(s.names))
	s.names = append(s.names, name...)
	s.tag = tag
	s.isEmpty = tag[len(tag)-2] == '/'
	s.key = append(s.key[:0], local(name)...)
	for i, c := range s.key {
		if c-'A' < 26 {
			s.key[i] = c - 'A' + 'a'
		}
	}
	if s.proseDepth == 0 && isProse(s.key) {
		s.proseDepth = s.Depth()
	}
}

// isProse reports whether an element holds free text, into which people paste HTML.
func isProse(key []byte) bool {
	switch string(key) {
	case "name", "description", "snippet", "text", "value", "simpledata", "desc", "cmt":
		return true
	}
	return false
}

func (s *Scanner) pop() {
	if s.proseDepth == s.Depth() {
		s.proseDepth = 0
	}
	last := len(s.starts) - 1
	s.names = s.names[:s.starts[last]]
	s.starts = s.starts[:last]
}

func (s *Scanner) checkEnd() {
	switch {
	case s.Depth() > 0:
		s.malformed("the file is cut off, or <%.40s> is never closed", s.openName())
	case s.at < len(s.buffer):
		s.malformed("the file is cut off within a tag or comment")
	}
}

// fill drops what has been read and is not held, and reads until the buffer is full.
// As that doubles, lexing a long token again costs little.
func (s *Scanner) fill() {
	dropped := s.at
	if s.held >= 0 {
		dropped = s.held
		s.held = 0
	}
	s.lines += bytes.Count(s.buffer[:dropped], []byte("\n"))
	s.base += int64(dropped)
	s.at -= dropped
	kept := s.buffer[dropped:]
	s.buffer = s.buffer[:copy(s.buffer, kept)]
	if len(kept) >= s.limit {
		s.err = fault.New(fault.ErrTooLarge, "%s: the element is longer than %d MB, or is never closed; "+
			"split it into several features", s.placeOf(0), s.limit>>20)
		return
	}
	if size := min(max(bufferBytes, 2*len(kept)), s.limit); size > cap(s.buffer) {
		s.buffer = append(make([]byte, 0, size), s.buffer...)
	}
	for len(s.buffer) < cap(s.buffer) && s.in != nil && s.err == nil {
		n, err := s.in.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+n]
		if err == io.EOF {
			s.in = nil
		} else {
			s.err = err
		}
	}
}

// Offset returns where in the text the start tag lies that has just been read.
func (s *Scanner) Offset() int64 { return s.base + int64(s.at-len(s.tag)) }

func (s *Scanner) placeOf(at int) chunk.Place {
	line := 1 + s.lines + bytes.Count(s.buffer[:at], []byte("\n"))
	return chunk.Place{Unit: "line", Number: line, Offset: s.base + int64(at)}
}

func (s *Scanner) malformed(format string, args ...any) {
	s.Fail(fault.Invalid("%s: the XML is not well formed: %s", s.placeOf(s.at), fmt.Sprintf(format, args...)))
}
