package geojson

import (
	"fmt"
	"io"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/internal/fault"
	"plat/internal/jsonscan"
)

const recordSeparator = 0x1E // RFC 8142

var somePages = chunk.Kind{
	Name: jsonfile.CutShort.Name,
	Message: "The file's numberMatched or totalFeatures says that its server has more features than it sent. " +
		"Fetch the other pages, and append them.",
}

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
			return s.finish()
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

// finish warns if the document has fewer features than its server does, and returns io.EOF.
func (s *Stream) finish() error {
	if s.count < s.matched {
		s.options.Warnings.Add(somePages, chunk.Text(fmt.Sprintf("%d of %d features", s.count, s.matched)))
	}
	return io.EOF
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
			return s.enterCollection(end, header)
		}
		end, result = skim(s.buffer, s.at, 0, false)
	}
	if result != complete {
		return s.unfinished(result)
	}
	s.spans = append(s.spans, span{start: s.at, end: end, frame: s.frame})
	s.at = end
	s.count++
	if s.position != topLevel {
		s.position = afterElement
	}
	return nil
}

// enterCollection moves past the bracket that opens a collection's features.
func (s *Stream) enterCollection(bracket int, header *object) error {
	s.sawArray = true
	trailer, err := s.trailerAhead(bracket+1, header.frame)
	if err != nil {
		return err
	}
	s.at = bracket + 1
	s.position = firstElement
	s.inCollection = true
	s.frame = header.within(trailer)
	s.notePaging(header)
	return nil
}

// notePaging takes what a collection's members say of the features that it lacks.
func (s *Stream) notePaging(members *object) {
	s.matched = max(s.matched, members.matched)
	if members.cutShort {
		s.options.Warnings.Add(jsonfile.CutShort, nil)
	}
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
	return fault.Invalid("%s: %w", s.place(), jsonfile.Located(&scanner, s.place().Offset))
}

// isBroken reports whether a long object, of which the buffer holds only the start, is not JSON.
// prefix is what makes the unread text the start of an object.
func (s *Stream) isBroken(prefix string) bool {
	text := s.buffer[s.at:]
	if prefix != "" && jsonfile.MayBeBroken(len(text)) {
		text = append([]byte(prefix), text...)
	}
	return jsonfile.Broken(text) != nil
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
		s.trailerErr = err
		return err
	case s.surveying:
		s.frame = trailer.frame
		return io.EOF
	case s.frame.crs == nil && matters(trailer.crs):
		return fault.Invalid(`the "crs" member comes after more than %d MB of features that could be lon/lat, `+
			"too late to be applied; name it with source-crs, or move it before the features", lookahead>>20)
	}
	s.notePaging(trailer)
	s.at = end
	s.position = topLevel
	s.frame = frame{}
	return nil
}

// members reads a collection's own members, which stand before or after its
// array; prefix and suffix make an object of them.
func (s *Stream) members(prefix string, text []byte, suffix string) (*object, error) {
	p := newParser(&s.options)
	p.Forget()
	var o object
	p.Reset([]byte(prefix + string(text) + suffix))
	p.members(&o)
	if p.Err != nil {
		return nil, fault.Invalid("%w", jsonfile.Located(&p.Scanner, s.base+int64(s.at-len(prefix))))
	}
	o.cutShort = p.isCutShort(&o)
	return &o, nil
}
