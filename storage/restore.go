package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"plat/internal/fault"
	"plat/internal/store/backup"
	"plat/internal/store/disk"
	"plat/internal/store/format"
	"plat/internal/store/kv"
)

// ErrNotEmpty means that a restore would have replaced data.
var ErrNotEmpty = errors.New("the data folder already holds data")

// restoreBatchBytes is how much a restore writes with one commit.
const restoreBatchBytes = 4 << 20

// RestoreOptions adjust a Restore.
type RestoreOptions struct {
	// Replace allows the folder to hold data, which is then deleted.
	Replace bool
}

// Restore makes a data folder of a backup. Unless the whole backup is sound and
// no process holds the folder, it changes nothing.
func Restore(ctx context.Context, dir string, from io.Reader, options RestoreOptions) error {
	records, err := backup.NewReader(from)
	if err != nil {
		return err
	}
	release, err := claim(dir, options.Replace)
	if err != nil {
		return err
	}
	_, missing := os.Stat(dir)
	staging := filepath.Join(dir, format.StagingFolder)
	defer func() {
		_ = os.RemoveAll(staging)
		if missing != nil {
			_ = os.Remove(dir) // It stays unless it is empty.
		}
	}()
	err = fill(ctx, staging, records)
	release()
	if err != nil {
		return err
	}
	// Once more, since the folder may have been new and so not held.
	release, err = claim(dir, options.Replace)
	if err != nil {
		return err
	}
	release()
	return swapIn(dir, staging)
}

// claim holds a folder that has been used, if it may be replaced.
func claim(dir string, replace bool) (release func(), err error) {
	if err := format.FinishRestore(dir); err != nil {
		return nil, err
	}
	if !kv.IsUsed(filepath.Join(dir, format.EngineFolder)) {
		return func() {}, nil
	}
	store, err := Open(dir, Options{ReadOnly: true})
	switch {
	case errors.Is(err, ErrInUse) || errors.Is(err, fault.ErrUnavailable) || errors.Is(err, format.ErrNewer):
		return nil, err
	case err != nil && replace:
		return func() {}, nil // That it cannot be opened is why it is being restored.
	case err != nil:
		return nil, fmt.Errorf("%s: %w", dir, ErrNotEmpty)
	}
	release = func() { _ = store.Close() }
	if key, err := store.Next(nil); !replace && (key != nil || err != nil) {
		release()
		return nil, fmt.Errorf("%s: %w", dir, ErrNotEmpty)
	}
	return release, nil
}

func fill(ctx context.Context, dir string, records *backup.Reader) (err error) {
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	store, err := Open(dir, Options{Memory: 128 << 20})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	batch := new(Batch)
	for {
		key, value, err := records.Next()
		if err != nil {
			return err
		}
		if len(key) == 0 {
			return store.Commit(batch)
		}
		batch.Set(key, value)
		if batch.Size() <= restoreBatchBytes {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := store.Commit(batch); err != nil {
			return err
		}
		batch = new(Batch)
	}
}

// swapIn moves the version first, so that no older release opens the new data.
func swapIn(dir, staging string) error {
	version := filepath.Join(dir, format.VersionFile)
	if err := disk.Rename(filepath.Join(staging, format.VersionFile), version); err != nil {
		return err
	}
	if err := disk.SyncFolder(staging); err != nil {
		return err
	}
	engine := filepath.Join(dir, format.EngineFolder)
	former := filepath.Join(dir, format.FormerFolder)
	if err := disk.Rename(engine, former); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	if err := disk.Rename(filepath.Join(staging, format.EngineFolder), engine); err != nil {
		return err
	}
	return os.RemoveAll(former)
}
