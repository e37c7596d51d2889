// Package lookup keeps indexes that are derived from a collection's features, and so are never stored.
//
// An index is built when a query first needs it, and each query gets it as of its own
// layer. Writes never wait for one: it catches up from the layer's history when it is next used.
package lookup

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"plat/features/internal/layer"
	"plat/internal/fault"
)

// Cache holds the indexes of one data folder. It is safe for concurrent use, and nil has none.
type Cache struct {
	memory *layer.Memory
	// clock orders uses.
	clock atomic.Int64

	mu      sync.RWMutex
	entries map[entryKey]*entry
	bytes   int64
	// settled is the clock at the last Settle.
	settled int64
}

type entryKey struct {
	generation uint64
	// name is a recipe, or an order's key.
	name any
}

type entry struct {
	entryKey
	// deriving admits one goroutine, so that an index is built once however many ask.
	deriving chan struct{}
	latest   atomic.Pointer[version]
	lastUse  atomic.Int64

	// These are guarded by the cache's lock.
	bytes   int64
	pinned  bool
	refusal refusal
}

// version is an index as of one state.
type version struct {
	index   Index
	history layer.History
	// partial is set if the deriving was interrupted. The next to ask goes on from there.
	partial bool
}

// NewCache returns a cache that takes its memory from the account.
func NewCache(memory *layer.Memory) *Cache {
	return &Cache{memory: memory, entries: map[entryKey]*entry{}}
}

// Has reports whether an index has been built, so that Get would be quick.
func (c *Cache) Has(l *layer.Layer, recipe Recipe) bool {
	if c == nil {
		return false
	}
	c.mu.RLock()
	e := c.entries[entryKey{l.Generation(), recipe}]
	c.mu.RUnlock()
	if e == nil {
		return false
	}
	v := e.latest.Load()
	if v == nil || v.partial {
		return false
	}
	_, near := v.history.Between(l.History())
	return near
}

// Get returns a layer's index, building it if need be. It returns nil if that does not fit in memory,
// and [fault.ErrDamaged] if a page cannot be read. Both outcomes are remembered.
func (c *Cache) Get(ctx context.Context, l *layer.Layer, recipe Recipe) (Index, error) {
	return c.Obtain(ctx, l, Order{Key: recipe, Derive: recipe.Derive})
}

// Obtain is Get for an order.
func (c *Cache) Obtain(ctx context.Context, l *layer.Layer, order Order) (Index, error) {
	if c == nil {
		return nil, nil
	}
	e := c.entry(entryKey{l.Generation(), order.Key})
	e.lastUse.Store(c.clock.Add(1))
	if index := e.current(l, order); index != nil {
		return index, nil
	}
	select {
	case e.deriving <- struct{}{}:
		defer func() { <-e.deriving }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if index := e.current(l, order); index != nil {
		return index, nil
	}
	return c.derive(ctx, l, e, order)
}

func (c *Cache) entry(key entryKey) *entry {
	c.mu.RLock()
	e := c.entries[key]
	c.mu.RUnlock()
	if e != nil {
		return e
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries[key] == nil {
		c.entries[key] = &entry{entryKey: key, deriving: make(chan struct{}, 1)}
	}
	return c.entries[key]
}

// current returns the latest index if it is the layer's own and serves the order, and else nil.
func (e *entry) current(l *layer.Layer, order Order) Index {
	v := e.latest.Load()
	if v == nil || v.partial || v.history.End() != l.History().End() {
		return nil
	}
	if order.Serves != nil && !order.Serves(v.index) {
		return nil
	}
	return v.index
}

func (c *Cache) derive(ctx context.Context, l *layer.Layer, e *entry, order Order) (Index, error) {
	job := Job{Layer: l, Limit: c.roomFor(e)}
	refused := c.refusalOf(e, l)
	if refused.damage != nil {
		return nil, refused.damage
	}
	if job.Limit <= 0 || job.Limit < refused.needs {
		return nil, nil
	}
	latest := e.latest.Load()
	// An old snapshot gets its own index, but does not set the others back.
	outdated := latest != nil && l.History().End() < latest.history.End()
	if latest != nil {
		changed, near := latest.history.Between(l.History())
		if near {
			job.From = latest.index
			job.Changed = changed
		} else if outdated {
			return nil, nil
		}
	}
	index, err := order.Derive(ctx, job)
	if tooLarge, ok := errors.AsType[*TooLargeError](err); ok {
		if !outdated {
			c.refuse(e, l, refusal{needs: tooLarge.Bytes})
		}
		return nil, nil
	}
	if errors.Is(err, fault.ErrDamaged) && !outdated {
		c.refuse(e, l, refusal{damage: err})
		return nil, err
	}
	if index != nil && !outdated {
		c.keep(e, &version{index: index, history: l.History(), partial: err != nil})
	}
	if err != nil {
		return nil, err
	}
	return index, nil
}

// roomFor returns what an entry could have if all that may be evicted were.
func (c *Cache) roomFor(e *entry) int64 {
	c.mu.RLock()
	defer c.mu.RUnlock()
	room := c.memory.RoomForIndexes()
	for _, other := range c.entries {
		if other.pinned && other != e {
			room -= other.bytes
		}
	}
	return room
}

func (c *Cache) keep(e *entry, v *version) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries[e.entryKey] != e {
		return // It was forgotten meanwhile.
	}
	e.latest.Store(v)
	e.refusal = refusal{}
	c.charge(e, v.index.Bytes())
	c.evict()
}

// The methods from here on need the lock, unless they take it.

func (c *Cache) charge(e *entry, bytes int64) {
	c.bytes += bytes - e.bytes
	e.bytes = bytes
	c.memory.SetIndexes(c.bytes)
}

func (c *Cache) empty(e *entry) {
	e.latest.Store(nil)
	c.charge(e, 0)
}

// evict empties the least recently used entries until the rest fit.
func (c *Cache) evict() {
	room := c.memory.RoomForIndexes()
	if c.bytes <= room {
		return
	}
	var loose []*entry
	for _, e := range c.entries {
		if !e.pinned && e.bytes > 0 {
			loose = append(loose, e)
		}
	}
	slices.SortFunc(loose, func(a, b *entry) int { return cmp.Compare(a.lastUse.Load(), b.lastUse.Load()) })
	for _, e := range loose {
		if c.bytes <= room {
			return
		}
		c.empty(e)
	}
}

// isSpent reports whether an entry holds nothing of use, and has not been asked for since the last Settle.
func (c *Cache) isSpent(e *entry) bool {
	idle := len(e.deriving) == 0 && e.lastUse.Load() <= c.settled
	empty := e.latest.Load() == nil && time.Since(e.refusal.when) > refusalLife
	return idle && empty && !e.pinned
}

// Settle forgets spent entries and the indexes of generations that are not live, pins those that a live one
// lists, and evicts what no longer fits. Pinned indexes are never evicted.
func (c *Cache) Settle(live map[uint64][]Recipe) {
	for generation, recipes := range live {
		for _, recipe := range recipes {
			c.entry(entryKey{generation, recipe})
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for key, e := range c.entries {
		recipes, isLive := live[key.generation]
		e.pinned = slices.ContainsFunc(recipes, func(r Recipe) bool { return r == key.name })
		if !isLive || c.isSpent(e) {
			c.empty(e)
			delete(c.entries, key)
		}
	}
	c.settled = c.clock.Load()
	c.evict()
}
