package layer

import (
	"sync"

	"plat/internal/store/kv"
	"plat/internal/store/page"
)

// Backing is all that the layers of one data folder share: where their pages are, and the memory to hold them.
type Backing struct {
	Store  *kv.Store
	Memory *Memory
	// Replica is set if the same changes must give the same slots elsewhere, so that none may work round damage.
	Replica bool

	mu sync.Mutex
	// leftovers has the keys of revisions that were never committed.
	leftovers [][]byte
}

// DeleteFirst has keys deleted before anything more is stored. Were they left, the next
// commit of their collection would make an unfinished revision look committed.
func (b *Backing) DeleteFirst(keys [][]byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.leftovers = append(b.leftovers, keys...)
}

// Commit is how layers and their owners write to the store.
func (b *Backing) Commit(batch *kv.Batch) error {
	if err := b.DeleteLeftovers(); err != nil {
		return err
	}
	return b.Store.Commit(batch)
}

// DeleteLeftovers deletes now what DeleteFirst was given.
func (b *Backing) DeleteLeftovers() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	var batch kv.Batch
	for _, key := range b.leftovers {
		batch.Delete(key)
	}
	if err := b.Store.Commit(&batch); err != nil {
		return err
	}
	b.leftovers = nil
	return nil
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
func (l *Layer) readPage(ref *pageRef) (*page.Page, error) { return l.readPageWith(ref, page.Decode) }

func (l *Layer) readPageWith(ref *pageRef, decode func([]byte) (*page.Page, error)) (*page.Page, error) {
	buffer := readBuffers.Get().(*[]byte)
	defer readBuffers.Put(buffer)
	body, err := l.backing.Store.Get(l.key(pagePart, ref.number, ref.revision), (*buffer)[:0])
	*buffer = body
	if err != nil {
		return nil, damaged(l.name, err)
	}
	p, err := decode(body)
	if err != nil {
		return nil, damaged(l.name, err)
	}
	return p, nil
}

// Skimmer reads a layer's rows in one pass. It uses the pages that are cached, and decodes the
// others into its own memory, which costs less than fresh memory and evicts nothing.
// It is for one goroutine.
type Skimmer struct {
	layer   *Layer
	scratch page.Scratch
	// page is the one that ref stands for.
	ref  *pageRef
	page *page.Page
}

// Skim returns a new Skimmer.
func (l *Layer) Skim() *Skimmer { return &Skimmer{layer: l} }

// Record is [Layer.Record], but the row and all that it lends are good only until one of another page is asked for.
func (s *Skimmer) Record(slot Slot) (page.Record, error) {
	ref := s.layer.pages.at(slot.Page())
	if ref.unstored != nil {
		return ref.unstored[slot.Row()], nil
	}
	if ref != s.ref {
		if err := s.turnTo(ref); err != nil {
			return page.Record{}, err
		}
	}
	return s.page.Record(slot.Row()), nil
}

func (s *Skimmer) turnTo(ref *pageRef) (err error) {
	s.ref = nil
	s.page = ref.cell.Page()
	if s.page == nil {
		s.page, err = s.layer.readPageWith(ref, s.scratch.Decode)
		if err != nil {
			return err
		}
	}
	s.ref = ref
	return nil
}
