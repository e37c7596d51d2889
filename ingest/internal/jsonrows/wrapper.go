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

const (
	// An object is searched this deep for this many parts.
	maxPartDepth = 6
	maxParts     = 100
	// maxLoneBytes is the most that a file can be which is one row, and not a wrapper of any.
	maxLoneBytes = 16 << 20
)

// part is an array of objects within a wrapper, or an object that has "features".
type part struct {
	// path is the names that lead to it, with points between.
	path       string
	start, end int64
	// isCollection is set unless it is an array.
	isCollection bool
}

// wrapper is what a file's first object holds.
type wrapper struct {
	file  *spool.File
	parts []part
	// likeGeoJSON is set by a member that a feature or a geometry has, and namesSystem by a coordinate system.
	likeGeoJSON, namesSystem bool
}

// openOther reads a file that starts as none of the other formats does.
func openOther(in *chunk.Input, file *spool.File) (chunk.Stream, error) {
	whole := part{end: file.Size()}
	c := jsonfile.NewCursor(file, 0)
	if c.Peek() != '{' {
		return openRows(in, file, whole)
	}
	w := wrapper{file: file}
	w.search(c, "", 1)
	isAlone := c.AtEnd()
	switch {
	case c.Err != nil:
		return nil, c.Err
	case !isAlone:
		return openRows(in, file, whole)
	case w.likeGeoJSON && in.GeometryColumns == "":
		return openAs(jsonfile.GeoJSON, in)
	}
	stream, partsErr := w.open(in)
	if !errors.Is(partsErr, locate.ErrNotFound) {
		return stream, partsErr
	}
	rowErr := locate.ErrNotFound
	if file.Size() <= maxLoneBytes {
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

// search notes the parts of the object that comes next. prefix is its path and a point, unless it is outermost.
func (w *wrapper) search(c *jsonfile.Cursor, prefix string, depth int) {
	start := c.Offset()
	before := len(w.parts)
	hasFeatures := false
	for more := c.Enter('{'); more; more = c.More('{') {
		name := c.Name()
		next := c.Peek()
		w.note(name, next, depth)
		hasFeatures = hasFeatures || name == "features" && next == '['
		switch {
		case next == '[':
			w.addArray(c, fmt.Sprintf("%s%.100s", prefix, name))
		case next == '{' && depth < maxPartDepth:
			w.search(c, fmt.Sprintf("%s%.100s.", prefix, name), depth+1)
		default:
			c.Skip()
		}
	}
	if hasFeatures && depth > 1 && c.Err == nil {
		w.addCollection(before, part{path: prefix[:len(prefix)-1], start: start, end: c.Offset()})
	}
}

func (w *wrapper) note(name string, next byte, depth int) {
	switch {
	case depth == 1 && name == "geometry" && next != '"':
		w.likeGeoJSON = true
	case depth == 1 && (name == "coordinates" || name == "geometries") && next == '[':
		w.likeGeoJSON = true
	case name == "crs" || name == "spatialReference":
		w.namesSystem = true
	}
}

func (w *wrapper) addArray(c *jsonfile.Cursor, path string) {
	start := c.Offset()
	if !c.Enter('[') {
		return
	}
	ofObjects := c.Peek() == '{'
	c.Leave()
	if ofObjects && len(w.parts) < maxParts {
		w.parts = append(w.parts, part{path: path, start: start, end: c.Offset()})
	}
}

// addCollection puts an object in place of its own parts, which start at first, if it is a collection of features.
func (w *wrapper) addCollection(first int, object part) {
	if first < maxParts && jsonfile.NewCursor(w.file, object.start).Kind() != jsonfile.Other {
		object.isCollection = true
		w.parts = append(w.parts[:first], object)
	}
}

// opener starts to read a part that has been found to hold geometry.
type opener func() (chunk.Stream, error)

// open reads the part that has geometry. If none has, the error is [locate.ErrNotFound],
// which explains the largest array of rows if there is one.
func (w *wrapper) open(in *chunk.Input) (chunk.Stream, error) {
	layers := jsonfile.Layers[opener]{Wanted: in.Layer}
	notFound := locate.ErrNotFound
	var largest int64
	for _, p := range w.parts {
		if kind := jsonfile.NewCursor(w.file, p.start).Kind(); kind != jsonfile.Other {
			// An array of features alone would lose the wrapper's coordinate system.
			if p.isCollection || !w.namesSystem || in.SourceCRS != nil {
				layers.Add(p.path, func() (chunk.Stream, error) { return openAs(kind, withFile(in, p.alone(w.file))) })
			}
			continue
		}
		t, err := survey(in, w.file, p)
		if !errors.Is(err, locate.ErrNotFound) {
			layers.Add(p.path, func() (chunk.Stream, error) { return t.open(err) })
		} else if size := p.end - p.start; size > largest {
			largest = size
			notFound = fmt.Errorf("%.100q: %w", p.path, err)
		}
	}
	if layers.Count() == 0 {
		return nil, notFound
	}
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
