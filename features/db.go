// Package features is Plat's engine: collections of features on disk, a spatial
// index for each in memory, and the queries and joins over them.
//
// Reads go through a [Snapshot], which holds no lock and never changes. Writes
// go through [DB]; each is durable and visible before it returns.
package features

import (
	"cmp"
	"errors"
	"log/slog"
	"sync"

	"plat/features/internal/cluster"
	"plat/features/internal/commit"
	"plat/features/internal/layer"
	"plat/features/internal/lookup"
	"plat/internal/store/kv"
)

const defaultMemory = 1 << 30

// Options configure a DB.
type Options struct {
	// Memory is the bytes for indexes, caches and import buffers, 1 GiB by default.
	// The spatial indexes take about 64 bytes a feature even if that is more.
	Memory int64
	// Logger gets what goes wrong in the background. The default is slog.Default().
	Logger *slog.Logger
	// ReadOnly changes nothing in the folder, which must exist, and so needs no free space. Every write fails.
	ReadOnly bool
	// Cluster, unless nil, makes the database a node of a cluster.
	Cluster *ClusterOptions
}

// DB is an open data folder. It is safe for concurrent use.
type DB struct {
	dir       string
	backing   *layer.Backing
	committer *commit.Committer
	indexes   *lookup.Cache
	// node is nil unless the database is in a cluster.
	node  *cluster.Node
	close func() error
}

// Open opens a data folder, creating it if need be, and builds its indexes.
// If another process holds the folder, the error is [plat/storage.ErrInUse].
// If part of it is missing, the error is [ErrDamaged]; see [Salvage].
func Open(dir string, options Options) (*DB, error) {
	memory := cmp.Or(options.Memory, defaultMemory)
	log := cmp.Or(options.Logger, slog.Default())
	store, err := kv.Open(dir, kv.Options{Memory: memory / 8, Logger: log, ReadOnly: options.ReadOnly})
	if err != nil {
		return nil, err
	}
	backing := &layer.Backing{Store: store, Memory: layer.NewMemory(memory), Replica: options.Cluster != nil}
	committer, err := commit.Open(dir, backing, log, options.ReadOnly)
	if err != nil {
		_ = store.Close()
		return nil, err
	}
	db := &DB{dir: dir, backing: backing, committer: committer, indexes: lookup.NewCache(backing.Memory)}
	stopTending := func() {}
	if !options.ReadOnly {
		stopTending = db.startTending(log)
	}
	db.close = sync.OnceValue(func() error {
		if db.node != nil {
			db.node.Close()
		}
		stopTending()
		committer.Close()
		return store.Close()
	})
	if options.Cluster != nil {
		if err := db.startNode(options.Cluster, log); err != nil {
			return nil, errors.Join(err, db.Close())
		}
	}
	return db, nil
}

// Failure returns nil, unless the disk has failed a write. Then every write fails until the folder is opened again.
func (db *DB) Failure() error { return db.committer.Failure() }

// CheckFiles reads the whole data folder, for damage that belongs to no one collection.
func (db *DB) CheckFiles() error { return db.backing.Store.Verify() }

// Close releases the folder. Finish every call and close every snapshot first.
func (db *DB) Close() error { return db.close() }
