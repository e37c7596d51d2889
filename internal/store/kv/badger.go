package kv

import (
	"errors"
	"fmt"
	"log/slog"
	"strings"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"plat/internal/fault"
	"plat/internal/store/kv/atrest"
)

const (
	// baseLevelBytes is the size of the level that fresh tables are merged into. Each such merge
	// may rewrite all of it, with a goroutine for every three tables, and so holds up requests.
	baseLevelBytes = 16 << 20
	// The write buffer has a size between these. Small ones bound the room that background work needs.
	leastBufferBytes = 4 << 20
	mostBufferBytes  = 8 << 20
)

// tableBytes is the size of merged tables. A merge builds up to a dozen at once, each in a buffer of twice that.
func tableBytes(opts Options) int64 { return min(max(opts.Memory/32, 1<<20), 8<<20) }

func badgerOptions(dir string, opts Options, present atrest.Size) badger.Options {
	config := badger.DefaultOptions(dir)
	config.SyncWrites = true
	// Badger tells that a folder is held only in an error's text, so Open takes the lock.
	config.BypassLockGuard = true
	config.DetectConflicts = false
	config.MetricsEnabled = false
	config.Logger = engineLog{opts.Logger}
	// Callers compress and cache what they store.
	config.Compression = options.None
	config.BlockCacheSize = 0
	// Chunks carry their own checksums. Were Badger to test its blocks' as well, a
	// merge would take a failing block for the table's end, and lose all that follows.
	config.ChecksumVerificationMode = options.NoVerification
	// Chunks keep every value in the tree, so the value log stays empty and needs no collecting.
	config.ValueThreshold = 2 * chunkSize
	config.ValueLogFileSize = 1 << 20
	config.MemTableSize = min(max(opts.Memory/8, leastBufferBytes), mostBufferBytes)
	if present.LogBytes > leastBufferBytes/4 {
		// Badger ends the process if the log of a run with more memory does not fit its buffer.
		config.MemTableSize = mostBufferBytes
	}
	config.BaseLevelSize = baseLevelBytes
	config.NumMemtables = 1
	config.NumCompactors = 2
	config.NumLevelZeroTables = 2
	config.BaseTableSize = tableBytes(opts)
	config.TableSizeMultiplier = 1
	config.BlockSize = atrest.BlockBytes
	if opts.Memory < 128<<20 {
		// Four waiting tables may be merged with each other, in a buffer of 256 MB.
		config.NumLevelZeroTablesStall = 3
	}
	return config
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

// badgerSource reads from a running Badger.
type badgerSource struct{ db *badger.DB }

func (b badgerSource) Get(key []byte, use func(value []byte) error) (found bool, err error) {
	err = b.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get(key)
		if errors.Is(err, badger.ErrKeyNotFound) {
			return nil
		}
		if err != nil {
			return fault.New(ErrDamaged, "the stored value at key %x cannot be read: %w", key, err)
		}
		found = true
		return item.Value(use)
	})
	return found, err
}

func (b badgerSource) Each(from []byte, visit func(key, value []byte) bool) error {
	return b.db.View(func(txn *badger.Txn) error {
		keys := txn.NewIterator(badger.IteratorOptions{})
		defer keys.Close()
		more := true
		for keys.Seek(from); more && keys.Valid(); keys.Next() {
			item := keys.Item()
			err := item.Value(func(value []byte) error {
				more = visit(item.Key(), value)
				return nil
			})
			if err != nil {
				return fault.New(ErrDamaged, "the stored value at key %x cannot be read: %w", item.Key(), err)
			}
		}
		return nil
	})
}

func (b badgerSource) Verify() error {
	if err := b.db.VerifyChecksum(); err != nil {
		firstLine, _, _ := strings.Cut(err.Error(), "\n")
		return fault.New(ErrDamaged, "a stored table is damaged: %.300s", firstLine)
	}
	return nil
}
