package flatgeobuf

import (
	"fmt"
	"io"
	"slices"
	"sync"

	"plat/features"
	"plat/ingest/internal/chunk"
	"plat/internal/fault"
	"plat/internal/geometry/geo"
)

const (
	jobBytes    = 512 << 10
	jobFeatures = 4096
)

var (
	countsDiffer = chunk.Kind{
		Name:    "counts-differ",
		Message: "The file has more features than its header counts. All were read.",
	}

	blocks = sync.Pool{New: func() any { return new([jobBytes]byte) }}
)

// stream cuts a file into jobs as it arrives. It passes over the index.
type stream struct {
	in     *chunk.Input
	header *header
	// rowBytes is about what a feature's properties take if all are null.
	rowBytes int64
	// offset is that of the next feature in the file, and number counts those before it.
	offset, number int64
	// pending is what has been read from offset on.
	pending []byte
}

func open(in *chunk.Input) (chunk.Stream, error) {
	const headerStart = len(magic) + prefixBytes
	s := &stream{in: in}
	start, err := s.fill(nil, headerStart)
	if err != nil {
		return nil, err
	}
	if len(start) < headerStart {
		return nil, cutOff("before its header")
	}
	if start[3] != version {
		return nil, fault.Invalid("the file is FlatGeobuf %d, and Plat reads version %d", start[3], version)
	}
	size := le.Uint32(start[len(magic):])
	if size > maxHeaderBytes {
		return nil, fault.Invalid("the FlatGeobuf header is damaged: it claims %d bytes", size)
	}
	data, err := s.fill(nil, int(size))
	if err != nil {
		return nil, err
	}
	if len(data) < int(size) {
		return nil, cutOff("within its header")
	}
	s.header, err = parseHeader(data, in)
	if err != nil {
		return nil, err
	}
	_, err = io.CopyN(io.Discard, in.Stream, s.header.indexBytes)
	if err == io.EOF {
		return nil, cutOff("within its index")
	}
	s.offset = int64(headerStart+len(data)) + s.header.indexBytes
	for _, c := range s.header.columns {
		s.rowBytes += int64(len(c.name) + len(":null,"))
	}
	return s, err
}

func cutOff(where string) error {
	return fault.Invalid("the FlatGeobuf file is cut off %s; its download or copy may not have finished", where)
}

// fill reads until data has size bytes, or the file ends. It makes room only as the bytes arrive.
func (s *stream) fill(data []byte, size int) ([]byte, error) {
	for len(data) < size {
		if len(data) == cap(data) {
			data = slices.Grow(data, min(size-len(data), max(len(data), jobBytes)))
		}
		n, err := s.in.Stream.Read(data[len(data):min(size, cap(data))])
		data = data[:len(data)+n]
		if err == io.EOF {
			break
		}
		if err != nil {
			return nil, err
		}
	}
	return data, nil
}

// Next returns the next features.
func (s *stream) Next() (chunk.Job, error) {
	block := blocks.Get().(*[jobBytes]byte)
	data, err := s.read(block[:0])
	if err != nil {
		return chunk.Job{}, err
	}
	size, count := s.cut(data)
	s.pending = append(s.pending[:0], data[size:]...)
	place := s.place()
	s.offset += int64(size)
	s.number += int64(count)
	if s.number*s.rowBytes > s.in.MaxBytes {
		return chunk.Job{}, fault.New(fault.ErrTooLarge, "the file's properties are larger than the limit of %d bytes "+
			"when each feature has every column; split it, or raise max-unzipped", s.in.MaxBytes)
	}
	return chunk.Job{Features: count, Parse: func(batch *chunk.Batch) {
		batch.Place = place
		s.header.parse(data[:size], batch)
		blocks.Put(block)
	}}, nil
}

func (s *stream) place() chunk.Place {
	return chunk.Place{Unit: "feature", Number: int(s.number) + 1, Offset: s.offset}
}

