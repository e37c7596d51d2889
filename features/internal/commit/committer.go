// Package commit is the write path. Changes are applied one at a time, made
// durable in the journal or the store, published and announced.
// What a commit makes obsolete is deleted once no reader can reach it.
package commit

import (
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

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

	// The locks are taken in this order, with the store's reservation after checkpointing.
	locks nameLocks
	// checkpointing admits one checkpoint, and guards setback.
	checkpointing *semaphore.Weighted
	setback       setback
	// saving is held while a state is made durable and published, and guards the journal.
	saving  sync.Mutex
	journal *journal.Journal
	// applying is held while a change is applied, and guards the fields below it.
	applying sync.Mutex
	// tip is the state that the next group starts from. It is ahead of current while a group is saved.
	tip *State
	// filling, unless nil, is the group that changes join.
	filling *group
	closed  bool

	// places has an entry for each change that is in a group.
	places chan struct{}
	// filled and checkpointDue wake the loops.
	filled, checkpointDue chan struct{}

	current        atomic.Pointer[State]
	lastGeneration atomic.Uint64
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
		dir:           dir,
		backing:       backing,
		log:           log,
		readOnly:      readOnly,
		journal:       journal.At(dir),
		checkpointing: semaphore.NewWeighted(1),
		places:        make(chan struct{}, maxUnsaved),
		filled:        make(chan struct{}, 1),
		checkpointDue: make(chan struct{}, 1),
		closing:       make(chan struct{}),
	}
	err := c.recoverState()
	if errors.Is(err, fault.ErrDamaged) {
		return nil, fault.Lost(dir, err)
	}
	if err != nil {
		return nil, err
	}
	if !readOnly {
		c.background.Go(c.saveLoop)
		c.background.Go(c.checkpointLoop)
		c.background.Go(c.reclaimLoop)
	}
	return c, nil
}

// Close stores the journal's edits and stops. It must be called once, and leaves the store open.
func (c *Committer) Close() {
	c.applying.Lock()
	c.closed = true
	c.applying.Unlock()
	close(c.closing)
	c.background.Wait()
	if !c.readOnly {
		c.lastCheckpoint()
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

// judge passes on the error of a write, and stops all writes unless it is known to have left nothing behind.
func (c *Committer) judge(err error) error {
	refused := errors.Is(err, fault.ErrNoSpace) || errors.Is(err, fault.ErrUnavailable) || errors.Is(err, fault.ErrDamaged)
	if err == nil || refused {
		return err
	}
	return c.StopWrites(err)
}
