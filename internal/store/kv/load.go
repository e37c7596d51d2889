package kv

import (
	"bytes"
	"errors"
	"os"
	"slices"

	"golang.org/x/sync/errgroup"

	"plat/internal/store/disk"
	"plat/internal/store/kv/atrest"
)

var errUnordered = errors.New("a load may only set keys, in rising order")

// Loader stores a large run of new keys, writing each once where commits would write it three
// times or more. Nobody else may write those keys until it has finished. It is for one goroutine at a time.
type Loader struct {
	store *Store
	// The keys of last all lie above those of first.
	first, last keyRun
	// staging writes one table while the next is gathered. Until it is waited for, it owns stager and the runs' tables.
	staging errgroup.Group
	stager  atrest.Stager
	// version is 0 until a table is staged. tableBytes then counts the store's tables and the staged ones.
	version    uint64
	tableBytes int64
}

// keyRun is writes in rising order.
type keyRun struct {
	lowest, highest []byte
	tables          []atrest.Staged
	// pending has the writes that are not yet in a table.
	pending Batch
}

// Load starts a load. The caller must Close it.
func (s *Store) Load() *Loader { return &Loader{store: s} }

// Add takes a batch that only sets keys, each above all those before.
func (l *Loader) Add(b *Batch) error { return l.add(&l.first, b) }

// AddLast is Add for a second run of keys, which lie above all that Add is ever given.
func (l *Loader) AddLast(b *Batch) error { return l.add(&l.last, b) }

func (l *Loader) add(run *keyRun, b *Batch) error {
	for _, w := range b.writes {
		if w.value == nil || bytes.Compare(w.key, run.highest) <= 0 {
			return errUnordered
		}
		run.highest = w.key
		if run.lowest == nil {
			run.lowest = w.key
		}
		if l.last.lowest != nil && bytes.Compare(l.first.highest, l.last.lowest) >= 0 {
			return errUnordered
		}
		run.pending.add(w)
		if int64(run.pending.bytes) < tableBytes(l.store.options) {
			continue
		}
		if err := l.stage(run); err != nil {
			return disk.Explain(err)
		}
	}
	return nil
}

// stage starts to turn a run's pending writes into a table, once the table before is written.
func (l *Loader) stage(run *keyRun) error {
	if err := l.staging.Wait(); err != nil {
		return err
	}
	if l.version == 0 {
		if err := l.takeVersion(); err != nil {
			return err
		}
	}
	if err := disk.RoomToAdd(l.store.dir, int64(run.pending.bytes), l.tableBytes); err != nil {
		return err
	}
	l.tableBytes += int64(run.pending.bytes)
	entries := make([]atrest.Entry, len(run.pending.writes))
	for i, w := range run.pending.writes {
		entries[i] = atrest.Entry{Key: w.key, Value: w.value, Version: l.version}
	}
	run.pending = Batch{}
	l.staging.Go(func() error {
		staged, err := l.stager.Stage(disk.ScratchPath(l.store.dir), entries)
		run.tables = append(run.tables, staged)
		return err
	})
	return nil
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
	if l.version == 0 && int64(l.first.pending.bytes+l.last.pending.bytes) < tableBytes(s.options) {
		for _, w := range l.last.pending.writes {
			l.first.pending.add(w)
		}
		return s.Commit(&l.first.pending)
	}
	if err := l.stageRest(); err != nil {
		return disk.Explain(err)
	}
	err := s.atRest(func(view *atrest.View) error { return view.Adopt(l.staged(), l.version) })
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

// stageRest returns once every write is in a table.
func (l *Loader) stageRest() error {
	for _, run := range [...]*keyRun{&l.first, &l.last} {
		if len(run.pending.writes) == 0 {
			continue
		}
		if err := l.stage(run); err != nil {
			return err
		}
	}
	return l.staging.Wait()
}

// staged lists the tables in the order of their keys.
func (l *Loader) staged() []atrest.Staged { return slices.Concat(l.first.tables, l.last.tables) }

// commitStaged is the slow way, for keys that lie amid stored ones.
func (l *Loader) commitStaged() error {
	commit := func(entries []atrest.Entry) error {
		var b Batch
		for _, e := range entries {
			b.add(write{key: e.Key, value: bytes.Clone(e.Value)})
		}
		return l.store.Commit(&b)
	}
	for _, each := range l.staged() {
		if err := each.Read(commit); err != nil {
			return disk.Explain(err)
		}
		_ = os.Remove(each.Path) // Close tries again.
	}
	return nil
}

// Close removes the files of a load that has not finished.
func (l *Loader) Close() {
	_ = l.staging.Wait() // Nobody will read the table.
	l.stager.Close()
	for _, each := range l.staged() {
		_ = os.Remove(each.Path) // The next Open sweeps up what is left.
	}
	l.first.tables = nil
	l.last.tables = nil
}
