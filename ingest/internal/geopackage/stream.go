package geopackage

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"io"

	"plat/ingest/internal/chunk"
	"plat/internal/fault"
)

const (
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
	ctx      context.Context
	upload   *upload
	layer    *layer
	gatherer *gatherer
	// fills has a row for each packet that is filled.
	fills *sql.Rows
	count int
	// size is the bytes so far, and maxSize the user's limit on them.
	size, maxSize int64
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
	s := &stream{ctx: in.Context, upload: u, layer: l, gatherer: newGatherer(l.columns), maxSize: in.MaxBytes}
	in.OnClose(s.gatherer.close)
	err = u.allowRows()
	if err == nil {
		s.fills, err = u.QueryContext(in.Context, s.gatherer.query(l.table))
	}
	if err != nil {
		return nil, s.explain(err)
	}
	in.OnClose(func() { _ = s.fills.Close() })
	return s, nil
}

// Next returns the next rows.
func (s *stream) Next() (chunk.Job, error) {
	s.fills.Next() // If there is no row, the packet has the rest of the table.
	if err := cmp.Or(s.fills.Err(), s.ctx.Err()); err != nil {
		return chunk.Job{}, s.explain(err)
	}
	rows := s.gatherer.rows
	if rows == 0 {
		return chunk.Job{}, io.EOF
	}
	before := s.count
	s.count += rows
	s.size += int64(s.gatherer.unpackedBytes())
	if err := s.checkSize(); err != nil {
		return chunk.Job{}, err
	}
	full := s.gatherer.take()
	return chunk.Job{Features: rows, Parse: func(batch *chunk.Batch) {
		s.layer.parse(full, before, batch)
		full.release()
	}}, nil
}

func (s *stream) explain(err error) error {
	err = s.upload.explain(s.ctx, err)
	if fault.HasKind(err) {
		return fmt.Errorf("%s: %w", placeOf(s.count+s.gatherer.rows+1), err)
	}
	return err
}

func (s *stream) checkSize() error {
	fileSize := s.upload.pages.file.Size()
	switch {
	case int64(s.count) > fileSize/leastRowBytes:
		return fault.Invalid("the GeoPackage is damaged: its table gives more rows than the file can hold")
	case s.size > s.maxSize:
		return fault.New(fault.ErrTooLarge, "the GeoPackage's table is larger than the limit of %d bytes "+
			"when unpacked; split it, or raise max-unzipped", s.maxSize)
	case s.size > swollenBytes && s.size/swollenRatio > fileSize:
		return fault.New(fault.ErrTooLarge, "the GeoPackage's table gives over %d MB and over %d times the file's size",
			swollenBytes>>20, swollenRatio)
	}
	return nil
}

func placeOf(row int) chunk.Place { return chunk.Place{Unit: "row", Number: row, Offset: -1} }
