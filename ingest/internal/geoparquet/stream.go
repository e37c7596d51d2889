package geoparquet

import (
	"errors"
	"fmt"
	"io"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/locate"
	"plat/internal/fault"
	"plat/internal/store/disk"
)

// maxSampleBytes is how much is read ahead to find a geometry that is not declared.
const maxSampleBytes = 8 << 20

// stream gathers rows from the columns. Pages are unpacked ahead of it, and jobs do the rest.
type stream struct {
	source  *source
	layout  *layout
	columns []column
	// groups has the row groups to come, and inGroup counts the rows that are left of the present one.
	groups  []rowGroup
	inGroup int64
	// sampled has the packets that were read ahead.
	sampled []*packet
	// gathered counts the rows that have been read, and given those in jobs.
	gathered, given int
	// size is that of the packets so far. With dictionaries and runs, it can be far more than that of the pages.
	size int64
}

func open(in *chunk.Input) (chunk.Stream, error) {
	file, err := in.File()
	if err != nil {
		return nil, err
	}
	f, err := readFooter(file)
	if err != nil {
		return nil, err
	}
	tree, err := readSchema(f.Schema, in.Warnings)
	if err != nil {
		return nil, err
	}
	if err := f.check(len(tree.leaves), file.Size()); err != nil {
		return nil, err
	}
	l, err := newLayout(f, tree, in)
	if err != nil {
		return nil, err
	}
	s := &stream{layout: l, groups: f.Groups}
	s.source = &source{
		ctx:         in.Context,
		file:        file,
		maxUnpacked: in.MaxBytes,
		mappings:    map[*disk.Mapping]bool{},
		scratchDir:  in.ScratchDir,
	}
	in.OnClose(s.source.close)
	for _, leaf := range l.columns {
		s.columns = append(s.columns, column{leaf: leaf, textBytes: leaf.textBytes(), pages: pages{source: s.source}})
	}
	if l.geometry == nil {
		if err := s.readAhead(); err != nil {
			return nil, err
		}
		if err := l.search(s.sampled, in); err != nil {
			return nil, err
		}
	}
	return s, l.settle(f, in)
}

func (s *stream) readAhead() error {
	for s.gathered < locate.SampleRows && s.size < maxSampleBytes {
		rows, err := s.gather()
		if err != nil || rows.rows == 0 {
			return err
		}
		s.sampled = append(s.sampled, rows)
	}
	return nil
}

// Next returns the next rows.
func (s *stream) Next() (chunk.Job, error) {
	rows, err := s.nextPacket()
	if err != nil {
		return chunk.Job{}, err
	}
	if rows.rows == 0 {
		return chunk.Job{}, io.EOF
	}
	before := s.given
	s.given += rows.rows
	return chunk.Job{Features: rows.rows, Parse: func(batch *chunk.Batch) {
		s.layout.parse(rows, before, batch)
		rows.release()
	}}, nil
}

func (s *stream) nextPacket() (*packet, error) {
	if len(s.sampled) == 0 {
		return s.gather()
	}
	rows := s.sampled[0]
	s.sampled = s.sampled[1:]
	return rows, nil
}

// gather returns a job's worth of rows, or none at the end.
func (s *stream) gather() (*packet, error) {
	if err := s.source.ctx.Err(); err != nil {
		return nil, err
	}
	rows := packets.Get().(*packet)
	limit := int(min(s.source.maxUnpacked-s.size, chunk.MaxFeatureBytes))
	enough := s.layout.jobBytes()
	for rows.size() < enough && rows.rows < jobRows && (s.inGroup > 0 || len(s.groups) > 0) {
		var err error
		if s.inGroup == 0 {
			err = s.startGroup()
		} else {
			err = s.readRow(rows, limit)
		}
		if errors.Is(err, errFull) {
			return nil, s.tooLarge(limit)
		}
		if err != nil {
			return nil, err
		}
	}
	s.size += int64(rows.size())
	return rows, nil
}

func (s *stream) startGroup() error {
	group := s.groups[0]
	s.groups = s.groups[1:]
	s.inGroup = group.Rows
	for i := 0; i < len(s.columns) && group.Rows > 0; i++ {
		c := &s.columns[i]
		if err := c.start(group.Chunks[c.leaf.first].Layout); err != nil {
			return err
		}
	}
	return nil
}

func (s *stream) readRow(into *packet, limit int) error {
	s.inGroup--
	for i := range s.columns {
		c := &s.columns[i]
		if err := c.readRow(into, limit); err != nil {
			return err
		}
		if s.inGroup == 0 && !c.isSpent() {
			return damaged("the column %.100q has more rows than its row group", c.leaf.path())
		}
	}
	into.rows++
	s.gathered++
	return nil
}

func (s *stream) tooLarge(limit int) error {
	if limit < chunk.MaxFeatureBytes {
		return s.source.tooLarge()
	}
	cause := fault.New(fault.ErrTooLarge, "it is over %d MB when unpacked", chunk.MaxFeatureBytes>>20)
	return fmt.Errorf("%s: %w", placeOf(s.gathered+1), cause)
}
