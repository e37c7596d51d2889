// Package jsonscan reads JSON from a byte slice without allocating. It exists
// for GeoJSON, where nearly all the time goes to numbers, and for copying
// properties as they were written.
package jsonscan

import (
	"context"
	"fmt"
)

// MaxDepth is the deepest nesting of arrays and objects that is read.
const MaxDepth = 256

// watchBytes is how much is read between two looks at a context.
const watchBytes = 64 << 10

// Error is a fault at a place in the text.
type Error struct {
	Offset  int
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("byte %d: %s", e.Offset, e.Message) }

// Scanner reads Text from At onward. The first error sticks in Err and ends
// every loop, so callers check once, at the end. UTF-8 is not checked.
type Scanner struct {
	Text []byte
	At   int
	Err  *Error
	// NotFinite counts the NaN and Infinity that AppendValue has written as null.
	NotFinite int
	// Context, unless nil, makes Watch fail once it has ended. The caller should then report its error, not Err.
	Context context.Context

	depth int
	// watched is where Watch last looked at the context.
	watched int
}

// Reset starts on a new text.
func (s *Scanner) Reset(text []byte) { *s = Scanner{Text: text, Context: s.Context} }

// Watch is for each turn of a loop that may be long. AppendValue calls it itself.
func (s *Scanner) Watch() {
	// Unsigned, so that a step back counts as a long one.
	if uint(s.At-s.watched) >= watchBytes {
		s.lookAtContext()
	}
}

func (s *Scanner) lookAtContext() {
	s.watched = s.At
	if s.Context != nil && s.Context.Err() != nil {
		s.Fail("the reading was stopped")
	}
}

// Fail records an error at the current place, unless there is one.
func (s *Scanner) Fail(format string, args ...any) {
	if s.Err == nil {
		s.Err = &Error{Offset: s.At, Message: fmt.Sprintf(format, args...)}
	}
	s.At = len(s.Text)
}

// Unexpected fails with what was wanted and what is there.
func (s *Scanner) Unexpected(wanted string) {
	if s.At >= len(s.Text) {
		s.Fail("the JSON ends where %s should follow; it may be cut off", wanted)
	} else {
		s.Fail("expected %s, but found %q", wanted, s.Text[s.At:min(s.At+16, len(s.Text))])
	}
}

// Peek skips white space and returns the next byte, or 0 at the end.
func (s *Scanner) Peek() byte {
	for ; s.At < len(s.Text); s.At++ {
		if c := s.Text[s.At]; c > ' ' || c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c
		}
	}
	return 0
}

// End fails unless only white space is left.
func (s *Scanner) End() {
	s.Peek()
	if s.At < len(s.Text) {
		s.Unexpected("nothing more")
	}
}

// Enter reads an opening bracket and reports whether an element follows. Loop with More:
//
//	for more := s.Enter('['); more; more = s.More('[') { ... }
func (s *Scanner) Enter(bracket byte) bool {
	if s.Peek() != bracket {
		s.Unexpected(fmt.Sprintf("%q", bracket))
		return false
	}
	if s.depth == MaxDepth {
		s.Fail("the JSON is nested deeper than %d levels", MaxDepth)
		return false
	}
	s.At++
	if s.Peek() == closing(bracket) {
		s.At++
		return false
	}
	s.depth++
	return true
}

// More reads the comma or closing bracket after an element, and reports whether another follows.
func (s *Scanner) More(bracket byte) bool {
	switch s.Peek() {
	case ',':
		s.At++
		return true
	case closing(bracket):
		s.At++
		s.depth--
	default:
		s.Unexpected(fmt.Sprintf("',' or %q", closing(bracket)))
	}
	return false
}

// closing relies on ASCII, where ] and } each stand two after their partner.
func closing(bracket byte) byte { return bracket + 2 }

