// Package commit is the write path. One goroutine applies every change, makes it
// durable in the journal or the store, publishes the new state and announces it.
// What a commit makes obsolete is deleted once no reader can reach it.
package commit

import (
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"

	"plat/features/internal/commit/journal"
	"plat/features/internal/layer"
	"plat/internal/fault"
)

// Committer owns the state of an open data folder. It is safe for concurrent use.
type Committer struct {
	dir      string
	backing  *layer.Backing
	log      *slog.Logger
	readOnly bool
	// journal and setback are for the commit loop alone, once the folder is open.
	journal *journal.Journal
	setback setback

	current        atomic.Pointer[State]
	lastGeneration atomic.Uint64
	locks          nameLocks
	requests       chan *request
	watchers       watchers
	reclaimer      reclaimer
	// broken is set when a write failed partway, and memory may no longer match the disk.
	broken atomic.Pointer[error]

	closing    chan struct{}
	background sync.WaitGroup
}

var errReadOnly = errors.New("the data folder is open for reading only")

// Open reads the state of the data folder dir, whose store is open, and changes nothing
// in doing so. Unless readOnly is set, it then starts taking changes and freeing space.
func Open(dir string, backing *layer.Backing, log *slog.Logger, readOnly bool) (*Committer, error) {
	c := &Committer{
		dir:      dir,
		backing:  backing,
		log:      log,
		readOnly: readOnly,
		journal:  journal.At(dir),
		requests: make(chan *request),
		closing:  make(chan struct{}),
	}
	err := c.recoverState()
	if errors.Is(err, fault.ErrDamaged) {
		return nil, fault.Lost(dir, err)
	}
	if err != nil {
		return nil, err
	}
	if !readOnly {
		c.background.Go(c.commitLoop)
		c.background.Go(c.reclaimLoop)
	}
	return c, nil
}

// Close stores the journal's edits and stops. It must be called once, and leaves the store open.
func (c *Committer) Close() {
	close(c.closing)
	c.background.Wait()
	if !c.readOnly {
		c.reclaim()
	}
	c.journal.Close()
}

// Writable returns an error if the folder is open for reading only.
func (c *Committer) Writable() error {
	if c.readOnly {
		return errReadOnly
	}
	return nil
}

// NewGeneration returns a number that no generation in the folder has.
func (c *Committer) NewGeneration() uint64 { return c.lastGeneration.Add(1) }

// Failure returns nil, unless writes were stopped.
func (c *Committer) Failure() error {
	if err := c.broken.Load(); err != nil {
		return *err
	}
	return nil
}

// StopWrites fails every change from now on, and returns their error.
// Only a restart can tell how much of a failed write reached the disk.
func (c *Committer) StopWrites(cause error) error {
	err := fmt.Errorf("writes are off until a restart, because the disk failed one: %s", cause.Error())
	c.broken.CompareAndSwap(nil, &err)
	c.log.Error("storage failed", "error", cause)
	return err
}
