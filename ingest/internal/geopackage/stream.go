package geopackage

import (
	"context"
	"database/sql"
	"fmt"
	"io"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

const (
	jobBytes = 256 << 10
	// valueBytes is what a value counts for besides its name and content.
	valueBytes = 16
	// leastRowBytes is the room that the smallest row takes in a page, with its pointer.
	leastRowBytes = 4
	// Rows may share their content or take it from a default, so a table can give far more than its file holds.
	// Past both of these it is no map data.
	swollenBytes = 256 << 20
	swollenRatio = 500
)

var loggedElsewhere = chunk.Kind{
	Name: "write-ahead-log",
	Message: "The GeoPackage uses a write-ahead log. If a program still had it open, " +
		"its latest changes are in a -wal file, which is not read.",
}

// stream scans a table. SQLite's part is on one core, and the jobs do the rest.
type stream struct {
	ctx    context.Context
	upload *upload
	layer  *layer
	rows   *sql.Rows
	// row receives each row through targets.
	row     []cell
	targets []any
	// rowOverhead is what a row counts for besides its content.
	rowOverhead int
	count       int
	// size is the bytes so far, and maxSize the user's limit on them.
	size, maxSize int64
	// lastJob is how many values the last job had.
	lastJob int
}

// cell is nil, an int64, a float64, a string or a []byte.
type cell struct {
	value any
}

// Scan spares the copy that database/sql makes of a blob. This driver has already made one.
func (c *cell) Scan(value any) error {
	c.value = value
	return nil
}

func (c *cell) size() int {
	switch value := c.value.(type) {
	case string:
		return len(value)
	case []byte:
		return len(value)
	}
	return 0
}

func open(in *chunk.Input) (chunk.Stream, error) {
	file, err := in.File()
	if err != nil {
		return nil, err
	}
	opening, cancel := context.WithTimeoutCause(in.Context, catalogueTime, catalogueTooLarge())
	defer cancel()
	u, err := openUpload(opening, file)
	if err != nil {
		return nil, err
	}
	in.OnClose(u.close)
	l, err := u.readLayer(opening, in)
	if err != nil {
		return nil, u.explain(opening, err)
	}
	if u.pages.logged {
		in.Warnings.Add(loggedElsewhere, nil)
	}
	s := &stream{ctx: in.Context, upload: u, layer: l, maxSize: in.MaxBytes}
	if err := s.start(); err != nil {
		return nil, u.explain(in.Context, err)
	}
	in.OnClose(func() { _ = s.rows.Close() })
	return s, nil
}

func (s *stream) start() (err error) {
	s.row = make([]cell, len(s.layer.columns))
	var terms []string
	for i, c := range s.layer.columns {
		terms = append(terms, term(c.name))
		s.targets = append(s.targets, &s.row[i])
		s.rowOverhead += len(c.property) + valueBytes
	}
	if err := s.upload.allowRows(); err != nil {
		return err
	}
	s.rows, err = s.upload.QueryContext(s.ctx, selection(s.layer.table, terms))
	return err
}

// Next returns the next rows.
func (s *stream) Next() (chunk.Job, error) {
	cells := make([]cell, 0, s.lastJob+s.lastJob/4)
	before := s.count
	end := s.size + jobBytes
	for s.size < end && s.rows.Next() {
		if err := s.rows.Scan(s.targets...); err != nil {
			return chunk.Job{}, s.explain(err)
		}
		cells = append(cells, s.row...)
		s.count++
		s.size += int64(s.rowOverhead)
		for i := range s.row {
			s.size += int64(s.row[i].size())
		}
	}
	if err := s.rows.Err(); err != nil {
		return chunk.Job{}, s.explain(err)
	}
	if err := s.checkSize(); err != nil {
		return chunk.Job{}, err
	}
	if s.count == before {
		return chunk.Job{}, io.EOF
	}
	s.lastJob = len(cells)
	parse := func(batch *chunk.Batch) { s.layer.parse(cells, before, batch) }
	return chunk.Job{Features: s.count - before, Parse: parse}, nil
}

func (s *stream) explain(err error) error {
	err = s.upload.explain(s.ctx, err)
	if fault.HasKind(err) {
		return fmt.Errorf("%s: %w", placeOf(s.count+1), err)
	}
	return err
}

func (s *stream) checkSize() error {
	fileSize := s.upload.pages.file.Size()
	overhead := int64(s.count) * int64(len(s.row)) * valueBytes
	switch {
	case int64(s.count) > fileSize/leastRowBytes:
		return fault.Invalid("the GeoPackage is damaged: its table gives more rows than the file can hold")
	case s.size-overhead > s.maxSize:
		return fault.New(fault.ErrTooLarge, "the GeoPackage's table is larger than the limit of %d bytes when unpacked; "+
			"split it, or raise max-unzipped", s.maxSize)
	case s.size > swollenBytes && s.size/swollenRatio > fileSize:
		return fault.New(fault.ErrTooLarge, "the GeoPackage's table gives over %d MB and over %d times the file's size",
			swollenBytes>>20, swollenRatio)
	}
	return nil
}

func placeOf(row int) chunk.Place { return chunk.Place{Unit: "row", Number: row, Offset: -1} }
