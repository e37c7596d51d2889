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
// To search a large collection, all the rest of the file must first be put on disk. That is done only
// if its coordinate system is still unknown, and its first positions cannot be lon/lat.
func (s *Stream) trailerAhead(start int, header frame) (frame, error) {
	ahead := s.buffer[start:]
	end, result := skim(ahead, 0, 1, false)
	switch {
	case result == complete:
		whole := ahead[:end]
		if !bytes.Contains(whole, []byte(`"crs"`)) && !bytes.Contains(whole, []byte(`"bbox"`)) {
			return frame{}, nil
		}
		return s.survey(bytes.NewReader(whole)), nil
	case s.ended:
		return s.survey(bytes.NewReader(ahead)), nil
	case len(ahead) < lookahead:
		return frame{}, errShort
	case header.crs != nil || s.options.IgnoreCRS:
		return frame{}, nil
	case s.spooled == nil && !startsOffTheGlobe(s.options.Context, ahead):
		return frame{}, nil
	}
	rest, err := s.rest()
	if err != nil {
		return frame{}, err
	}
	return s.survey(io.MultiReader(bytes.NewReader(ahead), rest)), nil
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

// survey skims a collection from within its array. The real pass will meet any error again.
func (s *Stream) survey(in io.Reader) frame {
	survey := streamInArray(in, s.options)
	for {
		if _, err := survey.Next(); err != nil {
			return survey.frame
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
