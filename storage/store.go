// Package storage keeps checksummed values of any size in a data folder. It is the
// only importer of Badger, and knows only bytes.
package storage

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"sync"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/format"
)

// Errors to test for with errors.Is.
var (
	// ErrInUse means that another process holds the folder.
	ErrInUse = errors.New("the data folder is in use by another process")
	// ErrNotFound means that no value has the key.
	ErrNotFound = fault.ErrNotFound
	// ErrDamaged means that stored bytes fail their checksum or are missing.
	ErrDamaged = fault.ErrDamaged
	// ErrNoSpace means that a write was refused because the disk is nearly full.
	ErrNoSpace = fault.ErrNoSpace
)

// baseLevelBytes is the size of the level that fresh tables are merged into. A
// larger one saves an import a pass, but each merge may rewrite all of it.
const baseLevelBytes = 192 << 20

// Options configure a Store.
type Options struct {
	// Memory is about how many bytes to use for writing and merging; by default the least, some 30 MB.
	Memory int64
	// Logger gets the storage engine's warnings. The default is slog.Default().
	Logger *slog.Logger
}

// Store is an open data folder. It is safe for concurrent use.
type Store struct {
	dir  string
	db   *badger.DB
	lock io.Closer
	// gate keeps commits waiting while a prefix is dropped; Badger would fail them.
	gate sync.RWMutex
}

// Open opens a data folder, creating it if need be.
func Open(dir string, opts Options) (*Store, error) {
	if err := checkFormat(dir); err != nil {
		return nil, err
	}
	undoInterruptedSwap(dir)
	engine := filepath.Join(dir, format.EngineFolder)
	config := badgerOptions(engine, opts)
	// Opening writes out what the last run left in its buffers.
	if err := disk.RoomToWork(dir, 2*config.MemTableSize); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(engine, 0o700); err != nil {
		return nil, err
	}
	lock, err := disk.Lock(engine)
	if errors.Is(err, disk.ErrLocked) {
		return nil, fmt.Errorf("%s: %w", dir, ErrInUse)
	}
	if err != nil {
		return nil, err
	}
	db, err := badger.Open(config)
	// A crash can leave an empty log file, on which Open fails once while giving it a size.
	for tries := 0; err != nil && tries < 3; tries++ {
		db, err = badger.Open(config)
	}
	if err != nil {
		_ = lock.Close()
		return nil, fmt.Errorf("opening %s: %w", dir, err)
	}
	disk.SweepScratch(dir)
	return &Store{dir: dir, db: db, lock: lock}, nil
}

func badgerOptions(dir string, opts Options) badger.Options {
	config := badger.DefaultOptions(dir)
	config.SyncWrites = true
	// Badger tells that a folder is held only in an error's text, so Open takes the lock.
	config.BypassLockGuard = true
	config.DetectConflicts = false
	config.MetricsEnabled = false
	config.Logger = engineLog{cmp.Or(opts.Logger, slog.Default())}
	// Callers compress and cache what they store.
	config.Compression = options.None
	config.BlockCacheSize = 0
	// Chunks carry their own checksums. Were Badger to test its blocks' as well, a
	// merge would take a failing block for the table's end, and lose all that follows.
	config.ChecksumVerificationMode = options.NoVerification
	// Chunks keep every value in the tree, so the value log stays empty and needs no collecting.
	config.ValueThreshold = 2 * chunkSize
	config.ValueLogFileSize = 1 << 20
	// Small tables bound the room that background work needs: see package disk.
	config.MemTableSize = min(max(opts.Memory/8, 4<<20), 8<<20)
	config.BaseLevelSize = baseLevelBytes
	config.NumMemtables = 1
	config.NumCompactors = 2
	config.NumLevelZeroTables = 2
	// A merge builds up to a dozen tables at once, each in a buffer of twice its size.
	config.BaseTableSize = min(max(opts.Memory/32, 1<<20), 8<<20)
	config.TableSizeMultiplier = 1
	// A value that outgrows its block takes that buffer's space several times over.
	config.BlockSize = 128 << 10
	if opts.Memory < 128<<20 {
		// Four waiting tables may be merged with each other, in a buffer of 256 MB.
		config.NumLevelZeroTablesStall = 3
	}
	return config
}

// Close flushes and releases the folder.
func (s *Store) Close() error {
	err := s.db.Close()
	_ = s.lock.Close() // It fails only if it is closed already.
	return err
}

// engineLog passes on Badger's warnings and drops its running commentary.
type engineLog struct{ *slog.Logger }

func (l engineLog) Errorf(format string, args ...any) {
	l.Error("storage", "message", fmt.Sprintf(format, args...))
}

func (l engineLog) Warningf(format string, args ...any) {
	l.Warn("storage", "message", fmt.Sprintf(format, args...))
}

func (engineLog) Infof(string, ...any)  {}
func (engineLog) Debugf(string, ...any) {}

func writeSynced(path string, data []byte) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, file.Sync(), file.Close())
}
