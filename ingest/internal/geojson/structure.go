package geojson

import (
	"io"

	"plat/internal/fault"
	"plat/internal/geometry/crs"
	"plat/internal/jsonscan"
)

const recordSeparator = 0x1E // RFC 8142

// position is where in the document's structure the stream stands.
type position int

const (
	topLevel position = iota
	firstElement
	nextElement
	afterElement
	// afterFeatures is within a collection, past its array.
	afterFeatures
)

// step takes one piece of structure. It returns errShort, having taken nothing
// but space, if the buffer ends first.
func (s *Stream) step() error {
	for s.at < len(s.buffer) && s.isPadding(s.buffer[s.at]) {
		s.at++
	}
	if s.at == len(s.buffer) {
		switch {
		case !s.ended:
			return errShort
		case s.position == topLevel:
			return io.EOF
		}
		return fault.Invalid("the file is cut off at byte %d, after feature %d; send it again, whole",
			s.base+int64(s.at), s.count)
	}
	switch c := s.buffer[s.at]; {
	case s.position == afterFeatures:
		return s.collectionEnd()
	case c == '{' && s.position != afterElement:
		return s.object()
	case c == '[' && s.position == topLevel:
		s.position = firstElement
		s.inCollection = false
		s.sawArray = true
	case c == ',' && s.position == afterElement:
		s.position = nextElement
	case c == ']' && (s.position == afterElement || s.position == firstElement):
		s.position = topLevel
		if s.inCollection {
			s.position = afterFeatures
		}
	default:
		wanted := "a feature, in braces"
		if s.position == afterElement {
			wanted = "',' or ']'"
		}
		found := s.buffer[s.at:min(s.at+16, len(s.buffer))]
		return fault.Invalid("%s: expected %s, but found %q", s.place(), wanted, found)
	}
	s.at++
	return nil
}

// isPadding reports whether c means nothing where the stream stands.
func (s *Stream) isPadding(c byte) bool {
	isSpace := c == ' ' || c == '\n' || c == '\r' || c == '\t'
	return isSpace || c == recordSeparator && s.position == topLevel
}

// object takes a whole feature, or a collection up to the start of its array.
func (s *Stream) object() error {
	end, result := skim(s.buffer, s.at, 0, s.position == topLevel)
	if result == atFeatures {
		header, err := s.members("", s.buffer[s.at:end], "0}")
		if err != nil {
			return err
		}
		if header.esri && header.kind == nil {
			return fault.Invalid(esriJSON)
		}
		if !header.isFeature() {
			return s.enterCollection(end, header.crs)
		}
		end, result = skim(s.buffer, s.at, 0, false)
	}
	if result != complete {
		return s.unfinished(result)
	}
	s.spans = append(s.spans, span{start: s.at, end: end, crs: s.crs})
	s.at = end
	s.count++
	if s.position != topLevel {
		s.position = afterElement
	}
	return nil
}

// enterCollection moves past the bracket that opens a collection's features.
func (s *Stream) enterCollection(bracket int, system *crs.System) error {
	s.at = bracket + 1
	s.position = firstElement
	s.inCollection = true
	s.sawArray = true
	s.crs = system
	if s.count == 0 && system == nil && !s.options.IgnoreCRS {
		return s.findLateCRS()
	}
	return nil
}

// unfinished explains an object with no end. The parser knows best where it went wrong.
func (s *Stream) unfinished(result skimResult) error {
	if result == short && !s.ended && !s.isBroken("") {
		return errShort
	}
	scanner := jsonscan.Scanner{Text: s.buffer[s.at:], Context: s.options.Context}
	scanner.AppendValue(nil)
	if err := s.options.Context.Err(); err != nil {
		return err
	}
	scanner.Unexpected("'}'")
	return fault.Invalid("%s: %w", s.place(), located(scanner.Err, s.place().Offset))
}

// isBroken reports whether a long object, of which the buffer holds only the start, is not JSON.
// A stray quote or bracket hides an object's end, and all the rest of the file would be held in the
// search for it. prefix is what makes the unread text the start of an object.
func (s *Stream) isBroken(prefix string) bool {
	text := s.buffer[s.at:]
	if len(text) < doubtBytes || len(text) >= trustBytes {
		return false
	}
	if prefix != "" {
		text = append([]byte(prefix), text...)
	}
	scanner := jsonscan.Scanner{Text: text}
	scanner.AppendValue(make([]byte, 0, len(text)))
	const longestWord = len("-Infinity") // The buffer's end may cut one.
	return scanner.Err != nil && scanner.Err.Offset < len(text)-longestWord
}

// collectionEnd takes the members that follow a collection's array.
func (s *Stream) collectionEnd() error {
	const opening = `{"features":0`
	end, result := skim(s.buffer, s.at, 1, false)
	if result == short && !s.ended && !s.isBroken(opening) {
		return errShort
	}
	if result != complete {
		end = len(s.buffer)
	}
	trailer, err := s.members(opening, s.buffer[s.at:end], "")
	switch {
	case err != nil:
		return err
	case s.surveying:
		s.crs = trailer.crs
		return io.EOF
	case s.crs == nil && trailer.crs != nil && !trailer.crs.IsLonLat():
		return fault.Invalid(`the "crs" member comes after the features, too late to be applied; name it with source-crs`)
	}
	s.at = end
	s.position = topLevel
	s.crs = nil
	return nil
}

// members reads a collection's own members, which stand before or after its
// array; prefix and suffix make an object of them.
func (s *Stream) members(prefix string, text []byte, suffix string) (*object, error) {
	p := parser{options: &s.options}
	var o object
	p.Reset([]byte(prefix + string(text) + suffix))
	p.members(&o)
	if p.Err != nil {
		return nil, fault.Invalid("%w", located(p.Err, s.base+int64(s.at-len(prefix))))
	}
	return &o, nil
}
