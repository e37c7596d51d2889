package page

import (
	"sync"
	"sync/atomic"
)

// Cache bounds the bytes of decoded pages, with what has been derived from them.
//
// Each stored page has a Cell that points straight at its decoded form, so a
// hit, of which a join has millions, is one atomic load. Eviction is by the clock rule.
type Cache struct {
	mu          sync.Mutex
	limit, used int64
	// hand is the next cell to consider, in a ring of the cells that hold a page.
	hand *Cell
}

// Cell is one page's place in a cache. The zero value is empty.
type Cell struct {
	page   atomic.Pointer[Page]
	recent atomic.Bool
	// loading lets one of several readers decode a missing page.
	loading sync.Mutex

	cache *Cache
	// These are guarded by the cache's lock.
	bytes      int64
	prev, next *Cell
}

// SetLimit sets the most bytes to hold, and evicts down to it. The newest page stays even if it is larger.
func (c *Cache) SetLimit(limit int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.limit = limit
	if c.hand != nil {
		c.grow(c.hand.prev, 0)
	}
}

// Page returns the cell's page, or nil if it must be loaded.
func (cell *Cell) Page() *Page {
	p := cell.page.Load()
	if p != nil && !cell.recent.Load() {
		cell.recent.Store(true)
	}
	return p
}

// Load fills the cell from read, unless another caller just has.
func (c *Cache) Load(cell *Cell, read func() (*Page, error)) (*Page, error) {
	cell.loading.Lock()
	defer cell.loading.Unlock()
	if p := cell.Page(); p != nil {
		return p, nil
	}
	p, err := read()
	if err != nil {
		return nil, err
	}
	p.cell = cell
	if cell.cache == nil {
		cell.cache = c
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.link(cell)
	cell.page.Store(p)
	c.grow(cell, p.bytes())
	return p, nil
}

// Forget empties a cell whose page will not be wanted again.
func (c *Cache) Forget(cell *Cell) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if cell.next != nil {
		c.evict(cell)
	}
}

// link puts a cell in the ring, as the last that the hand will reach.
func (c *Cache) link(cell *Cell) {
	if c.hand == nil {
		cell.prev, cell.next = cell, cell
		c.hand = cell
		return
	}
	cell.prev, cell.next = c.hand.prev, c.hand
	cell.prev.next = cell
	cell.next.prev = cell
}

// charge counts what has been derived from p, if p is still cached.
func (p *Page) charge(bytes int) {
	if p.cell == nil {
		return
	}
	c := p.cell.cache
	c.mu.Lock()
	defer c.mu.Unlock()
	if p.cell.page.Load() == p {
		c.grow(p.cell, bytes)
	}
}

// grow adds to a cell's bytes, and evicts other cells until the cache is within its limit.
func (c *Cache) grow(cell *Cell, bytes int) {
	cell.bytes += int64(bytes)
	c.used += int64(bytes)
	for c.used > c.limit && cell.next != cell {
		switch {
		case c.hand == cell:
			c.hand = c.hand.next
		case c.hand.recent.Load():
			c.hand.recent.Store(false)
			c.hand = c.hand.next
		default:
			c.evict(c.hand)
		}
	}
}

func (c *Cache) evict(cell *Cell) {
	if cell.next == cell {
		c.hand = nil
	} else if c.hand == cell {
		c.hand = cell.next
	}
	cell.prev.next = cell.next
	cell.next.prev = cell.prev
	cell.prev, cell.next = nil, nil
	c.used -= cell.bytes
	cell.bytes = 0
	cell.page.Store(nil)
}
