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
	"plat/internal/props"
)

// readCRS reads the crs member of GeoJSON 2008. It returns nil for null.
func (p *parser) readCRS() *crs.System {
	p.Peek()
	start := p.At
	member := p.skip()
	if p.Err != nil || p.options.IgnoreCRS || member.Type() == props.Null {
		return nil
	}
	// The name is a string, or else one of these properties. A link is only read, never followed.
	name := member
	details := props.Get(member, "properties")
	for _, key := range [...]string{"href", "urn", "code", "name"} {
		if value := props.Get(details, key); value != nil {
			name = value
		}
	}
	link := bytes.TrimSuffix(name.Text(), []byte("/"))
	text := string(bytes.TrimSuffix(link, []byte("/proj4")))
	if system := p.systems[text]; system != nil {
		return system
	}
	system, err := crs.Parse(text)
	if err != nil {
		p.At = start
		p.Fail(`the "crs" member: %v`, err)
		if errors.Is(err, crs.ErrWrongSystem) {
			p.errKind = crs.ErrWrongSystem
		}
		return nil
	}
	if p.systems == nil {
		p.systems = map[string]*crs.System{}
	}
	p.systems[text] = system
	return system
}

// lookahead is the size up to which a collection is always searched for a late crs member.
const lookahead = 2 << 20

// findLateCRS looks for a crs member after the features, whose array has just
// begun. A large file is searched only if its start may not be lon/lat, since that means
// putting all of it on disk first.
func (s *Stream) findLateCRS() error {
	for !s.ended && len(s.buffer)-s.at < lookahead {
		if err := s.fill(); err != nil {
			return err
		}
	}
	ahead := s.buffer[s.at:]
	if s.ended {
		if bytes.Contains(ahead, []byte(`"crs"`)) {
			s.crs = s.survey(bytes.NewReader(ahead))
		}
		return nil
	}
	if !startsOffTheGlobe(s.options.Context, ahead) {
		return nil
	}
	rest, err := s.options.Spool("the file", s.in)
	if err != nil {
		return err
	}
	s.in = rest.Stream()
	s.crs = s.survey(io.MultiReader(bytes.NewReader(ahead), rest.Stream()))
	return nil
}

// streamInArray reads a collection from just past the opening bracket of its features.
func streamInArray(in io.Reader, options Options) *Stream {
	return &Stream{in: in, options: options, position: firstElement, inCollection: true, sawArray: true}
}

// survey skims a collection from within its array. The real pass will meet any error again.
func (s *Stream) survey(in io.Reader) *crs.System {
	survey := streamInArray(in, s.options)
	survey.surveying = true
	for {
		if _, err := survey.Next(); err != nil {
			return survey.crs
		}
	}
}

// startsOffTheGlobe reports whether the first positions in an array fail as projected ones do.
func startsOffTheGlobe(ctx context.Context, array []byte) bool {
	sample := streamInArray(bytes.NewReader(array), Options{Context: ctx})
	placed := func(f features.Feature) bool { return f.Geometry.Bounds() != nil }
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
