package features

import (
	"bufio"
	"io"

	"plat/internal/store/page"
)

// A sorted run in a scratch file is a series of blocks, each a finished page:
//
//	size (4) | rows (1) | order (8) and unnamed (4) per row | summary's size (2) | summary | page
const spilledRowBytes = 12

// likelyID is what the nth feature without an id gets if it replaces a collection and no other has an integer id.
func likelyID(n uint32) int64 { return int64(n) }

func encodeBlock(rows []*pending) ([]byte, error) {
	p := encodeRows(rows, likelyID)
	size := 1 + spilledRowBytes*len(rows) + 2 + len(p.summary) + len(p.body)
	block := append(le.AppendUint32(make([]byte, 0, 4+size), uint32(size)), byte(len(rows)))
	for _, row := range rows {
		block = le.AppendUint32(le.AppendUint64(block, row.order), row.unnamed)
	}
	return append(append(le.AppendUint16(block, uint16(len(p.summary))), p.summary...), p.body...), nil
}

// runReader has no input if it is the last run, which stays in memory.
type runReader struct {
	in     *bufio.Reader
	number int
	// rows is what is left of the current block. Until that is opened, they lack their items, and closed holds the page.
	rows   []*pending
	closed encodedPage
}

// refill reads the next block. At the end of the run it leaves rows empty.
func (r *runReader) refill() error {
	if r.rows, r.closed = nil, (encodedPage{}); r.in == nil {
		return nil
	}
	var size [4]byte
	if _, err := io.ReadFull(r.in, size[:]); err == io.EOF {
		return nil
	} else if err != nil {
		return err
	}
	block := make([]byte, le.Uint32(size[:]))
	if _, err := io.ReadFull(r.in, block); err != nil {
		return err
	}
	rows, rest := make([]pending, block[0]), block[1:]
	r.rows = make([]*pending, len(rows))
	for i := range rows {
		rows[i].order, rows[i].unnamed = le.Uint64(rest), le.Uint32(rest[8:])
		r.rows[i], rest = &rows[i], rest[spilledRowBytes:]
	}
	end := 2 + int(le.Uint16(rest))
	r.closed = encodedPage{summary: rest[2:end], body: rest[end:]}
	return nil
}

// open gives the current block's rows their items.
func (r *runReader) open() error {
	p, err := page.Decode(r.closed.body)
	if err != nil {
		return err
	}
	for i, row := range r.rows {
		row.Item = p.Record(i).Item()
	}
	r.closed = encodedPage{}
	return nil
}
