package features

import (
	"maps"
	"slices"
	"sync/atomic"

	"plat/internal/fault"
)

// state is the whole database at one moment. It never changes once published.
type state struct {
	sequence    uint64
	collections map[string]*Collection
	// readers counts the open snapshots. It is apart from the state so that the
	// reclaimer can watch it without keeping old trees alive.
	readers *atomic.Int64
}

// Snapshot is every collection at one moment. It is safe for concurrent use.
type Snapshot struct {
	state  *state
	closed atomic.Bool
}

// Snapshot returns the present state. Close it when done: until then, the disk
// space of whatever is edited or dropped meanwhile stays in use.
func (db *DB) Snapshot() *Snapshot {
	for {
		s := db.current.Load()
		s.readers.Add(1)
		// Had it been superseded before the count went up, its pages might be gone already.
		if db.current.Load() == s {
			return &Snapshot{state: s}
		}
		s.readers.Add(-1)
	}
}

// Close ends the use of the snapshot and its collections.
func (s *Snapshot) Close() {
	if s.closed.CompareAndSwap(false, true) {
		s.state.readers.Add(-1)
	}
}

// Sequence returns the number of the last change that the snapshot includes.
func (s *Snapshot) Sequence() uint64 { return s.state.sequence }

// Names lists the collections in order.
func (s *Snapshot) Names() []string { return slices.Sorted(maps.Keys(s.state.collections)) }

// Collection returns the named collection.
func (s *Snapshot) Collection(name string) (*Collection, error) {
	c := s.state.collections[name]
	if c == nil {
		return nil, noCollection(name)
	}
	if c.damage != nil {
		return nil, c.damage
	}
	return c, nil
}

func noCollection(name string) error {
	return fault.New(ErrNotFound, "there is no collection %.100q; list the collections, or upload a file to create it", name)
}