// read returns at least one whole feature, in room if it fits.
func (s *stream) read(room []byte) ([]byte, error) {
	data, err := s.fill(append(room, s.pending...), jobBytes)
	if err != nil {
		return nil, err
	}
	if len(data) == 0 {
		return nil, s.end()
	}
	if len(data) < prefixBytes {
		return nil, cutOff("in " + s.place().String())
	}
	size := le.Uint32(data)
	if size > chunk.MaxFeatureBytes {
		return nil, fault.New(fault.ErrTooLarge, "%s claims %d bytes, and the limit is %d MB; the file may be damaged",
			s.place(), size, chunk.MaxFeatureBytes>>20)
	}
	end := prefixBytes + int(size)
	data, err = s.fill(data, end)
	if err == nil && len(data) < end {
		return nil, cutOff("in " + s.place().String())
	}
	return data, err
}

// end returns io.EOF if no feature is missing.
func (s *stream) end() error {
	counted := s.header.count
	if s.number < counted {
		return cutOff(fmt.Sprintf("after %d of its %d features", s.number, counted))
	}
	if counted > 0 && s.number > counted {
		s.in.Warnings.Add(countsDiffer, chunk.Text(fmt.Sprintf("%d features, not %d", s.number, counted)))
	}
	return io.EOF
}

// cut measures the whole features at the start of data that make one job.
func (s *stream) cut(data []byte) (size, count int) {
	for count < jobFeatures && int64(count)*s.rowBytes < 4*jobBytes && size+prefixBytes <= len(data) {
		end := int64(size) + prefixBytes + int64(le.Uint32(data[size:]))
		if end > int64(len(data)) {
			break
		}
		size = int(end)
		count++
	}
	return size, count
}

// parse reads whole features, of which the first is at the batch's place.
func (h *header) parse(data []byte, batch *chunk.Batch) {
	batch.Declared = h.system
	p := featureParser{header: h, properties: propertiesParser{batch: batch}}
	for len(data) > 0 && batch.Err == nil {
		end := prefixBytes + int(le.Uint32(data))
		if err := p.add(data[prefixBytes:end], batch); err != nil {
			batch.Reject(err)
		}
		data = data[end:]
		batch.Place.Number++
		batch.Place.Offset += int64(end)
	}
}

// featureParser keeps its arrays from one feature to the next.
type featureParser struct {
	header     *header
	buffer     buffer
	geometry   geo.Geometry
	properties propertiesParser
}

func (p *featureParser) add(data []byte, batch *chunk.Batch) error {
	feature := p.buffer.root(data)
	var shape geometryParser
	var err error
	p.geometry.Reset(geo.KindNone)
	if feature.has(featureGeometry) {
		from := feature.child(featureGeometry)
		err = shape.parse(from, typeOf(from, p.header.geometryType), &p.geometry, 0)
	}
	if p.buffer.err != nil {
		return damaged(p.buffer.err)
	}
	if err != nil {
		return err
	}
	id, properties, err := p.parseProperties(feature, batch)
	if err != nil {
		return damaged(err)
	}
	if shape.curves {
		batch.Warn(chunk.Curves)
	}
	if shape.measures {
		batch.Warn(chunk.Measures)
	}
	batch.Add(id, &p.geometry, properties)
	return nil
}

func (p *featureParser) parseProperties(feature table, batch *chunk.Batch) (features.ID, []byte, error) {
	columns := p.header.columns
	if own := feature.children(featureColumns); own.count > 0 {
		var err error
		columns, err = parseColumns(own, batch.IDProperty, &batch.Warnings)
		if err != nil {
			return features.ID{}, nil, err
		}
	}
	values := feature.vector(featureProperties, 1)
	if feature.err != nil {
		return features.ID{}, nil, feature.err
	}
	return p.properties.parse(values, columns)
}

func damaged(cause error) error { return fault.Invalid("the feature is damaged: %w", cause) }
