package geojson

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/geometry/crs"
)

// lookahead is the size up to which a collection is always searched for members that follow its features.
const lookahead = 2 << 20

// trailerAhead returns what the members after a collection's features say, as far as that is worth
// finding out. The features start at buffer[start]. It returns errShort if it needs more of them.
//
// To search a large collection, all the rest of the file must first be put on disk.
func (s *Stream) trailerAhead(start int, header frame) (frame, error) {
	ahead := s.buffer[start:]
	end, result := skim(ahead, 0, 1, false)
	switch {
	case result == complete:
		whole := ahead[:end]
		if !bytes.Contains(whole, []byte(`"crs"`)) && !bytes.Contains(whole, []byte(`"bbox"`)) {
			return frame{}, nil
		}
		return s.survey(bytes.NewReader(whole), start)
	case s.ended:
		return s.survey(bytes.NewReader(ahead), start)
	case len(ahead) < lookahead:
		return frame{}, errShort
	case !s.isWorthSearching(ahead, header):
		return frame{}, nil
	}
	rest, err := s.rest()
	if err != nil {
		return frame{}, err
	}
	return s.survey(io.MultiReader(bytes.NewReader(ahead), rest), start)
}

// isWorthSearching reports whether there is a sign that members which matter follow a large collection's features.
func (s *Stream) isWorthSearching(ahead []byte, header frame) bool {
	tail := s.tailFrame()
	switch {
	case header.box == noBox && tail.box == crossingBox:
		return true
	case header.crs != nil || s.options.IgnoreCRS:
		return false
	case s.spooled != nil, matters(tail.crs):
		return true
	case s.options.Tail == nil && bytes.Contains(ahead, []byte(`"geometry_name"`)):
		return true // GeoServer gives each feature that member, and always writes the crs last.
	}
	return startsOffTheGlobe(s.options.Context, ahead)
}

// matters reports whether a system, which may be nil, would move the features or call for a warning.
func matters(system *crs.System) bool {
	return system != nil && (!system.IsLonLat() || system.LikelyError() > 0)
}

// tailFrame returns what the document's last crs and bbox say, whatever they are members of.
func (s *Stream) tailFrame() frame {
	p := newParser(&s.options)
	findLast := func(name string) bool {
		at := bytes.LastIndex(s.options.Tail, []byte(name))
		if at < 0 {
			return false
		}
		p.Reset(s.options.Tail[at+len(name):])
		return p.Literal(":")
	}
	var last frame
	if findLast(`"crs"`) {
		last.crs = p.readCRS()
	}
	if findLast(`"bbox"`) {
		last.box = p.readBox()
	}
	return last
}

// rest returns all that follows the buffer, and leaves it to be read again.
func (s *Stream) rest() (io.Reader, error) {
	bufferEnd := s.base + int64(len(s.buffer))
	if s.spooled == nil {
		file, err := s.options.Spool("the file", s.in)
		if err != nil {
			return nil, err
		}
		s.spooled = file
		s.spooledFrom = bufferEnd
		s.in = file.Stream()
	}
	offset := bufferEnd - s.spooledFrom
	return io.NewSectionReader(s.spooled, offset, s.spooled.Size()-offset), nil
}

// streamInArray reads one collection, from just past the opening bracket of its features.
func streamInArray(in io.Reader, options Options) *Stream {
	return &Stream{in: in, options: options, position: firstElement, inCollection: true, sawArray: true, surveying: true}
}

// survey skims a collection from within its array, at buffer[start]. The real pass will meet any error
// among the features again. One after them is returned, as the features may fail first for want of their crs.
func (s *Stream) survey(in io.Reader, start int) (frame, error) {
	survey := streamInArray(in, s.options)
	survey.base = s.base + int64(start)
	for {
		if _, err := survey.Next(); err != nil {
			return survey.frame, survey.trailerErr
		}
	}
}

// startsOffTheGlobe reports whether the first positions in an array fail as projected ones do.
func startsOffTheGlobe(ctx context.Context, array []byte) bool {
	sample := streamInArray(bytes.NewReader(array), Options{Context: ctx})
	// 0,0 stands for missing coordinates in any system.
	placed := func(f features.Feature) bool {
		box := f.Geometry.Bounds()
		return box != nil && (box.West != 0 || box.South != 0)
	}
	for {
		job, err := sample.Next()
		if err != nil {
			return true // The array holds no whole feature with a position, so there is no telling.
		}
		batch := chunk.Batch{Settings: &chunk.Settings{Context: ctx}}
		job.Parse(&batch)
		if batch.Err != nil {
			return errors.Is(batch.Err, crs.ErrWrongSystem)
		}
		if slices.ContainsFunc(batch.Features, placed) {
			return false
		}
	}
}
