package tiles

import (
	"container/list"
	"context"
	"errors"
	"fmt"
	"image/color"
	"slices"
	"strings"
	"sync"

	"plat/internal/geometry/derive"
)

// entryOverhead is about what an entry takes besides its data and key.
const entryOverhead = 512

// cache keeps tiles, least recently used out first, and draws each only once at a time.
//
// An entry is listed before its drawing takes a snapshot. A write that the
// snapshot misses therefore finds the entry and removes it, and the result goes
// only to those who asked before that write was acknowledged.
type cache struct {
	mu          sync.Mutex
	limit, used int64
	entries     map[key]*entry
	// byPlace finds a collection's entries by zoom and position.
	byPlace map[string]*places
	recent  list.List
}

type places [MaxZoom + 1]map[position][]*entry

func (p *places) add(e *entry) {
	if p[e.z] == nil {
		p[e.z] = map[position][]*entry{}
	}
	p[e.z][e.position] = append(p[e.z][e.position], e)
}

func (p *places) remove(e *entry) {
	zoom := p[e.z]
	rest := slices.DeleteFunc(zoom[e.position], func(other *entry) bool { return other == e })
	if len(rest) == 0 {
		delete(zoom, e.position)
		return
	}
	zoom[e.position] = rest
}

func (p *places) empty() bool {
	for _, zoom := range p {
		if len(zoom) > 0 {
			return false
		}
	}
	return true
}

type position struct{ x, y int }

type key struct {
	position
	z      int
	format Format
	form   derive.Form
	// layers holds the collections and any options.
	layers string
}

type entry struct {
	key
	collections []string
	// done is closed once tile or err is set.
	done chan struct{}
	tile *Tile
	err  error
	// element is nil until the entry has a tile and counts toward the limit.
	element *list.Element
}

func newCache(limit int64) *cache {
	return &cache{limit: limit, entries: map[key]*entry{}, byPlace: map[string]*places{}}
}

func keyOf(r *Request) key {
	k := key{position: position{r.X, r.Y}, z: r.Z, format: r.Format, form: r.form()}
	k.layers = strings.Join(r.Collections, ",")
	if r.Filter != "" || r.Properties != nil || r.Color != (color.NRGBA{}) {
		k.layers = fmt.Sprintf("%q %q %#v %v", r.Collections, r.Filter, r.Properties, r.Color)
	}
	return k
}

func (e *entry) bytes() int64 { return int64(cap(e.tile.Data)+len(e.layers)) + entryOverhead }

var errAbandoned = errors.New("drawing the tile failed")

// get returns the tile, and whether another call drew it.
func (c *cache) get(ctx context.Context, request *Request, draw func() (*Tile, error)) (*Tile, bool, error) {
	k := keyOf(request)
	for {
		e, tile, mine := c.find(k, request.Collections)
		if tile != nil {
			return tile, true, nil
		}
		if mine {
			defer c.finish(e)
			e.tile, e.err = draw()
			return e.tile, false, e.err
		}
		select {
		case <-e.done:
		case <-ctx.Done():
			return nil, false, ctx.Err()
		}
		// If the drawer's own client left, another takes over.
		if !errors.Is(e.err, context.Canceled) {
			return e.tile, true, e.err
		}
	}
}

// find returns a finished tile, or an entry to wait for, or a new one that the caller must finish.
func (c *cache) find(k key, collections []string) (e *entry, tile *Tile, mine bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if known := c.entries[k]; known != nil {
		if known.element == nil {
			return known, nil, false
		}
		c.recent.MoveToFront(known.element)
		return known, known.tile, false
	}
	e = &entry{key: k, collections: slices.Clone(collections), done: make(chan struct{}), err: errAbandoned}
	if c.entries == nil {
		return e, nil, true
	}
	c.entries[k] = e
	for _, name := range e.collections {
		if c.byPlace[name] == nil {
			c.byPlace[name] = new(places)
		}
		c.byPlace[name].add(e)
	}
	return e, nil, true
}

func (c *cache) finish(e *entry) {
	c.mu.Lock()
	defer c.mu.Unlock()
	close(e.done)
	if e.err != nil {
		c.remove(e)
	} else if c.entries[e.key] == e {
		e.element = c.recent.PushFront(e)
		c.used += e.bytes()
	}
	for c.used > c.limit {
		c.remove(c.recent.Back().Value.(*entry))
	}
}

func (c *cache) remove(e *entry) {
	if c.entries[e.key] != e {
		return
	}
	delete(c.entries, e.key)
	if e.element != nil {
		c.recent.Remove(e.element)
		c.used -= e.bytes()
	}
	for _, name := range e.collections {
		all := c.byPlace[name]
		if all == nil {
			continue // The name was given twice.
		}
		all.remove(e)
		if all.empty() {
			delete(c.byPlace, name)
		}
	}
}

// disable empties the cache for good.
func (c *cache) disable() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries = nil
	c.byPlace = nil
	c.used = 0
	c.recent.Init()
}
