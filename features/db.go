// Package features is Plat's engine: collections of features on disk, an R-tree
// for each in memory, and the queries and joins over them.
//
// Reads go through a [Snapshot], which holds no lock and never changes. Writes
// go through [DB]; each is durable and visible before it returns.
package features

import (
	"cmp"
	"log/slog"
	"sync"
	"sync/atomic"

	"plat/features/internal/journal"
	"plat/internal/store/page"
	"plat/storage"
)

const defaultMemory = 1 << 30

// Options configure a DB.
type Options struct {
	// Memory is the bytes for indexes, caches and import buffers, 1 GiB by default.
	// The indexes take about 64 bytes a feature even if that is more.
	Memory int64
	// Logger gets what goes wrong in the background. The default is slog.Default().
	Logger *slog.Logger
}

// DB is an open data folder. It is safe for concurrent use.
type DB struct {
	dir   string
	store *storage.Store
	// journal is for commitLoop alone, once the folder is open.
	journal *journal.Journal
	cache   *page.Cache
	log     *slog.Logger
	// sortBudget is the bytes of features that an import holds before it spills them.
	sortBudget int
	memory     int64
	importing  atomic.Int64

	current        atomic.Pointer[state]
	lastGeneration atomic.Uint64
	locks          nameLocks
	requests       chan *request
	watchers       watchers
	reclaimer      reclaimer
	// broken is set when a write failed partway, and memory may no longer match the disk.
	broken atomic.Pointer[error]

	closing    chan struct{}
	background sync.WaitGroup
	close      func() error
}

// Open opens a data folder, creating it if need be, and builds its indexes.
// If another process holds the folder, the error is [storage.ErrInUse].
func Open(dir string, options Options) (*DB, error) {
	memory, log := cmp.Or(options.Memory, defaultMemory), cmp.Or(options.Logger, slog.Default())
	store, err := storage.Open(dir, storage.Options{Memory: memory / 8, Logger: log})
	if err != nil {
		return nil, err
	}
	db := &DB{
		dir: dir, store: store, log: log,
		cache: new(page.Cache), memory: memory, sortBudget: int(min(memory/4, 136<<20)),
		requests: make(chan *request), closing: make(chan struct{}),
	}
	if db.journal, err = journal.Open(dir); err != nil {
		_ = store.Close()
		return nil, err
	}
	if err := db.load(); err != nil {
		db.journal.Close()
		_ = store.Close()
		return nil, err
	}
	db.fitCache()
	db.background.Go(db.commitLoop)
	db.background.Go(db.reclaimLoop)
	db.close = sync.OnceValue(func() error {
		close(db.closing)
		db.background.Wait()
		db.reclaim()
		db.journal.Close()
		return store.Close()
	})
	return db, nil
}

// Failure returns nil, unless the disk has failed a write. Then every write fails until the folder is opened again.
func (db *DB) Failure() error {
	if err := db.broken.Load(); err != nil {
		return *err
	}
	return nil
}

// Close releases the folder. Finish every call and close every snapshot first.
func (db *DB) Close() error { return db.close() }
