package geopackage

import (
	"encoding/binary"
	"io"
	"io/fs"

	"plat/ingest/internal/spool"
	"plat/internal/fault"
)

const (
	headerBytes = 100
	// A read takes up to windowBytes, the more the longer reads have run in order.
	windowBytes = 256 << 10
	// emptyLeaf is the type of a table's last level of pages.
	emptyLeaf = 13
)

// pages serves an upload to SQLite.
type pages struct {
	borrowed
	file     *spool.File
	pageSize int64
	// logged is set if the database was last used with a write-ahead log.
	logged bool
	// allowance is how many more bytes SQLite may read.
	allowance int64
	// blank has the root pages of tables that are to seem empty.
	blank map[int64]bool

	window      []byte
	windowStart int64
}

func newPages(file *spool.File) (*pages, error) {
	header, err := file.Bytes(0, headerBytes)
	if err != nil {
		return nil, err
	}
	if len(header) < headerBytes {
		return nil, fault.Invalid("the GeoPackage is cut off: it has only %d bytes", len(header))
	}
	p := &pages{file: file, pageSize: int64(binary.BigEndian.Uint16(header[16:])), logged: header[19] == 2}
	if p.pageSize == 1 {
		p.pageSize = 1 << 16
	}
	// The count of pages holds only if it was written at the last change.
	counted := string(header[24:28]) == string(header[92:96])
	size := int64(binary.BigEndian.Uint32(header[28:])) * p.pageSize
	if counted && size > file.Size() {
		return nil, fault.Invalid("the GeoPackage is cut off: it has %d bytes, and its header says %d",
			file.Size(), size)
	}
	return p, nil
}

func (p *pages) ReadAt(into []byte, offset int64) (int, error) {
	size := int64(len(into))
	p.allowance -= size
	if p.allowance < 0 {
		return 0, p.note(catalogueTooLarge())
	}
	if size == p.pageSize && p.blank[offset/size+1] {
		clear(into)
		into[0] = emptyLeaf
		binary.BigEndian.PutUint16(into[5:], uint16(size)) // Where its cells start.
		return len(into), nil
	}
	if offset < p.windowStart || offset+size > p.windowStart+int64(len(p.window)) {
		if err := p.moveWindow(offset, len(into)); err != nil {
			return 0, p.note(err)
		}
	}
	n := copy(into, p.window[offset-p.windowStart:])
	if n < len(into) {
		return n, io.EOF
	}
	return n, nil
}

func (p *pages) moveWindow(offset int64, size int) error {
	gap := offset - p.windowStart - int64(len(p.window))
	if 0 <= gap && gap <= int64(len(p.window)) {
		size = max(size, min(2*len(p.window), windowBytes))
	}
	if size > cap(p.window) {
		p.window = make([]byte, size)
	}
	n, err := p.file.ReadAt(p.window[:size], offset)
	p.window = p.window[:n]
	p.windowStart = offset
	if err == io.EOF {
		return nil
	}
	return err
}

func (p *pages) Size() (int64, error)             { return p.file.Size(), nil }
func (*pages) WriteAt([]byte, int64) (int, error) { return 0, fs.ErrPermission }
