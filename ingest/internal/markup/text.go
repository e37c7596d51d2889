package markup

import (
	"bytes"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

// maxEntityBytes is the length of the longest reference that is read, with a few leading zeros.
const maxEntityBytes = 16

// Text reads the present element to its end and returns its text, trimmed. That lasts until the next call.
// It is for the scanner of an element that is held whole.
func (s *Scanner) Text() []byte {
	s.text = s.text[:0]
	depth := s.Depth()
	for s.Depth() >= depth && s.err == nil {
		s.gather(s.step())
	}
	return bytes.TrimSpace(s.text)
}

// Leaves reads the present element to its end. It calls visit on each element within that has text and no
// children, or on the present element if that is one.
func (s *Scanner) Leaves(visit func(name, text []byte)) {
	s.text = s.text[:0]
	depth := s.Depth()
	leaf := local(nameAt(s.tag[1:]))
	for s.Depth() >= depth && s.err == nil {
		switch kind, token := s.step(); kind {
		case startTag:
			leaf = local(nameAt(token[1:]))
			s.text = s.text[:0]
		case endTag:
			if text := bytes.TrimSpace(s.text); leaf != nil && len(text) > 0 {
				visit(leaf, text)
			}
			leaf = nil
		default:
			s.gather(kind, token)
		}
	}
}

func (s *Scanner) gather(kind tokenKind, token []byte) {
	switch kind {
	case characters:
		s.text = appendUnescaped(s.text, token)
	case cdata:
		s.text = appendLines(s.text, token[len(cdataStart):len(token)-len(cdataEnd)])
	default:
	}
}

// appendLines ends each line with a line feed alone, as XML has it.
func appendLines(dst, text []byte) []byte {
	for {
		line, rest, found := bytes.Cut(text, []byte("\r"))
		dst = append(dst, line...)
		if !found {
			return dst
		}
		dst = append(dst, '\n')
		text = bytes.TrimPrefix(rest, []byte("\n"))
	}
}

// appendUnescaped leaves as it is any & that starts neither a character reference nor one of XML's own entities.
func appendUnescaped(dst, text []byte) []byte {
	for {
		plain, rest, found := bytes.Cut(text, []byte("&"))
		dst = appendLines(dst, plain)
		if !found {
			return dst
		}
		r, size := reference(rest)
		if utf16.IsSurrogate(r) && bytes.HasPrefix(rest[size:], []byte("&#")) {
			// Java's and Android's writers give an emoji as its two halves in UTF-16.
			low, more := reference(rest[size+1:])
			if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
				r = pair
				size += 1 + more
			}
		}
		dst = utf8.AppendRune(dst, r)
		text = rest[size:]
	}
}

// reference reads what follows an &. If that is no reference, it returns the & itself.
func reference(text []byte) (r rune, size int) {
	name, _, ended := bytes.Cut(text[:min(len(text), maxEntityBytes)], []byte(";"))
	if !ended {
		return '&', 0
	}
	size = len(name) + 1
	switch string(name) {
	case "amp":
		return '&', size
	case "lt":
		return '<', size
	case "gt":
		return '>', size
	case "quot":
		return '"', size
	case "apos":
		return '\'', size
	}
	digits, isNumber := bytes.CutPrefix(name, []byte("#"))
	base := 10
	if hex, isHex := bytes.CutPrefix(digits, []byte("x")); isHex {
		digits = hex
		base = 16
	}
	code, err := strconv.ParseUint(string(digits), base, 31)
	if !isNumber || err != nil {
		return '&', 0
	}
	return rune(code), size
}
