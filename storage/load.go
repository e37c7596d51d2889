package storage

import (
	"bytes"
	"errors"
	"os"

	"plat/internal/store/disk"
	"plat/storage/internal/atrest"
)

var errUnordered = errors.New("a load may only set keys, in rising order")

// Loader stores a large run of new keys, writing each once where commits would write it three
// times or more. Nobody else may write those keys until it has finished. It is for one goroutine at a time.
type Loader struct {
	store *Store
	// pending has the writes that are not yet in a table.
	pending Batch
	lastKey []byte
	staged  []atrest.Staged
	// version is 0 until a table is staged. tableBytes then counts the store's tables and the staged ones.
	version    uint64
	tableBytes int64
}

// Load starts a load. The caller must Close it.
func (s *Store) Load() *Loader { return &Loader{store: s} }

// Add takes a batch that only sets keys, each above all those before.
func (l *Loader) Add(b *Batch) error {
	for _, w := range b.writes {
		if w.value == nil || bytes.Compare(w.key, l.lastKey) <= 0 {
			return errUnordered
		}
		l.lastKey = w.key
		l.pending.add(w)
		if int64(l.pending.bytes) < tableBytes(l.store.options) {
			continue
		}
		if err := l.stage(); err != nil {
			return disk.Explain(err)
		}
	}
	return nil
}

// stage turns the pending writes into a table.
func (l *Loader) stage() error {
	if l.version == 0 {
		if err := l.takeVersion(); err != nil {
			return err
		}
	}
	if err := disk.RoomToAdd(l.store.dir, int64(l.pending.bytes), l.tableBytes); err != nil {
		return err
	}
	l.tableBytes += int64(l.pending.bytes)
	entries := make([]atrest.Entry, len(l.pending.writes))
	for i, w := range l.pending.writes {
		entries[i] = atrest.Entry{Key: w.key, Value: w.value, Version: l.version}
	}
	l.pending = Batch{}
	staged, err := atrest.Stage(disk.ScratchPath(l.store.dir), entries)
	l.staged = append(l.staged, staged)
	return err
}

// takeVersion finds one above that of any earlier deletion of the keys.
func (l *Loader) takeVersion() error {
	s := l.store
	if err := s.commitMarker(); err != nil {
		return err
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.ready(); err != nil {
		return err
	}
	l.version = s.expected.Acknowledged
	l.tableBytes = s.size().TableBytes
	return nil
}

func (s *Store) commitMarker() error {
	var b Batch
	b.add(marker)
	return s.Commit(&b)
}

// Finish makes all that was added durable. After an error, any part of it may be stored.
func (l *Loader) Finish() error {
	s := l.store
	if len(l.staged) == 0 {
		return s.Commit(&l.pending)
	}
	if len(l.pending.writes) > 0 {
		if err := l.stage(); err != nil {
			return disk.Explain(err)
		}
	}
	err := s.atRest(func(view *atrest.View) error { return view.Adopt(l.staged, l.version) })
	if errors.Is(err, atrest.ErrNoPlace) {
		return l.commitStaged()
	}
	if err != nil {
		return err
	}
	// Were the manifest cut before its new record, the tables would pass for
	// a crash's leftovers. A later record, of a newer table, makes that loss show.
	if err := s.commitMarker(); err != nil {
		return err
	}
	return s.atRest(func(*atrest.View) error { return nil })
}

// commitStaged is the slow way, for keys that lie amid stored ones.
func (l *Loader) commitStaged() error {
	commit := func(entries []atrest.Entry) error {
		var b Batch
		for _, e := range entries {
			b.add(write{key: e.Key, value: bytes.Clone(e.Value)})
		}
		return l.store.Commit(&b)
	}
	for _, each := range l.staged {
		if err := each.Read(commit); err != nil {
			return disk.Explain(err)
		}
		_ = os.Remove(each.Path) // Close tries again.
	}
	return nil
}

// Close removes the files of a load that has not finished.
func (l *Loader) Close() {
	for _, each := range l.staged {
		_ = os.Remove(each.Path) // The next Open sweeps up what is left.
	}
	l.staged = nil
}
