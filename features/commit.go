package features

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync/atomic"

	"plat/storage"
)

// maxGroup bounds how many changes share one sync.
const maxGroup = 256

var errClosed = errors.New("the database is closed")

// request is a change waiting for its turn.
type request struct {
	change
	result WriteResult
	err    error
	done   chan struct{}
}

// submit is the only way to change the database. Once the change is taken up,
// it waits for the outcome even if ctx ends, so that an error means no change.
func (db *DB) submit(ctx context.Context, c change) (WriteResult, error) {
	r := &request{change: c, done: make(chan struct{})}
	if err := ctx.Err(); err != nil {
		return WriteResult{}, err
	}
	select {
	case db.requests <- r:
		<-r.done
		return r.result, r.err
	case <-ctx.Done():
		return WriteResult{}, ctx.Err()
	case <-db.closing:
		return WriteResult{}, errClosed
	}
}

// commitLoop commits together whatever has queued up during the previous sync.
func (db *DB) commitLoop() {
	for {
		var group []*request
		select {
		case r := <-db.requests:
			group = append(group, r)
		case <-db.closing:
			return
		}
		// Writers that the last commit woke are about to be back; they should share this sync.
		runtime.Gosched()
		for waiting := true; waiting && len(group) < maxGroup; {
			select {
			case r := <-db.requests:
				group = append(group, r)
			default:
				waiting = false
			}
		}
		err := db.commit(group)
		for _, r := range group {
			if err != nil {
				r.result, r.err = WriteResult{}, err
			}
			close(r.done)
		}
	}
}

// commit applies the changes in order, makes them durable, publishes the new
// state and announces it. A change that is refused gets its own error and leaves no trace.
func (db *DB) commit(group []*request) error {
	if err := db.Failure(); err != nil {
		return err
	}
	old := db.current.Load()
	t := transaction{db: db, sequence: old.sequence, collections: maps.Clone(old.collections), drafts: map[string]*draft{}}
	for _, r := range group {
		r.result, r.err = t.apply(&r.change)
	}
	if len(t.events) == 0 {
		return nil
	}

	var batch storage.Batch
	batch.Set(sequenceKey, le.AppendUint64(nil, t.sequence))
	for _, name := range t.dropped {
		batch.Delete(headKey(name))
	}
	for _, name := range slices.Sorted(maps.Keys(t.drafts)) {
		d := t.drafts[name]
		t.collections[name] = d.finish(&batch)
		t.replaced.add(d.replaced)
	}
	if err := db.store.Commit(&batch); errors.Is(err, ErrNoSpace) {
		return err // Refused before anything was written.
	} else if err != nil {
		return db.breakOn(err)
	}

	db.current.Store(&state{sequence: t.sequence, collections: t.collections, readers: new(atomic.Int64)})
	db.reclaimer.retire(old.readers, t.replaced)
	db.fitCache()
	db.watchers.announce(t.events)
	return nil
}

// breakOn stops all writes. Only a restart can tell how much of a failed write reached the disk.
func (db *DB) breakOn(cause error) error {
	err := fmt.Errorf("writes are off until a restart, because the disk failed one: %s", cause.Error())
	db.broken.CompareAndSwap(nil, &err)
	db.log.Error("storage failed", "error", cause)
	return err
}
