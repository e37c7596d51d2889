package features

import (
	"context"
	"io"
	"sync/atomic"

	"plat/features/internal/commit"
	"plat/features/internal/layer"
)

// Snapshot is every collection at one moment. It is safe for concurrent use.
type Snapshot struct {
	db     *DB
	state  *commit.State
	closed atomic.Bool
}

// Snapshot returns the present state. Close it when done: until then, the disk
// space of whatever is edited or dropped meanwhile stays in use.
func (db *DB) Snapshot() *Snapshot { return &Snapshot{db: db, state: db.committer.Acquire()} }

// Close ends the use of the snapshot and its collections.
func (s *Snapshot) Close() {
	if s.closed.CompareAndSwap(false, true) {
		s.state.Release()
	}
}

// Sequence returns the number of the last change that the snapshot includes.
func (s *Snapshot) Sequence() uint64 { return s.state.Sequence() }

// Names lists the collections in order.
func (s *Snapshot) Names() []string { return s.state.Names() }

// Collection returns the named collection. The pointer is the same until that changes.
func (s *Snapshot) Collection(name string) (*Collection, error) {
	l, err := s.state.Layer(name)
	if err != nil {
		return nil, err
	}
	return l.Handle(s.db.newCollection).(*Collection), nil
}

func (db *DB) newCollection(l *layer.Layer) any { return &Collection{layer: l, indexes: db.indexes} }

// Backup writes every collection as the snapshot sees it, for [plat/storage.Restore].
// Writes go on meanwhile. It fails if any collection is damaged.
func (s *Snapshot) Backup(ctx context.Context, w io.Writer) error {
	layers, err := s.state.Layers()
	if err != nil {
		return err
	}
	return layer.Backup(ctx, w, layers, s.Sequence())
}
