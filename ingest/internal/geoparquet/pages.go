package geoparquet

import (
	"context"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"sync"

	"github.com/parquet-go/parquet-go/format"

	"plat/ingest/internal/chunk"
	"plat/ingest/internal/spool"
	"plat/internal/cores"
	"plat/internal/fault"
	"plat/internal/store/disk"
)

const (
	// A header is short unless its statistics have long values.
	firstHeaderBytes = 512
	maxHeaderBytes   = 16 << 20
	// aheadBytes is how much may be unpacked before it is needed, in all columns together.
	aheadBytes = 16 << 20
	// backgroundBytes is the size from which a page is worth another goroutine.
	backgroundBytes = 32 << 10
	// Once the pages of all columns take heapBytes, further ones are unpacked into scratch files, unless they are
	// under mappedBytes. That bounds the number of mappings, as the system does.
	heapBytes   = 32 << 20
	mappedBytes = 128 << 10
	// maxHeldBytes is the most in the present pages and dictionaries of all columns.
	maxHeldBytes = 1 << 30
)

// source is the file, and what its columns share. Only the unpacking of pages runs on other goroutines.
type source struct {
	ctx  context.Context
	file *spool.File
	// ahead is the size of the pages that wait, and held that of those in use.
	ahead, held int64
	// unpacked is the size of all pages so far, and maxUnpacked the user's limit.
	unpacked, maxUnpacked int64
	// onHeap is the size of the pages that wait or are in use, apart from those that have one of the mappings.
	onHeap     int64
	mappings   map[*disk.Mapping]bool
	scratchDir string
	// spare has buffers of about backgroundBytes or more.
	spare   sync.Pool
	running sync.WaitGroup
}

// page is a header, and once it is done, its content or an error.
type page struct {
	format.PageHeader
	// offset is where the packed content starts.
	offset int64
	done   sync.WaitGroup
	data   []byte
	err    error
	// mapping is nil if the page is on the heap. It has the packed content, and then room for data.
	mapping *disk.Mapping
}

// size is the memory that the page takes.
func (p *page) size() int64 { return int64(max(p.UncompressedPageSize, p.CompressedPageSize)) }

// isPacked allows for the second version of a page, which need not use its column's codec.
func (p *page) isPacked(codec format.CompressionCodec) bool {
	header, found := p.DataPageHeaderV2.Get()
	optsOut := found && header.IsCompressed.Valid && !header.IsCompressed.V
	return codec != format.Uncompressed && !optsOut
}

// pages is a column's chunk in one row group.
type pages struct {
	*source
	codec   format.CompressionCodec
	at, end int64
	queue   []*page
}

// next returns nil after the last page. The caller gives each back with [source.release].
func (c *pages) next() (*page, error) {
	if err := c.ctx.Err(); err != nil {
		return nil, err
	}
	for c.at < c.end && c.wantsMore() {
		if err := c.enqueue(); err != nil {
			return nil, err
		}
	}
	if len(c.queue) == 0 {
		return nil, nil
	}
	p := c.queue[0]
	c.queue = slices.Delete(c.queue, 0, 1)
	c.ahead -= p.size()
	p.done.Wait()
	if p.err != nil {
		return nil, p.err
	}
	return p, c.hold(p.size())
}

func (c *pages) wantsMore() bool {
	if len(c.queue) == 0 {
		return true
	}
	last := c.queue[len(c.queue)-1].size()
	return last >= backgroundBytes && len(c.queue) <= cores.Count() && c.ahead+last <= aheadBytes
}

func (c *pages) enqueue() error {
	p, err := c.readHeader()
	if err != nil {
		return err
	}
	if p.UncompressedPageSize < 0 || p.CompressedPageSize < 0 || int64(p.CompressedPageSize) > c.end-p.offset {
		return damaged("the page at byte %d does not fit in its column", c.at)
	}
	if p.size() > chunk.MaxFeatureBytes {
		return pagesTooLarge()
	}
	c.unpacked += p.size()
	if c.unpacked > c.maxUnpacked {
		return c.tooLarge()
	}
	if err := c.place(p); err != nil {
		return err
	}
	c.at = p.offset + int64(p.CompressedPageSize)
	c.ahead += p.size()
	c.queue = append(c.queue, p)
	codec := c.codec
	if p.size() < backgroundBytes {
		p.data, p.err = c.load(p, codec)
		return nil
	}
	p.done.Add(1)
	c.running.Go(func() {
		defer p.done.Done()
		p.data, p.err = c.load(p, codec)
	})
	return nil
}