// Name reads a member's name, with its quotes, and the colon.
func (s *Scanner) Name() []byte {
	name := s.Quoted()
	if s.Peek() != ':' {
		s.Unexpected("':'")
		return nil
	}
	s.At++
	return name
}

// Quoted reads a string and returns it as written.
func (s *Scanner) Quoted() []byte {
	if s.Peek() != '"' {
		s.Unexpected("a string in double quotes")
		return nil
	}
	text, start := s.Text, s.At
	for at := PlainEnd(text, start+1); at < len(text); at = PlainEnd(text, at+1) {
		switch c := text[at]; {
		case c == '"':
			s.At = at + 1
			return text[start:s.At]
		case c == '\\':
			size := escapeSize(text[at+1:])
			if size == 0 {
				s.At = at
				s.Unexpected(`an escape such as \n, \\ or \u00e9`)
				return nil
			}
			at += size
		case c < ' ':
			s.At = at
			s.Fail("a string holds the control character %q, which must be escaped", c)
			return nil
		}
	}
	s.At = len(text)
	s.Unexpected("a closing quote")
	return nil
}

// escapeSize returns the length of the escape after a backslash, or 0 if there is none.
func escapeSize(text []byte) int {
	if len(text) == 0 {
		return 0
	}
	switch text[0] {
	case '"', '\\', '/', 'b', 'f', 'n', 'r', 't':
		return 1
	case 'u':
		for i := 1; i < 5; i++ {
			if i == len(text) || !isHexDigit(text[i]) {
				return 0
			}
		}
		return 5
	}
	return 0
}

func isHexDigit(c byte) bool {
	lower := c | 0x20
	return isDigit(c) || 'a' <= lower && lower <= 'f'
}

// Literal reads the word, such as null, if it comes next.
func (s *Scanner) Literal(word string) bool {
	if s.Peek() != word[0] || len(s.Text)-s.At < len(word) || string(s.Text[s.At:s.At+len(word)]) != word {
		return false
	}
	s.At += len(word)
	return true
}

// flatObject reads a short [FlatObject], if one comes next.
func (s *Scanner) flatObject() []byte {
	text := s.Text[s.At:min(s.At+watchBytes, len(s.Text))]
	size := FlatObject(text)
	if size == 0 || s.depth == MaxDepth {
		return nil
	}
	s.At += size
	return text[:size]
}

// AppendValue reads any value and appends it without white space.
func (s *Scanner) AppendValue(dst []byte) []byte {
	switch c := s.Peek(); c {
	case '"':
		return append(dst, s.Quoted()...)
	case '{', '[':
		if flat := s.flatObject(); flat != nil {
			return append(dst, flat...)
		}
		dst = append(dst, c)
		for more := s.Enter(c); more; {
			if c == '{' {
				dst = append(dst, s.Name()...)
				dst = append(dst, ':')
			}
			dst = s.AppendValue(dst)
			s.Watch()
			more = s.More(c)
			if more {
				dst = append(dst, ',')
			}
		}
		return append(dst, closing(c))
	case 't', 'f', 'n', 'N', 'i', 'I', '-':
		for _, word := range [...]string{"true", "false", "null"} {
			if s.Literal(word) {
				return append(dst, word...)
			}
		}
		if s.notFiniteWord() {
			s.NotFinite++
			return append(dst, "null"...)
		}
	}
	start := s.At
	s.number("a value")
	return append(dst, s.Text[start:s.At]...)
}

// notFiniteWord reads what JavaScript, Python, C or R prints for a number that JSON cannot hold, if that comes next.
func (s *Scanner) notFiniteWord() bool {
	if s.At+1 < len(s.Text) && s.Text[s.At+1] <= '9' {
		return false // It is a negative number.
	}
	for _, word := range [...]string{"NaN", "Infinity", "-Infinity", "nan", "-nan", "inf", "-inf", "Inf", "-Inf", "NA"} {
		if s.Literal(word) {
			return true
		}
	}
	return false
}
