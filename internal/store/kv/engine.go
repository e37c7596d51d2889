package kv

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dgraph-io/badger/v4"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/kv/atrest"
)

// A store is at rest, with a view of Badger's files, or Badger is running. A commit starts it.
// It is stopped to free space, when the disk fills up, and when it has failed a write, after
// which it can answer no read. The methods here need the writing lock.

const (
	// stopPatience is how long Badger gets to stop. It tries for ever to flush its buffer.
	stopPatience = 30 * time.Second
	// failedPatience is that time when it has just failed, and so is likely to again.
	failedPatience = 2 * time.Second
	// engineDescriptors is how many files Badger has open besides its tables, with some to spare.
	engineDescriptors = 12
)

// size tells how much the store holds, if it is at rest or running.
func (s *Store) size() atrest.Size {
	if s.running == nil {
		return s.resting.Size()
	}
	var size atrest.Size
	for _, level := range s.running.Levels() {
		size.Tables += level.NumTables
		size.TableBytes += level.Size
	}
	return size
}

// checkDescriptors refuses to give Badger work unless it could open the files of its largest
// merge. It takes a table that it failed to create there for an empty one, and loses its keys.
func (s *Store) checkDescriptors(size atrest.Size) error {
	merged := min(size.TableBytes, disk.MergeBytes) / tableBytes(s.options)
	wanted := engineDescriptors + int(merged)
	if s.running == nil {
		wanted += size.Tables
	}
	return disk.SpareDescriptors(wanted)
}

// couldStart reports whether there are the room and the descriptors to run Badger.
func (s *Store) couldStart() bool {
	size := s.size()
	return disk.RoomToAdd(s.dir, 0, size.TableBytes) == nil && s.checkDescriptors(size) == nil
}

// start sets Badger running on a store that is at rest.
func (s *Store) start() error {
	if !s.mergeable {
		if err := s.resting.VerifyForMerging(); err != nil {
			return fault.Lost(s.dir, err)
		}
		s.mergeable = true
	}
	if err := s.resting.Tidy(); err != nil {
		return notStarted(err)
	}
	config := badgerOptions(s.engine, s.options, s.resting.Size())
	s.pin.Lock()
	defer s.pin.Unlock()
	if !canStandIn {
		s.setSource(nil, nil)
	}
	db, err := badger.Open(config)
	if err != nil {
		s.setSource(nil, nil) // It may have changed the files.
		return notStarted(err)
	}
	s.setSource(nil, db)
	return nil
}

func notStarted(cause error) error {
	return fault.New(fault.ErrUnavailable, "the storage engine cannot start: %w", disk.Explain(cause))
}

// rest brings the store to rest from any state, waiting that long for Badger to stop.
func (s *Store) rest(patience time.Duration) error {
	if s.resting != nil && !s.resting.Spoilt() {
		return nil
	}
	s.pin.Lock()
	defer s.pin.Unlock()
	if s.closed {
		return errClosed
	}
	s.beginStopping(s.openStandIn())
	view, err := s.settle(patience)
	s.setSource(view, nil)
	return err
}

// settle returns a view of the files as Badger leaves them.
func (s *Store) settle(patience time.Duration) (*restingView, error) {
	err := s.awaitStopped(patience)
	if s.stopping != nil {
		return nil, err
	}
	if err != nil {
		s.options.Logger.Warn("the storage engine did not stop cleanly", "error", err)
	}
	view, err := s.openView()
	return view, disk.Explain(err)
}

// ready brings the store to rest unless Badger is running.
func (s *Store) ready() error {
	if s.running != nil {
		return nil
	}
	return s.rest(0)
}

// beginStopping turns reads to the stand-in, which may be nil. It needs pin.
func (s *Store) beginStopping(standIn *restingView) {
	db := s.running
	s.setSource(standIn, nil)
	if db == nil {
		return
	}
	s.ballast.jettison()
	stopped := make(chan error, 1)
	go func() { stopped <- guard(db.Close) }()
	s.stopping = stopped
}

// awaitStopped leaves stopping set if time runs out.
func (s *Store) awaitStopped(patience time.Duration) error {
	if s.stopping == nil {
		return nil
	}
	select {
	case err := <-s.stopping:
		s.stopping = nil
		s.ballast.lighten()
		return err
	case <-time.After(max(patience, time.Millisecond)):
		return fault.New(fault.ErrUnavailable,
			"the storage engine is waiting for disk space or file descriptors; nothing is lost, so try again")
	}
}

// awaitMerges gives Badger a while to finish its merging, which commits would
// have to wait for if it were stopped now. It needs no lock.
func (s *Store) awaitMerges() {
	merging := func() bool {
		s.mu.RLock()
		defer s.mu.RUnlock()
		isDue := func(level badger.LevelInfo) bool { return level.Score >= 1 }
		return s.running != nil && slices.ContainsFunc(s.running.Levels(), isDue)
	}
	for deadline := time.Now().Add(5 * time.Second); merging() && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
}

// errPanicked marks the panics with which Badger meets some damaged blocks, and its own failures.
var errPanicked = errors.New("the storage engine failed")

func guard(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %.200v", errPanicked, cause)
		}
	}()
	return call()
}