func (c *pages) readHeader() (*page, error) {
	for size := int64(firstHeaderBytes); ; size *= 8 {
		data, err := c.file.Bytes(c.at, min(size, c.end-c.at))
		if err != nil {
			return nil, err
		}
		p := new(page)
		length, err := decodeThrift(data, &p.PageHeader)
		if err == nil {
			p.offset = c.at + int64(length)
			return p, nil
		}
		short := errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF)
		if !short || size >= min(c.end-c.at, maxHeaderBytes) {
			return nil, damaged("the header of the page at byte %d cannot be read: %.200s", c.at, err)
		}
	}
}

// place settles where a page is to be unpacked, until [source.free].
func (s *source) place(p *page) (err error) {
	if p.size() < mappedBytes || s.onHeap+p.size() <= heapBytes {
		s.onHeap += p.size()
		return nil
	}
	p.mapping, err = disk.NewMapping(s.scratchDir, int(p.CompressedPageSize)+int(p.UncompressedPageSize)+slackBytes)
	if err == nil {
		s.mappings[p.mapping] = true
	}
	return err
}

// load returns a page's content, unpacked.
func (s *source) load(p *page, codec format.CompressionCodec) (data []byte, err error) {
	size := int(p.CompressedPageSize)
	if p.mapping != nil {
		err = p.mapping.Fill(func() (err error) {
			data, err = s.loadInto(p.mapping.Bytes[size:size], p.mapping.Bytes[:size:size], p, codec)
			return err
		})
		return data, err
	}
	packed := slices.Grow(s.buffer(size), size)[:size]
	if !p.isPacked(codec) {
		return s.loadInto(nil, packed, p, codec)
	}
	defer s.recycle(packed)
	return s.loadInto(s.buffer(int(p.UncompressedPageSize)), packed, p, codec)
}

// loadInto reads a page into packed. It returns that if there is nothing to unpack, and otherwise appends to dst.
func (s *source) loadInto(dst, packed []byte, p *page, codec format.CompressionCodec) ([]byte, error) {
	if n, err := s.file.ReadAt(packed, p.offset); n < len(packed) {
		return nil, err
	}
	if p.CRC != 0 && crc32.ChecksumIEEE(packed) != uint32(p.CRC) {
		return nil, damaged("the page at byte %d fails its checksum", p.offset)
	}
	if !p.isPacked(codec) {
		return packed, nil
	}
	// The second version of a page never packs its levels.
	var bare int64
	if header, found := p.DataPageHeaderV2.Get(); found {
		bare = int64(header.RepetitionLevelsByteLength) + int64(header.DefinitionLevelsByteLength)
	}
	if bare < 0 || bare > int64(min(p.CompressedPageSize, p.UncompressedPageSize)) {
		return nil, damaged("the levels of the page at byte %d do not fit in it", p.offset)
	}
	dst = append(dst, packed[:bare]...)
	data, err := unpack(dst, codec, packed[bare:], int(p.UncompressedPageSize)-int(bare))
	if err != nil {
		return nil, damaged("the page at byte %d: %.200s", p.offset, err)
	}
	return data, nil
}

// buffer returns an empty one with room for size bytes and not many more, or else nil.
func (s *source) buffer(size int) []byte {
	if size < backgroundBytes {
		return nil
	}
	// Packed and unpacked pages differ in size, so the first may be for the other use.
	for range 2 {
		spare, _ := s.spare.Get().(*[]byte)
		if spare == nil {
			break
		}
		if size <= cap(*spare) && cap(*spare) <= 2*size {
			return (*spare)[:0]
		}
		defer s.spare.Put(spare)
	}
	return nil
}

func (s *source) recycle(buffer []byte) {
	if cap(buffer) >= backgroundBytes && cap(buffer) <= aheadBytes {
		s.spare.Put(&buffer)
	}
}

func (s *source) hold(size int64) error {
	s.held += size
	if s.held > maxHeldBytes {
		return pagesTooLarge()
	}
	return nil
}

// release takes a page that is no longer read, or nil.
func (s *source) release(p *page) {
	if p != nil {
		s.held -= p.size()
		s.free(p)
	}
}

func (s *source) free(p *page) {
	p.done.Wait()
	if p.mapping != nil {
		delete(s.mappings, p.mapping)
		p.mapping.Close()
		return
	}
	s.onHeap -= p.size()
	s.recycle(p.data)
}

func (s *source) close() {
	s.running.Wait()
	for mapping := range s.mappings {
		mapping.Close()
	}
}

func (s *source) tooLarge() error {
	return fault.New(fault.ErrTooLarge, "the Parquet table is larger than the limit of %d bytes when unpacked; "+
		"split it, or raise max-unzipped", s.maxUnpacked)
}

func pagesTooLarge() error {
	return fault.New(fault.ErrTooLarge, "the Parquet file's pages are too large: one may take %d MB, "+
		"and one from each column %d MB together; save it with smaller row groups",
		chunk.MaxFeatureBytes>>20, maxHeldBytes>>20)
}
