package esrijson

import (
	"io"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

// stream reads one feature set after another, as a download in pages has them.
// A set's own members may follow its features, so one cursor runs a set ahead of the other.
type stream struct {
	in   *chunk.Input
	file *spool.File
	// sets is nil if the file is features in no set.
	sets     *jsonfile.Elements
	set      *featureSet
	features *jsonfile.Elements
}

func open(in *chunk.Input) (chunk.Stream, error) {
	file, err := in.File()
	if err != nil {
		return nil, err
	}
	s := &stream{in: in, file: file, sets: jsonfile.FileElements(jsonfile.NewCursor(file, 0), "feature set")}
	if err := s.nextSet(); err != nil {
		return nil, err
	}
	if s.features == nil {
		s.sets = nil
		s.set = &featureSet{}
		s.features = jsonfile.FileElements(jsonfile.NewCursor(file, 0), "feature")
	}
	return s, nil
}

func (s *stream) Next() (chunk.Job, error) {
	for {
		set := s.set
		job, err := s.features.Job(func(batch *chunk.Batch) func([]byte) { return newParser(s.in, set, batch).add })
		if err != io.EOF || s.sets == nil {
			return job, err
		}
		if err := s.nextSet(); err != nil {
			return chunk.Job{}, err
		}
	}
}

// nextSet returns io.EOF after the last. If the file's first object has no features, it leaves s.features nil.
func (s *stream) nextSet() error {
	if err := s.sets.Advance(); err != nil {
		return err
	}
	start := s.sets.Offset()
	set, err := readSet(s.sets.Cursor, s.in)
	switch {
	case err != nil:
		return err
	case set.features == 0 && s.features == nil:
		return nil
	case set.features == 0:
		return fault.Invalid(`the feature set at byte %d has no "features" array`, start)
	}
	upToItsEnd := spool.NewFile(s.file.Name, s.file, s.sets.Offset())
	features := jsonfile.ArrayElements(jsonfile.NewCursor(upToItsEnd, set.features), "feature")
	if s.features != nil {
		features.Count = s.features.Count
	}
	s.set = set
	s.features = features
	// Each page but the last says so, and only the last tells whether the download is whole.
	if set.cutShort && s.sets.IsLast() {
		s.in.Warnings.Add(jsonfile.CutShort, nil)
	}
	return nil
}
