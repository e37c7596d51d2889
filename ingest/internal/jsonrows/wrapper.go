package jsonrows

import (
	"errors"
	"fmt"
	"io"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/jsonfile"
	"plat/ingest/internal/locate"
	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

// maxLoneBytes is the most that a file can be which is one row, and not a wrapper of any.
const maxLoneBytes = 16 << 20

// openOther reads a file that starts as none of the other formats does.
func openOther(in *chunk.Input, file *spool.File) (chunk.Stream, error) {
	whole := part{end: file.Size()}
	c := jsonfile.NewCursor(file, 0)
	if c.Peek() != '{' {
		return openArray(in, file, c)
	}
	w := wrapper{file: file}
	w.search(c, "", 1)
	isAlone := c.AtEnd()
	switch {
	case c.Err != nil:
		return nil, c.Err
	case !isAlone:
		return openRows(in, file, whole)
	case w.likeGeoJSON && in.GeometryColumns == "" && !w.isColumns():
		return openAs(jsonfile.GeoJSON, in)
	}
	stream, partsErr := w.open(in)
	if w.cutShort {
		in.Warnings.Add(jsonfile.CutShort, nil)
	}
	if !errors.Is(partsErr, locate.ErrNotFound) {
		return stream, partsErr
	}
	if w.isColumns() && in.GeometryColumns == "" && fault.HasKind(partsErr) {
		return nil, partsErr // As one row, its columns would pass for pairs of coordinates.
	}
	rowErr := locate.ErrNotFound
	if file.Size() <= maxLoneBytes {
		whole.system = w.system
		whole.declare(in, file)
		stream, rowErr = openRows(in, file, whole)
	}
	switch {
	case !errors.Is(rowErr, locate.ErrNotFound):
		return stream, rowErr
	case fault.HasKind(partsErr):
		return nil, partsErr
	case fault.HasKind(rowErr) && in.GeometryColumns != "":
		return nil, rowErr
	}
	return openAs(jsonfile.GeoJSON, in)
}

// isColumns reports whether the wrapper is itself a columnar table.
func (w *wrapper) isColumns() bool { return w.other.shape == columnar && w.other.path == "" }

// openArray reads a file of objects, or of arrays under a row of names. c is at its start.
func openArray(in *chunk.Input, file *spool.File, c *jsonfile.Cursor) (chunk.Stream, error) {
	whole := part{end: file.Size()}
	if !c.Enter('[') || c.Peek() != '[' {
		return openRows(in, file, whole)
	}
	c.Leave()
	if !c.AtEnd() {
		c.Unexpected("nothing after the table")
	}
	if c.Err != nil {
		return nil, c.Err
	}
	whole.shape = tuples
	return openReshaped(in, file, whole, nil)
}

// notATable refuses JSON that only looks like a table of some shape.
func notATable(format string, args ...any) error {
	return fault.New(errors.Join(fault.ErrInvalid, locate.ErrNotFound), format, args...)
}

// opener starts to read a part that has been found to hold geometry.
type opener func() (chunk.Stream, error)

// open reads the part that has geometry. If none has, the error is [locate.ErrNotFound],
// which explains the largest array of rows if there is one.
func (w *wrapper) open(in *chunk.Input) (chunk.Stream, error) {
	layers := jsonfile.Layers[opener]{Wanted: in.Layer, Namesake: in.Namesake}
	notFound := locate.ErrNotFound
	var largest int64
	for _, p := range w.parts {
		if kind := jsonfile.NewCursor(w.file, p.start).Kind(); kind != jsonfile.Other {
			// An array of features alone would lose the wrapper's coordinate system.
			if p.isCollection || p.system == nil || in.SourceCRS != nil {
				layers.Add(p.path, func() (chunk.Stream, error) {
					p.warnOfOuterCRS(in)
					return openAs(kind, withFile(in, p.alone(w.file)))
				})
			}
			continue
		}
		p.declare(in, w.file)
		t, err := survey(in, w.file, p)
		if !errors.Is(err, locate.ErrNotFound) {
			layers.Add(p.path, func() (chunk.Stream, error) { return t.open(err) })
		} else if p.size() > largest {
			largest = p.size()
			notFound = fmt.Errorf("%.100q: %w", p.path, err)
		}
	}
	if layers.Count() == 0 && w.other.shape != noShape {
		w.other.declare(in, w.file)
		stream, err := openReshaped(in, w.file, w.other, w.header)
		if !errors.Is(err, locate.ErrNotFound) || w.other.size() > largest {
			return stream, err
		}
	}
	if layers.Count() == 0 {
		return nil, notFound
	}
	in.Heeded.Layer = true
	chosen, err := layers.Choose("arrays with geometry")
	if err != nil {
		return nil, err
	}
	return chosen()
}

// alone returns a file that has only the part, after as many spaces as keep its offsets true.
func (p part) alone(file *spool.File) *spool.File {
	return spool.NewFile(file.Name, blanked{file: file, upTo: p.start}, p.end)
}

type blanked struct {
	file io.ReaderAt
	upTo int64
}

func (b blanked) ReadAt(into []byte, offset int64) (int, error) {
	n, err := b.file.ReadAt(into, offset)
	for i := range min(int64(n), b.upTo-offset) {
		into[i] = ' '
	}
	return n, err
}

// IsMetadata reports whether a file is one object that is in no map format and wraps no rows with a geometry, or
// is rows with none. A file that is broken is not, so that its fault comes to light.
func IsMetadata(in *chunk.Input, file *spool.File) bool {
	if jsonfile.NewCursor(file, 0).Kind() != jsonfile.Other {
		return false
	}
	in = withFile(in, file)
	c := jsonfile.NewCursor(file, 0)
	if c.Peek() == '{' {
		w := wrapper{file: file}
		w.search(c, "", 1)
		if c.AtEnd() && c.Err == nil {
			_, err := w.open(in)
			return !w.likeGeoJSON && errors.Is(err, locate.ErrNotFound)
		}
	}
	_, err := openOther(in, file)
	return errors.Is(err, locate.ErrNotFound)
}
