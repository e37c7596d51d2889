package features

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"plat/internal/store/disk"
	"plat/internal/store/page"
	"plat/storage"
)

const (
	reclaimInterval = 500 * time.Millisecond
	// compactAbove is the least deleted data, in bytes, that is worth a compaction.
	compactAbove = 1 << 20
	// dropAbove is the least size of a generation that is worth a drop. That frees its
	// space at once, but keeps reads waiting while it rewrites other collections' pages.
	dropAbove = 16 << 20
)

// garbage is what a commit made obsolete.
type garbage struct {
	keys        [][]byte
	cells       []*page.Cell
	generations []uint64
	// small lists the generations to delete key by key.
	small []uint64
	// bytes is the stored size of the keys' pages and the small generations.
	bytes int
}

func (g *garbage) add(more garbage) {
	g.keys, g.cells = append(g.keys, more.keys...), append(g.cells, more.cells...)
	g.generations, g.bytes = append(g.generations, more.generations...), g.bytes+more.bytes
	g.small = append(g.small, more.small...)
}

func (g *garbage) addPage(of *generation, ref *pageRef) {
	if ref.revision == 0 {
		return // It was never stored.
	}
	g.add(garbage{keys: of.pageKeys(ref.number, ref.revision), cells: []*page.Cell{&ref.cell}, bytes: ref.bytes})
}

func (g *garbage) addCollection(c *Collection) {
	bytes := 0
	for ref := range c.pages.all {
		g.cells, bytes = append(g.cells, &ref.cell), bytes+ref.bytes
	}
	if bytes < dropAbove && c.damage == nil {
		g.small, g.bytes = append(g.small, c.number), g.bytes+bytes
	} else {
		g.generations = append(g.generations, c.number)
	}
}

// reclaimer holds garbage until no snapshot from before its commit is open.
type reclaimer struct {
	mu sync.Mutex
	// waiting is in commit order.
	waiting []retired
	// ready is free to delete.
	ready garbage
	// uncompacted is the bytes deleted since the last compaction. Only reclaim uses it.
	uncompacted int
}

type retired struct {
	readers *atomic.Int64
	garbage
}

// retire takes what the state with those readers was the last to use. With no
// readers, the garbage was never published.
func (r *reclaimer) retire(readers *atomic.Int64, g garbage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if readers == nil {
		r.ready.add(g)
	} else {
		r.waiting = append(r.waiting, retired{readers, g})
	}
}

// takeReady returns the garbage that no snapshot can reach.
func (r *reclaimer) takeReady() garbage {
	r.mu.Lock()
	defer r.mu.Unlock()
	free := 0
	for ; free < len(r.waiting) && r.waiting[free].readers.Load() == 0; free++ {
		r.ready.add(r.waiting[free].garbage)
	}
	r.waiting = slices.Delete(r.waiting, 0, free)
	ready := r.ready
	r.ready = garbage{}
	return ready
}

func (db *DB) reclaimLoop() {
	ticks := time.NewTicker(reclaimInterval)
	defer ticks.Stop()
	for {
		select {
		case <-ticks.C:
			db.reclaim()
		case <-db.closing:
			return
		}
	}
}

// reclaim frees what it can, and keeps for the next round what it cannot.
func (db *DB) reclaim() {
	g := db.reclaimer.takeReady()
	for _, cell := range g.cells {
		db.cache.Forget(cell)
	}
	g.cells = nil
	err := db.deleteGarbage(g)
	if err != nil {
		db.reclaimer.retire(nil, g)
	} else if db.reclaimer.uncompacted += g.bytes; g.bytes == 0 && db.worthCompacting() {
		// Only in a lull: while edits flow, they push the deleted pages out themselves.
		if err = db.store.Compact(); err == nil {
			db.reclaimer.uncompacted = 0
		}
	}
	if err != nil && !errors.Is(err, ErrNoSpace) {
		db.log.Warn("cannot free disk space", "error", err)
	}
}

func (db *DB) deleteGarbage(g garbage) error {
	for _, number := range g.small {
		// Only a drop is sure to free space on a full disk, and to take damaged files with it.
		if keys, err := db.soundKeys(number); err != nil || disk.RoomToAdd(db.dir, dropAbove) != nil {
			g.generations = append(g.generations, number)
		} else {
			g.keys = append(g.keys, keys...)
		}
	}
	if err := db.deleteKeys(g.keys); err != nil || len(g.generations) == 0 {
		return err
	}
	var prefixes [][]byte
	for _, number := range g.generations {
		prefixes = append(prefixes, generationKey(number))
	}
	return db.store.Drop(prefixes...)
}

// soundKeys lists a generation's keys, and fails if any value is damaged.
func (db *DB) soundKeys(generation uint64) (keys [][]byte, err error) {
	err = db.store.Scan(generationKey(generation), func(key []byte, value func() ([]byte, error)) error {
		keys = append(keys, slices.Clone(key))
		_, err := value()
		return err
	})
	return keys, err
}

// worthCompacting weighs the space to gain against the live data that may be rewritten.
func (db *DB) worthCompacting() bool {
	if db.reclaimer.uncompacted < compactAbove {
		return false
	}
	live := 0
	for _, c := range db.current.Load().collections {
		for ref := range c.pages.all {
			live += ref.bytes
		}
	}
	return db.reclaimer.uncompacted > live/4
}

func (db *DB) deleteKeys(keys [][]byte) error {
	// In small commits, so that a write never waits long behind them.
	for some := range slices.Chunk(keys, 512) {
		var batch storage.Batch
		for _, key := range some {
			batch.Delete(key)
		}
		if err := db.store.Commit(&batch); err != nil {
			return err
		}
	}
	return nil
}
