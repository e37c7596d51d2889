package layer

import (
	"sync"

	"plat/internal/store/page"
	"plat/storage"
)

// Backing is all that the layers of one data folder share: where their pages are, and the memory to hold them.
type Backing struct {
	Store  *storage.Store
	Memory *Memory
}

// page returns a page as it is stored.
func (l *Layer) page(ref *pageRef) (*page.Page, error) {
	if p := ref.cell.Page(); p != nil {
		return p, nil
	}
	return l.backing.Memory.cache.Load(&ref.cell, func() (*page.Page, error) { return l.readPage(ref) })
}

var readBuffers = sync.Pool{New: func() any { return new([]byte) }}

// readPage reads from disk, past the cache.
func (l *Layer) readPage(ref *pageRef) (*page.Page, error) {
	buffer := readBuffers.Get().(*[]byte)
	defer readBuffers.Put(buffer)
	body, err := l.backing.Store.Get(l.key(pagePart, ref.number, ref.revision), (*buffer)[:0])
	*buffer = body
	if err != nil {
		return nil, damaged(l.name, err)
	}
	p, err := page.Decode(body)
	if err != nil {
		return nil, damaged(l.name, err)
	}
	return p, nil
}
