package kv

import (
	"errors"
	"slices"

	"plat/internal/fault"
	"plat/internal/store/disk"
	"plat/internal/store/kv/atrest"
)

// Space is freed with Badger stopped. Its own ways need room for a second copy of
// whole levels, and keep reads waiting while they make it.

// flushLogsAbove is the size of the logs at which they are turned into tables before space is freed.
const flushLogsAbove = 1 << 20

// errGaveWay ends a compaction, whose progress is kept.
var errGaveWay = fault.New(fault.ErrUnavailable, "a compaction gave way to a commit")

// Drop removes every key that has one of the prefixes and frees its space. It works on a full
// disk. Reads go on and commits wait. After an error some keys may be left, even with earlier values.
func (s *Store) Drop(prefixes ...[]byte) error {
	return s.atRest(func(view *atrest.View) error {
		var deletions []atrest.Entry
		for _, key := range view.LoggedKeys(atrest.Prefixes(prefixes).Match) {
			deletions = append(deletions, atrest.Entry{Key: key, Deleted: true})
		}
		for some := range slices.Chunk(deletions, restingWrites) {
			if err := s.appendAtRest(some); err != nil {
				return err
			}
		}
		// The newest transaction in the tables may be about to go.
		if err := s.appendAtRest(nil); err != nil {
			return err
		}
		return view.Drop(prefixes)
	})
}

// Compact frees the space of deleted values, which otherwise comes back only as later
// writes push them down the tree. Reads go on; a commit ends it early, with an error.
func (s *Store) Compact() error {
	proceed := func() error {
		if s.waiting.Load() > 0 {
			return errGaveWay
		}
		return nil
	}
	return s.atRest(func(view *atrest.View) error { return view.Compact(proceed) })
}

// atRest stops Badger and has change work on its files.
func (s *Store) atRest(change func(*atrest.View) error) error {
	if s.options.ReadOnly {
		return errReadOnly
	}
	s.awaitMerges()
	s.turn.Lock()
	defer s.turn.Unlock()
	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.ready(); err != nil {
		return err
	}
	if err := disk.SpareDescriptors(engineDescriptors); err != nil {
		return err
	}
	if s.size().LogBytes > flushLogsAbove && s.couldStart() {
		_ = s.start() // It flushes them as it stops. If it cannot start, they keep their space for now.
	}
	if err := s.rest(stopPatience); err != nil {
		return err
	}
	s.pin.Lock()
	defer s.pin.Unlock()
	err := change(s.resting.View)
	if !errors.Is(err, ErrNoSpace) {
		s.ballast.lighten()
	}
	return disk.Explain(err)
}
