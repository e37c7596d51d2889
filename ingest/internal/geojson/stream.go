// Package geojson reads GeoJSON in all the forms it is written in: a
// collection, a lone feature or geometry, an array, or a sequence of any of these.
package geojson

import (
	"context"
	"errors"
	"io"
	"sync"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

// jobBytes is what the buffer grows to, unless a feature is longer.
const jobBytes = 512 << 10

// Stream cuts a document into jobs of whole features.
type Stream struct {
	options Options
	in      io.Reader
	ended   bool
	// buffer[at:] is unread, and buffer[0] is at offset base of the document.
	buffer []byte
	at     int
	base   int64

	position     position
	inCollection bool
	sawArray     bool
	count        int
	// matched is the most features that a collection has said its server has.
	matched int
	// frame is the present collection's.
	frame frame
	// surveying is set for a stream that looks ahead, and ends with its collection.
	surveying bool
	// trailerErr is what is wrong with the members after that collection's features.
	trailerErr error
	// spooled, unless nil, is the document from offset spooledFrom on.
	spooled     *spool.File
	spooledFrom int64
	// spans are the features found in the buffer and not yet handed out.
	spans []span
	err   error
}

// span is where a feature lies in the buffer, with its collection's frame.
type span struct {
	start, end int
	frame      frame
}

// Options adjust a Stream.
type Options struct {
	// Context ends the parsing of a long feature early.
	Context context.Context
	// Decoded is set if the encoding is known, so that text which is not UTF-8 is damaged rather than legacy.
	Decoded bool
	// IgnoreCRS is set if the user has named the coordinate system.
	IgnoreCRS bool
	Spool     spool.Func
	Warnings  *chunk.Warnings
	// Tail is the end of the document, if it is at hand.
	Tail []byte
	// LeastSize is how much of the document is known to exist.
	// The buffer starts at that, for the sake of single features.
	LeastSize int
}

// NewStream reads a document with no byte order mark.
func NewStream(in io.Reader, options Options) *Stream { return &Stream{in: in, options: options} }

var (
	errShort = errors.New("more text is needed")
	buffers  = sync.Pool{New: func() any { return new([jobBytes]byte) }}
)

// Next returns the features in the next stretch of text.
func (s *Stream) Next() (chunk.Job, error) {
	for s.err == nil {
		err := s.step()
		switch {
		case err == nil:
		case !errors.Is(err, errShort):
			s.err = err
		case len(s.spans) > 0 && !s.mayBeLone():
			return s.takeJob(), nil
		default:
			s.err = s.fill()
		}
	}
	if len(s.spans) > 0 {
		return s.takeJob(), nil
	}
	return chunk.Job{}, s.err
}

// mayBeLone reports whether all that has been met is one feature, in no array, and
// not so much space after it that it should no longer be held. There must be a span.
func (s *Stream) mayBeLone() bool {
	return s.count == 1 && !s.sawArray && s.at-s.spans[0].end < jobBytes
}

// takeJob gives the buffer away to a job, and keeps a copy of what is unread.
func (s *Stream) takeJob() chunk.Job {
	text, spans, base := s.buffer, s.spans, s.base
	first := s.count - len(spans) + 1
	lone := s.err == io.EOF && s.mayBeLone()
	s.spans = nil
	if s.err == nil {
		s.spans = make([]span, 0, len(spans)+len(spans)/8)
		s.renewBuffer()
	}
	return chunk.Job{Lone: lone, Features: len(spans), Parse: func(batch *chunk.Batch) {
		p := newParser(&s.options)
		p.batch = batch
		p.strict = batch.Single
		for i := 0; i < len(spans) && batch.Err == nil; i++ {
			batch.Place = chunk.Place{Unit: "feature", Number: first + i, Offset: base + int64(spans[i].start)}
			p.Reset(text[spans[i].start:spans[i].end])
			p.feature(spans[i].frame)
		}
		if cap(text) == jobBytes {
			buffers.Put((*[jobBytes]byte)(text[:jobBytes]))
		}
	}}
}

// renewBuffer copies what is still needed to a new buffer, which has room for more.
func (s *Stream) renewBuffer() {
	grown := min(4*cap(s.buffer), jobBytes)
	if len(s.spans) == 0 {
		s.buffer = s.buffer[s.at:]
		s.base += int64(s.at)
		s.at = 0
	}
	size := max(grown, 2*len(s.buffer), s.options.LeastSize+1)
	size = min(size, s.at+chunk.MaxFeatureBytes) // So that no longer feature is ever seen whole.
	if size == jobBytes {
		s.buffer = append(buffers.Get().(*[jobBytes]byte)[:0], s.buffer...)
	} else {
		s.buffer = append(make([]byte, 0, size), s.buffer...)
	}
}

// fill reads until the buffer is full. As that doubles, skimming a long feature again costs little.
func (s *Stream) fill() error {
	if len(s.buffer)-s.at >= chunk.MaxFeatureBytes {
		return fault.New(fault.ErrTooLarge, "%s is longer than %d MB; split it into several features",
			s.place(), chunk.MaxFeatureBytes>>20)
	}
	if len(s.buffer) == cap(s.buffer) {
		s.renewBuffer()
	}
	for len(s.buffer) < cap(s.buffer) {
		n, err := s.in.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+n]
		s.ended = err == io.EOF
		if s.ended {
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Stream) place() chunk.Place {
	return chunk.Place{Unit: "feature", Number: s.count + 1, Offset: s.base + int64(s.at)}
}
