package features

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"sync/atomic"
	"time"
)

const (
	// maxGroup bounds how many changes share one sync.
	maxGroup = 256
	// checkpointLull is how long writes must pause for the journal's edits to be stored early.
	checkpointLull = time.Second
)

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

// lockToRevise keeps a collection from changing, and stores its edits, so that its
// next revision can be prepared outside the write path.
func (db *DB) lockToRevise(ctx context.Context, name string) (unlock func(), err error) {
	if unlock, err = db.locks.lock(ctx, name, exclusive); err != nil {
		return nil, err
	}
	if c := db.current.Load().collections[name]; c != nil && c.unstoredBytes > 0 {
		if _, err = db.submit(ctx, change{Op: opCheckpoint}); err != nil {
			unlock()
		}
	}
	return unlock, err
}

// commitLoop commits together whatever has queued up during the previous sync.
func (db *DB) commitLoop() {
	lull := time.NewTicker(checkpointLull)
	defer lull.Stop()
	for idle := true; ; {
		var group []*request
		select {
		case r := <-db.requests:
			group, idle = append(group, r), false
		case <-lull.C:
			if idle {
				db.checkpoint()
			}
			idle = true
			continue
		case <-db.closing:
			db.checkpoint()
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
		if err == nil && unstoredBytes(db.current.Load().collections) > db.unstoredBudget() {
			db.checkpoint()
		}
	}
}

// checkpoint is for commitLoop alone. If it fails, the journal still has every edit.
func (db *DB) checkpoint() { _ = db.commit([]*request{{change: change{Op: opCheckpoint}}}) }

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
	if len(t.events) == 0 && !t.mustStore {
		return nil
	}
	save := t.appendToJournal
	if t.mustStore {
		save = t.storePages
	}
	if err := save(); errors.Is(err, ErrNoSpace) {
		return err // Refused before anything was written.
	} else if err != nil {
		return db.breakOn(err)
	}
	for _, d := range t.drafts {
		t.replaced.add(d.replaced)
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
