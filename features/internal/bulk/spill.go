package bulk

import (
	"bufio"
	"encoding/binary"
	"io"

	"plat/features/internal/layer"
	"plat/internal/pipeline"
	"plat/internal/store/disk"
	"plat/internal/store/page"
)

// A sorted run in a scratch file is a series of blocks, each a finished page:
//
//	size (4) | rows (1) | order (8) and unnamed (4) per row | summary's size (2) | summary | page
const spilledRowBytes = 12

var le = binary.LittleEndian

// likelyID is what the nth feature without an id gets if it replaces a collection and no other has an integer id.
func likelyID(n uint32) int64 { return int64(n) }

// spill writes a sorted run to the end of the scratch file.
func (s *sorter) spill(run []*pending) error {
	if s.scratch == nil {
		scratch, err := disk.NewScratch(s.dir)
		if err != nil {
			return err
		}
		s.scratch = scratch
	}
	start := s.scratch.Size()
	out := bufio.NewWriterSize(s.scratch, 1<<20)
	for block, err := range pipeline.Map(pipeline.Items(inPages(run)), encodeBlock) {
		if err != nil {
			return err
		}
		if _, err := out.Write(block); err != nil {
			return err
		}
	}
	if err := out.Flush(); err != nil {
		return err
	}
	s.runs = append(s.runs, io.NewSectionReader(s.scratch, start, s.scratch.Size()-start))
	return nil
}

func encodeBlock(rows []*pending) ([]byte, error) {
	p := encodeRows(rows, likelyID)
	size := 1 + spilledRowBytes*len(rows) + 2 + len(p.Summary) + len(p.Body)
	block := make([]byte, 0, 4+size)
	block = le.AppendUint32(block, uint32(size))
	block = append(block, byte(len(rows)))
	for _, row := range rows {
		block = le.AppendUint64(block, row.order)
		block = le.AppendUint32(block, row.unnamed)
	}
	block = le.AppendUint16(block, uint16(len(p.Summary)))
	block = append(block, p.Summary...)
	return append(block, p.Body...), nil
}

// runReader has no input if it is the last run, which stays in memory.
type runReader struct {
	in     *bufio.Reader
	number int
	// rows is what is left of the current block. Until that is opened, they lack their items, and closed holds the page.
	rows   []*pending
	closed layer.EncodedPage
}

// refill reads the next block. At the end of the run it leaves rows empty.
func (r *runReader) refill() error {
	r.rows = nil
	r.closed = layer.EncodedPage{}
	if r.in == nil {
		return nil
	}
	var size [4]byte
	_, err := io.ReadFull(r.in, size[:])
	if err == io.EOF {
		return nil
	}
	if err != nil {
		return err
	}
	block := make([]byte, le.Uint32(size[:]))
	if _, err := io.ReadFull(r.in, block); err != nil {
		return err
	}
	r.decodeBlock(block)
	return nil
}

func (r *runReader) decodeBlock(block []byte) {
	rows := make([]pending, block[0])
	r.rows = make([]*pending, len(rows))
	rest := block[1:]
	for i := range rows {
		rows[i].order = le.Uint64(rest)
		rows[i].unnamed = le.Uint32(rest[8:])
		r.rows[i] = &rows[i]
		rest = rest[spilledRowBytes:]
	}
	end := 2 + int(le.Uint16(rest))
	r.closed = layer.EncodedPage{Summary: rest[2:end], Body: rest[end:]}
}

// open gives the current block's rows their items.
func (r *runReader) open() error {
	p, err := page.Decode(r.closed.Body)
	if err != nil {
		return err
	}
	for i, row := range r.rows {
		row.Item = p.Record(i).Item()
	}
	r.closed = layer.EncodedPage{}
	return nil
}
